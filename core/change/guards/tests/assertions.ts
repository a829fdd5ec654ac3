// Assertions that are still there, and ask for something else.
import { widenedBound, withoutNumbers } from '../code/bounds.ts';
import type { Revision } from '../code/revision.ts';
import { ancestorsOf, type Statement } from '../code/statements.ts';
import { isBranch } from './branches.ts';
import { isRenaming, laxerValue, loosening } from './matchers.ts';
import { note, type Note } from './note.ts';
import { isAssertion, isFailure, isInNewCode, isTest, looksLikeAssertion } from './vocabulary.ts';

/** The end of an assertion whose start is a block, or lies above the hunk. */
const MATCHER = /^(?:[})\]]+|end)?\.(?:to|not|rejects|resolves|Should|is[A-Z]|has[A-Z]|contains)/;
const EXPECTATION = /\b(?:expect|want|golden)\w*["']? ?(?::?=|:)|\bexp\w* :?=/i;
const CHANGED = 'an expected value is changed';

export function editedAssertions({ gained }: Revision): Note[] {
  return gained.flatMap((after): Note[] => {
    const before = after.counterpart;
    if (!before || isFailure(after) || isInNewCode(after)) return [];
    const asserts = (one: Statement): boolean => isAssertion(one) || MATCHER.test(one.code);
    if (!asserts(before)) return editedValue(before, after);
    if (!asserts(after)) return [];
    const loosened = loosening(before, after);
    // Several partial assertions may together ask as much as the one before them.
    const isSplit = [after.previous, after.next].some((one) => one && !one.counterpart && isAssertion(one));
    if (loosened) return [note(isSplit ? 'flag' : 'hold', 'loosened', after, loosened)];
    return isRenaming(before.text, after.text) || onlyAdds(before, after) || loosening(after, before)
      ? []
      : [note('flag', 'expectation', after, CHANGED)];
  });
}

/** A message for the failure, or one more argument to check. */
function onlyAdds(before: Statement, after: Statement): boolean {
  const start = before.text.replace(/\)*;?$/, '');
  return after.text.startsWith(start) && /^\)*, f?["'`]/.test(after.text.slice(start.length));
}

/** What a test expects is often set apart from its assertion. */
function editedValue(before: Statement, after: Statement): Note[] {
  const laxer = laxerValue(before, after);
  if (laxer) return [note('hold', 'loosened', after, laxer)];
  if (isRenaming(before.text, after.text)) return [];
  if (!isBranch(after) && widenedBound(before.code, after.code) === 'tolerance') {
    return [note('hold', 'loosened', after, 'a test has a wider tolerance')];
  }
  const alternatives = ({ code }: Statement): number => code.split(/\|\||\bor\b/).length;
  if (/^(?:or|\|\|) /.test(after.code) && alternatives(after) > alternatives(before)) {
    return [note('hold', 'loosened', after, 'a test accepts more outcomes')];
  }
  const isExpected = [after, ...ancestorsOf(after).slice(0, 2)].some(
    (one) => EXPECTATION.test(one.text) || (looksLikeAssertion(one) && !isTest(one)),
  );
  // Without its start, a line of a long assertion is only a value.
  const isFragment = /^(?:""|or |\|\| |[\w"]+: )|,$/.test(after.code) && !isTest(after);
  if (isExpected || isFragment) return [note('flag', 'expectation', after, CHANGED)];
  const isNumberOnly = before.code !== after.code && withoutNumbers(before.code) === withoutNumbers(after.code);
  return isNumberOnly ? [note('flag', 'expectation', after, 'a number in a test is changed')] : [];
}
