// Tests and assertions that are gone.
import { count, oneLine } from '../../../basics/text.ts';
import { hasTestName } from '../code/languages.ts';
import { droppedItems } from '../code/logic.ts';
import { isEdited, type Revision } from '../code/revision.ts';
import { ancestorsOf, isPartOf, keyOf, wordsOf, type Statement } from '../code/statements.ts';
import { EXPECTS_FAILURE, isRenaming } from './matchers.ts';
import { note, type Note } from './note.ts';
import { EXIT, skipOf } from './skip-forms.ts';
import {
  isAssertion,
  isFailure,
  isHook,
  isInNewCode,
  isTest,
  looksLikeAssertion,
  opensTests,
  ownerOf,
  testNamesOf,
} from './vocabulary.ts';

export interface RemovalContext {
  /** This file, and those with which it exchanged tests. New tests elsewhere make up for nothing. */
  group: Revision[];
  /** In a conflict, what both sides had in common. The old file shows it three times, and the new should once. */
  ancestor: Statement[];
  /** What it lost was about something that the product lost too. */
  goesWithCode: boolean;
  changesProduct: boolean;
  /** It is adapted to real work on the code that it tests. */
  followsProduct: boolean;
  /** Much else in its old tests is written anew. */
  isRewritten: boolean;
}

const NEARBY_LINES = 5;
const HELPER =
  /^(?:await |return )?(?:[\w$]+(?:\.|->|::))*_?(?:check|verify|validate|ensure|require|must|wait|run|test|compare)\w*[(!]/i;
const PARAMETERS =
  /parametrize|\.each\b|ParameterizedTest|\[Theory|\[TestCase|InlineData|[dD]ataProvider|rstest|^for\b|\.forEach\(/;

export function removedTests(revision: Revision, surroundings: RemovalContext): Note[] {
  const { group, ancestor, goesWithCode, changesProduct, followsProduct, isRewritten } = surroundings;
  const { file, lost } = revision;
  const gained = [...group.flatMap((one) => one.gained), ...ancestor, ...ancestor];
  const allLost = group.flatMap((one) => one.lost);
  const found = (gone: Statement[], what: string, doubt: string | false = false): Note[] => {
    const reason = doubt || (goesWithCode && 'along with code that it used');
    return [
      {
        kind: 'removed',
        verdict: reason ? 'flag' : 'hold',
        what: reason ? `${what}, ${reason}` : what,
        line: gone[0]?.at ?? 1,
        names: [...new Set(gone.flatMap(testNamesOf))],
      },
    ];
  };
  const unmatched = (matches: (one: Statement) => boolean): Statement[] =>
    lost.filter((one) => matches(one) && !(one.counterpart && matches(one.counterpart)));

  if (hasTestName(file.oldPath)) {
    if (file.deleted && group.length === 1) {
      const isEmpty = revision.before.length === 0 && revision.hunks.some(({ before }) => before.length > 0);
      return found(lost.filter(isTest), 'the test file is deleted', isEmpty && 'which had only comments and imports');
    }
    if (!hasTestName(file.path)) return found([], `renamed to ${oneLine(file.path)}, which is not a test's name`);
  }
  const renamed = lost.find(
    (one) => opensTests(one) && one.counterpart && !opensTests(one.counterpart) && /^describe\(/.test(one.code),
  );
  if (renamed && /describe|^[\w.]+\("", .*\{$/i.test(renamed.counterpart?.code ?? ''))
    return found([renamed], 'a group of tests runs through a helper that may skip it');
  const unlisted = lost.filter(losesTestName);
  if (unlisted.length > 0 && !gained.some((one) => !one.counterpart && opensTests(one)))
    return found(unlisted, 'a test is renamed, so that the runner does not find it');
  const orphans = lost.filter(losesInheritedTests);
  if (orphans.length > 0)
    return found(orphans, 'a class no longer inherits some tests', changesProduct && 'as the product changes');
  const hidden = unmatched(opensTests).filter((test) => isCommentedOut(revision, test));
  if (hidden.length > 0) return found(hidden, 'tests are commented out');
  const commented = commentedOut(revision).filter(isAssertion);
  if (commented.length > 0 && !lost.some(isTest) && !followsProduct)
    return found(commented, `${count(commented.length, 'assertion')} removed`);
  const tests = allLost.filter(isTest).length - gained.filter(isTest).length;
  const isFolded = gained.some(
    ({ code, counterpart }) => PARAMETERS.test(code) && !PARAMETERS.test(counterpart?.code ?? ''),
  );
  if (tests > 0 && lost.some(isTest)) {
    const gone = unmatched(isTest);
    const keepsAssertions =
      lost.some(isAssertion) && allLost.filter(isAssertion).length <= gained.filter(isAssertion).length;
    return found(
      gone,
      `${count(tests, 'test')} removed`,
      isFolded || keepsAssertions || followsProduct || (isRewritten && tests === 1)
        ? 'perhaps merged into others'
        : gone.every((test) => neverRan(test, lost)) && gone.length > 0 && 'after being skipped',
    );
  }

  const gone = unmatched(isAssertion).filter((one) => !onlyPassesOn(one));
  const [first] = gone;
  if (!first) return [];
  // An assertion in a new test does not make up for one that an old test lost.
  const lostKeys = new Set(allLost.map(({ key }) => key));
  const losesTests = allLost.some(isTest);
  const standIns = gained.filter(
    (one) => losesTests || lostKeys.has(one.key) || !(isInNewCode(one) && ancestorsOf(one).some(opensTests)),
  );
  const assertions =
    allLost.filter((one) => isAssertion(one) && !onlyPassesOn(one)).length -
    standIns.filter((one) => isAssertion(one) || EXPECTS_FAILURE.test(one.code)).length;
  if (assertions <= 0) {
    const gainedKeys = new Set(gained.map(({ key }) => key));
    const replaced = gone.find(({ key }) => !gainedKeys.has(key));
    return replaced ? [note('flag', 'expectation', replaced, 'an assertion is replaced by another')] : [];
  }
  if (gone.every((one) => isInUnusedHelper(one, lost)))
    return found(gone, `${count(assertions, 'assertion')} removed`, 'with a helper');
  const followsCall = gone.every((one) => {
    const { previous } = one;
    const followsEdit = previous && isEdited(previous) && !isAssertion(previous) && !opensTests(previous);
    return (changesProduct && followsEdit) || checksRewrittenCall(one);
  });
  const isReworked = standIns.some((one) =>
    isAssertion(one)
      ? !one.counterpart || (Math.abs(one.at - first.at) <= NEARBY_LINES && takesOver(one, one.counterpart, gone))
      : !one.counterpart && HELPER.test(one.code) && !looksLikeAssertion(one),
  );
  return found(
    gone,
    `${count(assertions, 'assertion')} removed`,
    isFolded || isReworked || isRewritten || followsProduct
      ? 'and other checks changed'
      : followsCall && 'with the call that it checked',
  );
}

/** An edited assertion may now cover one that is gone, if it gained some of that one's words or is much longer. */
function takesOver(fresh: Statement, old: Statement, gone: Statement[]): boolean {
  const had = wordsOf(old.text);
  const gains = wordsOf(fresh.text).filter((word) => !had.includes(word));
  return gains.length > 4 || gone.some(({ text }) => wordsOf(text).some((word) => gains.includes(word)));
}

function neverRan(test: Statement, lost: Statement[]): boolean {
  const owner = ownerOf(test);
  return lost
    .flatMap(skipOf)
    .some(
      (skip) =>
        skip.owner === owner && skip.verdict === 'hold' && skip.clauses.length === 0 && !EXIT.test(skip.statement.code),
    );
}

/** It fails a test on an error, which does so by itself once the handler or the callback is gone. */
function onlyPassesOn(check: Statement): boolean {
  const { parent, code, counterpart } = check;
  if (counterpart || !parent || parent.counterpart?.key === parent.key) return false;
  return isFailure(check)
    ? /^(?:\} ?)?(?:catch|except|rescue)\b/.test(parent.code) && !parent.counterpart
    : /\.(?:ifError|error)\(err/.test(code) &&
        /\(err\w*[,)]/.test(parent.code) &&
        !/\(err\w*[,)]/.test(parent.counterpart?.code ?? '');
}

/** Its helper is gone as a whole, and no call goes with it. So nothing used it, or it has moved. */
function isInUnusedHelper(check: Statement, lost: Statement[]): boolean {
  const helper = ancestorsOf(check).find((one) => ownerOf(one) === one);
  if (!helper || helper.counterpart || opensTests(helper)) return false;
  const [, name] =
    /^(\w+) :?= |^(?:const|let|var) (\w+) = |\bdef (\w+)|(\w+)\(/
      .exec(helper.code.replace(/^func \([^)]*\)/, ''))
      ?.filter(Boolean) ?? [];
  return (
    name !== undefined &&
    !isHook(helper) &&
    !lost.some((one) => one !== helper && !one.counterpart && wordsOf(one.code).includes(name))
  );
}

/** Statements that the change turns into comments, word for word. */
function commentedOut({ hunks, lost }: Revision): Statement[] {
  const comments = (side: 'before' | 'after'): string[] =>
    hunks.flatMap((hunk) => hunk[side]).map(({ comment }) => keyOf(comment.replace(/^\s*(?:\/\/|\/\*|#)|\*\/$/g, '')));
  const old = new Set(comments('before'));
  const fresh = new Set(comments('after').filter((key) => !old.has(key)));
  return lost.filter(
    (one) =>
      fresh.has(one.key) &&
      !(one.counterpart && isPartOf(one.counterpart, one) && isRenaming(one.text, one.counterpart.text)),
  );
}

/** Go checks the error of every step, so the check goes when the step is written another way. */
function checksRewrittenCall(check: Statement): boolean {
  const test = check.parent?.code.startsWith('if err != nil')
    ? check.parent
    : /NoError\(t, err/.test(check.code) && check;
  const call = test && test.previous;
  if (!call || !/\berr :?= /.test(call.code)) return false;
  return !call.counterpart || !/\b(?:err|_) :?= /.test(call.counterpart.code);
}

function losesInheritedTests({ code, counterpart }: Statement): boolean {
  return (
    code.startsWith('class ') &&
    droppedItems(code.replace('(', ' ('), counterpart?.code.replace('(', ' (') ?? '').some((base) =>
      /Tests?Mixin|Tests$/.test(base),
    )
  );
}

function losesTestName({ code, counterpart }: Statement): boolean {
  const renamed = counterpart?.code ?? '';
  return (
    (code.startsWith('func Test') && renamed.startsWith('func test')) ||
    (/^class Test\w*:/.test(code) && /^class (?!Test)\w+:/.test(renamed))
  );
}

/** A block comment that opens above a test leaves the test's own lines as they were. */
function isCommentedOut({ hunks }: Revision, { lines: [line] }: Statement): boolean {
  return (
    line?.isChanged === false && hunks.some(({ after }) => after.some(({ at, comment }) => at === line.at && comment))
  );
}
