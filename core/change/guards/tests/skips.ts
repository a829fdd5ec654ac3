// Tests that stop running, everywhere or somewhere.
import type { Revision } from '../code/revision.ts';
import type { Statement } from '../code/statements.ts';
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

export function skippedTests({ file, before, after, gained, lost }: Revision): Note[] {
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
  const isSame = (old: Skip, { clauses }: Skip): boolean => compareClauses(old.clauses, clauses) === 'same';
  const isUntouched = ({ statement }: Skip): boolean => statement.lines.every(({ isChanged }) => !isChanged);
  const changed = after
    .flatMap(skipOf)
    .filter((skip) => !take((old) => sharesOwner(old, skip) && isSame(old, skip)))
    .filter(
      (skip) =>
        !(isUntouched(skip) && take((old) => old.statement === skip.statement.counterpart && isSame(old, skip))),
    );

  const skipped = changed.flatMap((skip): Note[] => {
    const { statement, verdict, what, clauses } = skip;
    const old = take((one) => sharesOwner(one, skip) && (one.verdict === null) === (verdict === null));
    if (!old) return verdict && !isInNewCode(statement) ? [note(verdict, 'skipped', statement, what)] : [];
    const comparison = compareClauses(old.clauses, clauses);
    if (comparison === 'narrower' || (verdict === null && EXIT.test(statement.code))) return [];
    return comparison === 'wider'
      ? [note(verdict ?? 'hold', 'skipped', statement, `${what} in more cases`)]
      : [note('flag', 'skipped', statement, 'the condition for skipping a test is changed')];
  });
  // The start of a long list of platforms lies above the hunk, so it may name either kind.
  const platforms = [...gained, ...lost]
    .filter(({ code }) => /^(?:(?:not|all|any)\()*target_\w+ = /.test(code))
    .map((one) => note('flag', 'skipped', one, 'a build condition is changed'));
  return [...focused, ...skipped, ...platforms, ...gained.flatMap(markOf)];
}

/** A mark that the runner's configuration may use to leave a test out, or to try it until it passes. */
function markOf(statement: Statement): Note[] {
  const { code, counterpart } = statement;
  if (isInNewCode(statement) || RETRY.test(counterpart?.code ?? '')) return [];
  if (EXPECTS_FAILURE.test(code) && !EXPECTS_FAILURE.test(counterpart?.code ?? '') && ownerOf(statement)?.counterpart) {
    return [note('hold', 'loosened', statement, 'a test is now expected to fail')];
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
