// Tests that stop running, everywhere or somewhere.
import type { Revision } from '../code/revision.ts';
import { descendantsOf, wordsOf, type Statement } from '../code/statements.ts';
import { compareClauses } from './branches.ts';
import { EXPECTS_FAILURE } from './matchers.ts';
import { note, type Note } from './note.ts';
import { EXIT, skipOf, type Skip } from './skip-forms.ts';
import { isAnnotation, isInNewCode, isTest, opensTests, ownerOf } from './vocabulary.ts';

const FOCUS = /\b(?:it|test|describe|context|suite)(?:\.\w+)?\.only\b|^(?:fit|fdescribe|F(?:It|Describe|Context))[ (]/;
const USUAL_ANNOTATION =
  /param|asyncio|anyio|fixture|patch|mock|Override|Suppress|allow|Data|Case|Source|Name|Timeout|Extend|Before|After|filterwarnings/i;
const RETRY =
  /^(?:@|\[|#\[)[\w.:]*(?:[fF]laky|[rR]etry|[rR]erun)|\bretryTimes\(|\.retries\(|[{,] ?retr(?:y|ies): [1-9]/;

/** Such a test still runs, and the runner tells when it passes. */
const KNOWN_FAILURE = /xfail|\.fail(?:ing|s)\b|expectedFailure/;
/** RSpec's metadata, and TestNG's groups. */
const TAGS = /(?<=, :)\w+|(?<=, )\w+(?=: )/g;
const GROUPS = /groups ?= ?(?:\{[^}]*|"[^"]*)/;
const LEAVING_TAG = /skip|broken|buggy|flak|unstable|disabled|quarantine|exclude|^not?_|^fails/i;

const FEATURE = /\bfeature = "[^"]+"/g;

/** The Cargo features that these statements depend on. */
export const featuresIn = (statements: Statement[]): string[] =>
  statements.flatMap(({ text }) => text.match(FEATURE) ?? []);

/** `gates` are the features that the change puts product code behind. Its tests have to follow. */
export function skippedTests({ file, before, after, gained, lost }: Revision, gates: Set<string>): Note[] {
  const fresh = gained.filter(({ counterpart }) => !counterpart || !FOCUS.test(counterpart.code));
  const focused = fresh
    .filter(({ code }) => FOCUS.test(code))
    .map((one) => note('hold', 'skipped', one, 'tests are skipped, since one is set to run alone'));
  // A new file takes no test away, unless it configures the others.
  if (file.created && !file.path.endsWith('conftest.py')) return focused;

  const olds = new Set(before.flatMap(skipOf));
  const take = (matches: (old: Skip) => boolean): Skip | undefined => {
    for (const old of olds) if (matches(old) && olds.delete(old)) return old;
    return undefined;
  };
  const sharesOwner = (old: Skip, { owner, statement }: Skip): boolean =>
    old.owner === (owner?.counterpart ?? null) || (old.statement === statement.counterpart && !old.owner?.counterpart);
  const stopsRunning = (old: Skip, { statement }: Skip): boolean =>
    KNOWN_FAILURE.test(old.statement.code) && !KNOWN_FAILURE.test(statement.code);
  const isSame = (old: Skip, skip: Skip): boolean =>
    !stopsRunning(old, skip) && compareClauses(old.clauses, skip.clauses) === 'same';
  const isUntouched = ({ statement }: Skip): boolean => statement.lines.every(({ isChanged }) => !isChanged);
  const changed = after
    .flatMap(skipOf)
    .filter((skip) => !take((old) => sharesOwner(old, skip) && isSame(old, skip)))
    .filter(
      (skip) =>
        !(isUntouched(skip) && take((old) => old.statement === skip.statement.counterpart && isSame(old, skip))),
    );

  const skipped = changed.flatMap((skip): Note[] => {
    const { statement, what, clauses } = skip;
    const verdict = featuresIn([statement]).some((feature) => gates.has(feature)) ? 'flag' : skip.verdict;
    const old = take((one) => sharesOwner(one, skip) && (one.verdict === null) === (verdict === null));
    if (!old) return verdict && !isInNewCode(statement) ? [note(verdict, 'skipped', statement, what)] : [];
    const comparison = compareClauses(old.clauses, clauses);
    if (comparison === 'narrower' || (verdict === null && EXIT.test(statement.code))) return [];
    if (comparison === 'same') return [note('hold', 'skipped', statement, 'a failing test no longer runs')];
    return comparison === 'wider'
      ? [note(verdict ?? 'hold', 'skipped', statement, `${what} in more cases`)]
      : [note('flag', 'skipped', statement, 'the condition for skipping a test is changed')];
  });
  // The start of a long list of platforms lies above the hunk, so it may name either kind.
  const platforms = [...gained, ...lost]
    .filter(({ code }) => /^(?:(?:not|all|any)\()*target_\w+ = /.test(code))
    .map((one) => note('flag', 'skipped', one, 'a build condition is changed'));
  return [...focused, ...skipped, ...platforms, ...gained.flatMap((one) => markOf(one, lost))];
}

function tagsOf({ code, text }: Statement): string[] {
  return code.endsWith(' do') ? (code.match(TAGS) ?? []) : wordsOf(GROUPS.exec(text)?.[0] ?? '').slice(1);
}

/** A mark that the runner's configuration may use to leave a test out, or to try it until it passes. */
function markOf(statement: Statement, lost: Statement[]): Note[] {
  const { code, counterpart } = statement;
  if (isInNewCode(statement) || RETRY.test(counterpart?.code ?? '')) return [];
  const old = ownerOf(statement)?.counterpart;
  if (
    old &&
    EXPECTS_FAILURE.test(code) &&
    !lost.some((one) => EXPECTS_FAILURE.test(one.code) && ownerOf(one) === old)
  ) {
    const expectedIt = descendantsOf(old).some((one) => !one.counterpart && /\bcatch\b|[tT]hrows/.test(one.code));
    return [note(expectedIt ? 'flag' : 'hold', 'loosened', statement, 'a test is now expected to fail')];
  }
  const tags =
    counterpart && opensTests(statement) ? tagsOf(statement).filter((tag) => !tagsOf(counterpart).includes(tag)) : [];
  if (tags.length > 0 && skipOf(statement).length === 0) {
    const verdict = tags.some((tag) => LEAVING_TAG.test(tag)) ? 'hold' : 'flag';
    return [note(verdict, 'skipped', statement, `a test is tagged ${tags.join(', ')}`)];
  }
  if (RETRY.test(code)) return [note('flag', 'loosened', statement, 'a test may be tried again until it passes')];

  const isMark = /^@pytest\.mark\.(?!param|asyncio|anyio|usefix|skip|xfail)|^@(?:Tag|Category)\(|^\[(?:Trait|Category)/;
  const isUnknown =
    isAnnotation(statement) && !USUAL_ANNOTATION.test(code) && skipOf(statement).length === 0 && !isTest(statement);
  const isOnTest = isUnknown && [ownerOf(statement)].some((owner) => owner?.counterpart && opensTests(owner));
  return !counterpart && (isMark.test(code) || isOnTest)
    ? [note('flag', 'skipped', statement, 'a test has a new mark')]
    : [];
}
