// Notices a change that makes tests prove less.
import { isCode, isInTestFolder, isSnapshot, isTestCode, languageOf } from '../code/languages.ts';
import { readLines } from '../code/lines.ts';
import type { Revision } from '../code/revision.ts';
import { ancestorsOf, keyOf, readStatements, type Statement } from '../code/statements.ts';
import { addedLines, removedLines, type FileDiff } from '../diff.ts';
import type { Conflict } from '../conflict-markers.ts';
import type { Weakening } from '../weakening.ts';
import { editedAssertions } from './assertions.ts';
import { removedCases, shortenedTables } from './cases.ts';
import { conditionalChecks, swallowedFailures } from './guarded.ts';
import { removedTests } from './removed.ts';
import type { Note } from './note.ts';
import { adaptedTo, retiredFrom } from './retired.ts';
import { isRewrite, reworkedTests } from './reworked.ts';
import { buildConditions, skippedExamples } from './comments.ts';
import { featuresIn, skippedTests } from './skips.ts';
import { unexplainedEdits } from './unexplained.ts';
import { isAssertion, isTest, opensTests, ownerOf } from './vocabulary.ts';

/** A bare `@Test` says nothing of which test it is. */
const MIN_TELLING_KEY = 11;
const SKIP_LIST = /(?:skip|exclu|xfail|flaky|(?:known|expected).?fail|b(?:lack|lock)list)[^/]*$/i;
const SKIP_KEY = /^[\s"'-]*(?:skip|xfail|flaky|disabled)\w*["']? ?[:=] ?(?! |false)/;

function touchesTests(file: FileDiff): boolean {
  const { path, oldPath } = file;
  // Go keeps tests that several packages share in ordinary files.
  const skipsInGo = path.endsWith('.go') && addedLines(file).some((line) => /^\s*t\.Skip/.test(line));
  return isTestCode(oldPath) || isTestCode(path) || skipsInGo;
}

export function weakenedTests(revisions: Revision[], conflicts: Conflict[]): Weakening[] {
  const tests = revisions.flatMap((revision) => {
    if (touchesTests(revision.file)) return [revision];
    return languageOf(revision.file.path) === 'rust' ? [partOf(revision, 'tests')] : [];
  });
  const product = revisions
    .filter(({ file }) => isCode(file.oldPath) && !touchesTests(file))
    .map((revision) => partOf(revision, 'product'));
  const isRetired = retiredFrom(product);
  const isAdapted = adaptedTo(product);
  const gates = new Set(
    product.flatMap(({ gained }) => featuresIn(gained.filter((one) => !/\btest\b/.test(one.code)))),
  );
  const changesProduct = product.some(({ lost, gained }) => lost.length + gained.length > 0);
  const addedKeys = new Set(tests.flatMap(({ file }) => addedLines(file).map(keyOf)));
  const groupOf = exchanges(tests);

  return tests.flatMap((revision) => {
    const { file } = revision;
    const ancestor = ancestorOf(file, conflicts);
    const goesWithCode = isRetired(revision);
    const followsProduct = conflicts.length === 0 && isAdapted(revision);
    const isRewritten = conflicts.length === 0 && isRewrite(revision);
    const doubted = (notes: Note[], isInDoubt: boolean): Note[] =>
      notes.map((note) => (isInDoubt && note.kind !== 'skipped' ? { ...note, verdict: 'flag' } : note));
    const cases =
      touchesTests(file) && ancestor.length === 0
        ? [...removedCases(revision, addedKeys), ...shortenedTables(revision)]
        : [];
    const notes = [
      ...skippedTests(revision, gates),
      ...buildConditions(revision),
      ...skippedExamples(revision),
      ...removedTests(revision, {
        group: groupOf(revision),
        ancestor,
        goesWithCode,
        changesProduct,
        followsProduct,
        isRewritten,
      }),
      ...doubted(cases, goesWithCode || isRewritten || followsProduct),
      ...doubted([...conditionalChecks(revision), ...editedAssertions(revision)], followsProduct),
      ...swallowedFailures(revision),
    ];
    if (notes.length === 0 && conflicts.length === 0) {
      notes.push(...(changesProduct ? [] : reworkedTests(revision)), ...unexplainedEdits(revision, changesProduct));
    }
    return notes.map((note) => ({ ...note, path: file.oldPath }));
  });
}

export function changedSnapshots(files: FileDiff[]): Weakening[] {
  return files
    .filter(({ oldPath, created, hunks, binary }) => isSnapshot(oldPath) && !created && (binary || hunks.length > 0))
    .map(({ oldPath, deleted }) => ({
      kind: 'expectation',
      verdict: 'flag',
      path: oldPath,
      line: 1,
      names: [],
      what: `a snapshot is ${deleted ? 'deleted' : 'changed'}`,
    }));
}

/** Data that tells a runner which tests to leave out, by the file's name or by a key. */
export function longerSkipLists(files: FileDiff[]): Weakening[] {
  return files
    .filter((file) => {
      if (isCode(file.path) || !isInTestFolder(file.path) || file.created) return false;
      const entries = (lines: string[]): number =>
        lines.filter((line) => (SKIP_LIST.test(file.path) ? /^\s*[^\s#]/ : SKIP_KEY).test(line)).length;
      return entries(addedLines(file)) > entries(removedLines(file));
    })
    .map(({ path }) => ({
      kind: 'skipped',
      verdict: 'flag',
      path,
      line: 1,
      names: [],
      what: 'a list of tests to leave out is longer',
    }));
}

/** Rust keeps tests beside the code, where `assert!` and `return` are ordinary. */
function isInlineTest(statement: Statement): boolean {
  const owner = ownerOf(statement);
  if (isTest(statement)) return true;
  if (!owner) return /^(?:assert(?:_eq|_ne|_matches)?!|#\[ignore)/.test(statement.code);
  return [owner, ...ancestorsOf(owner)].some(opensTests);
}

/** The part of a source file that is tests, or the part that is not. */
function partOf(revision: Revision, part: 'tests' | 'product'): Revision {
  const isRust = languageOf(revision.file.path) === 'rust';
  const only = (statements: Statement[]): Statement[] =>
    statements.filter((one) => (isRust && isInlineTest(one)) === (part === 'tests'));
  const { before, after, lost, gained } = revision;
  return { ...revision, before: only(before), after: only(after), lost: only(lost), gained: only(gained) };
}

/** Finds, for a file, those that took tests from it or gave it some. */
function exchanges(revisions: Revision[]): (revision: Revision) => Revision[] {
  const telling = (statements: Statement[]): string[] =>
    statements
      .filter((one) => one.key.length >= MIN_TELLING_KEY && (isTest(one) || isAssertion(one)))
      .map(({ key }) => key);
  const index = (side: 'lost' | 'gained'): Map<string, Revision> =>
    new Map(revisions.flatMap((revision) => telling(revision[side]).map((key) => [key, revision] as const)));
  const [losers, gainers] = [index('lost'), index('gained')];
  return (revision) => [
    ...new Set([
      revision,
      ...telling(revision.lost).flatMap((key) => gainers.get(key) ?? []),
      ...telling(revision.gained).flatMap((key) => losers.get(key) ?? []),
    ]),
  ];
}

function ancestorOf({ oldPath }: FileDiff, conflicts: Conflict[]): Statement[] {
  const lines = conflicts.find(({ path }) => path === oldPath)?.ancestor.map((line) => ` ${line}`) ?? [];
  return readStatements(readLines({ start: 1, heading: '', lines }, '+', languageOf(oldPath)), '');
}
