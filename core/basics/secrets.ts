// Secrets are known by their shape. No pattern can rescan what it has passed, so hostile text costs linear time.

/** Shapes that are next to never anything but a live credential. */
const TOKENS: [kind: string, shape: RegExp][] = [
  ['GitHub token', /gh[pousr]_[A-Za-z0-9]{30,}|github_pat_\w{40,}|ghs_\d{1,12}_[\w.-]{30,}/],
  ['GitLab token', /glpat-[\w-]{20,}/],
  ['AWS access key', /\b(?:AKIA|ASIA)[A-Z0-9]{16}\b/],
  ['Google API key', /\bAIza[\w-]{35}(?![\w-])/],
  ['Anthropic API key', /\bsk-ant-[\w-]{24,}/],
  ['OpenAI API key', /\bsk-(?:(?:proj|svcacct|admin)-[\w-]{40,}|[A-Za-z0-9]{48}\b)/],
  ['Slack token', /\bxox[abeprs]-\d[A-Za-z0-9-]{16,}/],
  ['Slack webhook', /hooks\.slack\.com\/services\/T\w{6,16}\/B\w{6,16}\/\w{20,}/],
  ['Stripe key', /\b[rs]k_live_[A-Za-z0-9]{20,}/],
  ['npm token', /\bnpm_[A-Za-z0-9]{36}\b/],
  ['PyPI token', /\bpypi-AgE[\w-]{50,}/],
  ['Hugging Face token', /\bhf_[A-Za-z]{34}\b/],
];
const PLACEHOLDER = /x{16}|X{16}|EXAMPLE/;

/** Worth hiding, but too common in fixtures and documentation to hold a push for. The first group stays. */
const LIKELY_SECRETS = [
  /(^|[^\w-])eyJ[\w-]{8,}\.eyJ[\w-]{8,}\.[\w-]{8,}/g,
  /(:\/\/[^\s:/@]{0,100}:)[^\s/@]{4,500}(?=@)/g,
  /(authorization["']?[:=] ?["']?(?:bearer|basic|token) )[\w+/=.~-]{12,}/gi,
  /([?&](?:sig|signature|token|access_token|x-amz-signature|x-amz-security-token)=)[\w%+/=.~-]{16,}/gi,
  /((?:secret|token|password|passwd|(?:api|access|secret)_?key)["']?(?: ?= ?|: )["']?)(?=[a-z+/_-]{0,40}\d)[\w+/=-]{20,}/gi,
];

const KEY_HEADER = /-----BEGIN [A-Z ]{0,20}PRIVATE KEY(?: BLOCK)?-----/;
const KEY_FOOTER = /-----END [A-Z ]{0,20}PRIVATE KEY/;
const KEY_MATERIAL = /[A-Za-z0-9+/]{16,}=*|[A-Za-z0-9+/]{2,15}=+$/g;
/** More than the longest key has. A header with no footer must not blank the rest of a log. */
const MAX_KEY_LINES = 120;

const ANY_TOKEN = new RegExp(TOKENS.map(([, shape]) => shape.source).join('|'), 'g');
const REDACTED = '[redacted]';

/** The kind of secret on a line of a diff, such as "GitHub token". */
export function findSecret(line: string): string | null {
  if (holdsPrivateKey(line)) return 'private key';
  const token = line.match(ANY_TOKEN)?.find((match) => !PLACEHOLDER.test(match));
  return (token && TOKENS.find(([, shape]) => shape.test(token))?.[0]) ?? null;
}

/** Code that merely names the header closes its quotes right after it. */
function holdsPrivateKey(line: string): boolean {
  const [, ...afterHeaders] = line.split(KEY_HEADER);
  return afterHeaders.some((rest) => /^(?:\\[rn]|\s){0,4}(?:$|[A-Za-z0-9+/]{16})/.test(rest));
}

export function redactSecrets(text: string): string {
  return text.split('\n').map(createLineRedactor()).join('\n');
}

/** For text that comes a line at a time. It remembers when it is inside a private key. */
export function createLineRedactor(): (line: string) => string {
  let keyLinesLeft = 0;
  return (line) => {
    let text = line.replace(ANY_TOKEN, REDACTED);
    for (const shape of LIKELY_SECRETS) text = text.replace(shape, `$1${REDACTED}`);
    if (KEY_HEADER.test(line)) keyLinesLeft = MAX_KEY_LINES;
    if (keyLinesLeft === 0) return text;
    keyLinesLeft = KEY_FOOTER.test(line) ? 0 : keyLinesLeft - 1;
    return text.replace(KEY_MATERIAL, REDACTED);
  };
}
