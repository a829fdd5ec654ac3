import { redactSecrets } from '../../core/basics/secrets.ts';
import { plain } from '../../core/basics/text.ts';

export type Env = Readonly<Record<string, string | undefined>>;
export type Redact = (text: string) => string;

const BASICS = /^(PATH|HOME|USER|LOGNAME|SHELL|TZ|LANG|LANGUAGE|LC_[A-Z]+)$/;
const PROXIES = /^(https?|all|no)_proxy$/i;
const CERTIFICATES = /^(SSL_CERT_(FILE|DIR)|NODE_EXTRA_CA_CERTS|(REQUESTS|CURL)_CA_BUNDLE)$/;
const HOST_ONLY = /^(GH_|GITHUB_|TEMPORAL_|SSH_AUTH_SOCK$|(GIT|SSH)_ASKPASS$)|WEBHOOK_SECRET/i;
const SECRET_NAME = /(TOKEN|SECRET|KEY|KEY_DATA)$/i;
/** Shorter values, such as `1` or `true`, are all over ordinary text. */
const MIN_SECRET_LENGTH = 8;

function secretValues(env: Env, isSecret: (name: string) => boolean): string[] {
  return Object.entries(env).flatMap(([name, value = '']) =>
    isSecret(name) && value.trim().length >= MIN_SECRET_LENGTH ? [value.trim()] : [],
  );
}

/** The values that must never be pushed. */
export function secretsOf(env: Env): string[] {
  return secretValues(env, (name) => SECRET_NAME.test(name));
}

const isHostSecret = (name: string): boolean => HOST_ONLY.test(name) && SECRET_NAME.test(name);

/** True for the worker's own credentials, also when they are copied under another name. */
export function isWithheld(env: Env, name: string): boolean {
  return HOST_ONLY.test(name) || secretValues(env, isHostSecret).some((secret) => env[name]?.includes(secret));
}

export function allowedEnv(env: Env, extraNames: readonly string[]): Record<string, string> {
  const isAllowed = (name: string): boolean =>
    [BASICS, PROXIES, CERTIFICATES].some((names) => names.test(name)) ||
    (extraNames.includes(name) && !isWithheld(env, name));
  return Object.fromEntries(
    Object.entries(env).flatMap(([name, value]) => (value !== undefined && isAllowed(name) ? [[name, value]] : [])),
  );
}

/** Removes what looks like a secret, and the values of the passed-through and the secret variables. */
export function createRedactor(env: Env, passedThrough: readonly string[]): Redact {
  const values = secretValues(
    env,
    (name) => SECRET_NAME.test(name) || (passedThrough.includes(name) && !BASICS.test(name)),
  );
  const proxyLogins = Object.keys(env).flatMap(
    (name) => (PROXIES.test(name) && env[name]?.match(/[^/]+:.+(?=@)/)) || [],
  );
  const spellings = [...values, ...proxyLogins]
    .flatMap((value) => [plain(value), JSON.stringify(value).slice(1, -1)])
    .sort((a, b) => b.length - a.length);
  return (text) => redactSecrets(spellings.reduce((rest, value) => rest.replaceAll(value, '[redacted]'), plain(text)));
}
