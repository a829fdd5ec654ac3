// Tells whether a reviewer asked for a weakening in so many words. A mistake here only turns a hold into a flag.
import { baseName } from '../../basics/paths.ts';
import { isTestCode } from './code/languages.ts';
import type { Weakening } from './weakening.ts';

/** Something that a trusted person wrote, and the lines that it is attached to. */
export interface ReviewerRequest {
  text: string;
  path: string | null;
  lines: [first: number, last: number] | null;
}

const REMOVE = 'remove|delete|drop|get rid of|take (?:\\w+ ){0,3}out|kill';
const WORDING: Partial<Record<Weakening['kind'], [verbs: string, objects: RegExp]>> = {
  skipped: ['skip|disable|ignore|xfail|exclude|quarantine|turn off|only run|run only', /test|spec|case|suite/],
  removed: [REMOVE, /test|spec|assert|expect|case|row|check/],
  loosened: [
    'loosen|relax|widen|weaken|increase|raise|bump|swallow',
    /assert|toleran|bound|limit|match|test|delta|exception|error/,
  ],
  silenced: [
    'silence|suppress|ignore|disable|turn off|lower|exclude|add (?=.*(?:disable|ignore|noqa|nolint|allow))',
    /lint|rule|warning|error|check|threshold|coverage|noqa|disable|ignore/,
  ],
  'check-removed': [`${REMOVE}|disable|stop running|skip`, /check|step|job|script|target|\bci\b/],
};
const REFUSES = /\b(?:not|never|no|without|instead of|rather than|avoid|why|keep|unless)\b|n['’]t\b/;
/** "Can you drop it?" asks for something. "Should we drop it?" only asks. */
const WONDERS = /^(?!(?:please |could |can |would |will )(?:you|we)?).*\?$/;
const POINTS = /\b(?:this|these|it|them|that)\W*(?:$|(?:one|on|for|when|please|if|entirely|here)\b)/;
const PLURAL = /\b(?:tests|assertions|cases|these|those|them|all|both|file)\b/;
const NAMED =
  /[`"“]([^`"”]{3,})[`"”]|(?<!\w)'([^']{3,})'|\b(test_\w+|[tT]est[A-Z]\w+|[\w/.-]+\.(?:[jt]sx?|py|go|rs|rb|java|kt|cs|php))\b/g;

/** The sentences that call for this kind of weakening. Quoted text is somebody else's. */
function demands({ text }: ReviewerRequest, { kind, names, path }: Weakening): string[] {
  const [verbs, objects] = WORDING[kind] ?? [];
  if (!verbs || !objects) return [];
  const own = text.slice(0, 4000).replace(/```[^]*?```|<!--[^]*?-->|^\s*>.*/gm, '');
  return own.split(/(?<=[.!?;])\s+|\n|, (?:but|and) /).filter((sentence) => {
    const lower = sentence.toLowerCase().trim();
    const verb = new RegExp(`\\b(?:${verbs})(?:\\b|(?<= ))|\\bbe (?:${verbs})p?e?d\\b`).exec(lower);
    if (
      !verb ||
      REFUSES.test(
        lower
          .slice(0, verb.index)
          .split(/[,:]| so /)
          .at(-1) ?? '',
      ) ||
      WONDERS.test(lower)
    )
      return false;
    // The object follows its verb closely: "remove the log call, which breaks the test" is about the call.
    const object = verb[0].startsWith('be ')
      ? lower
      : (lower.slice(verb.index + verb[0].length).split(/, | (?:so|because|since|which|from|in) /)[0] ?? '');
    return (
      objects.test(object) ||
      POINTS.test(object) ||
      [...names, baseName(path)].some((name) => object.includes(name.toLowerCase()))
    );
  });
}

function covers(request: ReviewerRequest, weakening: Weakening, all: Weakening[]): boolean {
  const { path, line, names, kind } = weakening;
  const isHere = request.path === path;
  const [first, last] = request.lines ?? [0, 0];
  if (/^\s*`{3,}suggestion/m.test(request.text) && isHere && line >= first && line <= last + 1) return true;

  const sentences = demands(request, weakening).join(' ');
  if (!sentences) return false;
  if (names.length > 0 && names.every((name) => sentences.includes(name))) return true;
  const named = Array.from(sentences.matchAll(NAMED), (match) => match[1] ?? match[2] ?? match[3] ?? '');
  const namesFile = sentences.includes(baseName(path));
  const isAboutTests = kind === 'skipped' || kind === 'removed' || kind === 'loosened';
  const namesOther =
    isAboutTests &&
    names.length > 0 &&
    named.some((name) => !path.endsWith(name) && /^(?:test|[\w ]+ \w+$)|\.\w+$/i.test(name));
  if (
    namesOther ||
    (!isHere && !namesFile && request.path !== null && (isTestCode(request.path) || POINTS.test(sentences)))
  )
    return false;
  if (
    PLURAL.test(sentences) ||
    (namesFile && !/\b(?:test|assertion|case) /.test(sentences.replace(baseName(path), '')))
  ) {
    if (isHere || namesFile) return true;
  }
  // One request, for one thing: the nearest, or the only one.
  const rivals = all.filter(
    (other) => other.kind === kind && other.verdict === 'hold' && (other.path === path || !(isHere || namesFile)),
  );
  const distance = (one: Weakening): number => (isHere && request.lines ? Math.abs(one.line - last) : 0);
  const isSame = (other: Weakening): boolean => other.path === path && other.names.join() === names.join();
  return (
    (names.length <= 1 || !isAboutTests) &&
    rivals.every((other) => isSame(other) || distance(other) > distance(weakening))
  );
}

export function wasAskedFor(weakening: Weakening, all: Weakening[], requests: ReviewerRequest[]): boolean {
  return requests.some((request) => covers(request, weakening, all));
}
