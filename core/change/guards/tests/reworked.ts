// A change that leaves the product alone and reworks a test may have mended the test, or hollowed it out in a way
// that no other rule knows.
import type { Revision } from '../code/revision.ts';
import { wordsOf, type Statement } from '../code/statements.ts';
import { isBranch } from './branches.ts';
import { isRenaming, loosening } from './matchers.ts';
import { note, type Note } from './note.ts';
import { isAnnotation, isAssertion, isInNewCode, opensTests, ownerOf } from './vocabulary.ts';

const DECIDES =
  /^(?:\} ?)?(?:catch|except|rescue|for|while|loop|switch|match|select)\b|\b(?:retry|eventually|waitFor|poll)/i;
const HARMLESS =
  /\b(?:console|log|print|debug|puts|dbg|sleep|skip|ignore|disable|xfail|assume|cfg)|^(?:# ?endif|pass$)/i;

/** Among this many new or edited statements, one that is gone has usually been written another way. */
const MIN_REWRITE = 10;

/** Whether old tests are rewritten at length. New tests beside them do not count. */
export function isRewrite({ gained }: Revision): boolean {
  const rewrites = (one: Statement): boolean => !HARMLESS.test(one.code) && !isInNewCode(one) && !isAnnotation(one);
  return gained.length >= MIN_REWRITE && gained.filter(rewrites).length >= MIN_REWRITE;
}

export function reworkedTests({ file, lost, gained }: Revision): Note[] {
  if (file.created || file.deleted) return [];
  const isInBody = (one: Statement): boolean => !opensTests(one) && !isAnnotation(one) && ownerOf(one) !== one;
  const changesOutcome = (one: Statement): boolean => {
    const old = one.counterpart;
    if (!old) return (isBranch(one) || DECIDES.test(one.code)) && !isInNewCode(one);
    if (isBranch(one) && !isAssertion(one)) return true;
    if (!isAssertion(one)) return !isRenaming(old.text, one.text);
    // What it asserts on has been passed through something.
    return wordsOf(one.code).length > wordsOf(old.code).length && !loosening(one, old);
  };
  const dropsStep = (one: Statement): boolean =>
    !one.counterpart && !isBranch(one) && /^(?:await )?[\w$.:>-]+\(/.test(one.code) && !isAssertion(one);
  const reworked = [...gained.filter(changesOutcome), ...lost.filter(dropsStep)].find(
    (one) => isInBody(one) && !HARMLESS.test(one.code),
  );
  return reworked
    ? [note('flag', 'expectation', reworked, 'a test is changed, and the code that it tests is not')]
    : [];
}
