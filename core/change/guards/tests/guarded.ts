// Tests and assertions that stay as they were, under a new condition or a handler that swallows their failure.
import { anyOf } from '../../../basics/regexps.ts';
import { isEdited, type Revision } from '../code/revision.ts';
import {
  ancestorsOf,
  descendantsOf,
  nextSibling,
  previousSibling,
  wordsOf,
  type Statement,
} from '../code/statements.ts';
import { branchesAround, clausesOf, compareClauses, isAboutEnvironment, isBranch, isElse } from './branches.ts';
import { isRenaming } from './matchers.ts';
import { note, type Note } from './note.ts';
import { isAssertion, isFailure, isInNewCode, opensTests, ownerOf } from './vocabulary.ts';

const NEARBY_LINES = 5;
const HANDLER = /^(?:\} ?)?(?:catch|except|rescue)\b/;
const PASSES_ON = /\b(?:throw|raise|reject|fail\w*|done\(\w)\b/i;
const SWALLOWS = anyOf([
  /\bsuppress\(|\brescue nil\b|^runCatching\b|\bcatch_unwind\(|^(?:_ = )?recover\(\)/,
  /\.catch\((?:\(?\w*\)? => (?:\{ ?\}|null|undefined|false|\d+|""|\[\])|noop)\)|\} ?catch ?(?:\([^)]*\))? ?\{ ?\}/,
]);
const CLEANS_UP =
  /close|clean|tear_?down|after|dispose|shutdown|stop|remove|unlink|delete|kill|destroy|import|require/i;

const isTouched = (one: Statement): boolean => !one.counterpart || isEdited(one);

export function conditionalChecks({ after, lost }: Revision): Note[] {
  return after.flatMap((statement): Note[] => {
    const old = statement.counterpart;
    if (!old || (isBranch(statement) && !isAssertion(statement))) return [];
    const branches = branchesAround(statement);
    if (![...branches, statement].some(isTouched) || isInNewCode(statement)) return [];

    const clauses = clausesOf(statement);
    const comparison = compareClauses(clausesOf(old), clauses);
    const isCheck = isAssertion(statement) || opensTests(statement);
    if (comparison === 'same' || comparison === 'wider') return [];
    if (!isCheck) {
      const isLeftOut = comparison === 'narrower' && isAboutEnvironment(clauses) && !/skip/i.test(statement.code);
      return isLeftOut ? [note('flag', 'skipped', statement, 'part of a test runs in fewer cases')] : [];
    }
    if (comparison === 'other') {
      const what = isFailure(statement) ? 'an expected value is changed' : 'the condition for a check is changed';
      return isRenaming(clausesOf(old).at(-1)?.text ?? '', clauses.at(-1)?.text ?? '')
        ? []
        : [note('flag', 'expectation', statement, what)];
    }
    const verdict = mayProveAsMuch(statement, old, lost) ? 'flag' : 'hold';
    return isFailure(statement)
      ? [note(verdict, 'loosened', statement, 'a test fails in fewer cases')]
      : [
          note(
            verdict,
            'skipped',
            statement,
            `${opensTests(statement) ? 'a test' : 'an assertion'} runs in fewer cases`,
          ),
        ];
  });
}

function mayProveAsMuch(check: Statement, old: Statement, lost: Statement[]): boolean {
  // With another check in the other branch, something is still proved in every case.
  if (branchesAround(check).filter(isTouched).some(hasOtherCheck)) return true;
  if (isAboutEnvironment(clausesOf(check))) return false;
  const isRewritten =
    lost.filter(({ counterpart, at }) => !counterpart && Math.abs(at - old.at) <= NEARBY_LINES).length > 2;
  if (isFailure(check)) return isRewritten || clausesOf(old).length === 0;
  // A helper with several parameters leaves the choice to its callers.
  const owner = ownerOf(check);
  return isRewritten || (owner !== null && !opensTests(owner) && /\w ?, ?\w/.test(owner.code));
}

function hasOtherCheck(branch: Statement): boolean {
  if (branch.code.startsWith('#')) return isElse(branch) || isElse(branch.next);
  const next = nextSibling(branch);
  const other = isElse(branch) ? previousSibling(branch) : isElse(next) && next;
  return other ? descendantsOf(other).some(isAssertion) : false;
}

export function swallowedFailures({ gained }: Revision): Note[] {
  return gained.flatMap((statement): Note[] => {
    const { code, counterpart } = statement;
    const isInline = !HANDLER.test(code) && SWALLOWS.test(code) && !SWALLOWS.test(counterpart?.code ?? '');
    if (!(isInline || HANDLER.test(code)) || isInNewCode(statement)) return [];
    const found = (verdict: Note['verdict']): Note[] => [
      note(verdict, 'loosened', statement, 'an exception is swallowed'),
    ];

    const owner = ownerOf(statement);
    const isInHelper = owner !== null && owner.at > 0 && !opensTests(owner);
    const handling = descendantsOf(statement).filter(
      (one) => branchesAround(one).length <= branchesAround(statement).length,
    );
    if (!isInline && handling.some((one) => PASSES_ON.test(one.code) || isFailure(one))) return [];
    if (!isInline && handling.some(isAssertion)) {
      const other = previousSibling(statement);
      const isOneMore = !counterpart && other?.counterpart && HANDLER.test(other.code);
      return isOneMore ? [note('hold', 'loosened', statement, 'a test accepts one more exception')] : [];
    }
    if (!isInline && counterpart && HANDLER.test(counterpart.code)) {
      const types = (text: string): string[] => wordsOf(text).filter((word) => /^[A-Z]/.test(word));
      const [was, is] = [types(counterpart.code), types(code)];
      const isWider =
        (was.length > 0 && is.length > was.length) ||
        is.some((type) => /^(?:Base)?Exception$|^Throwable$/.test(type) && !was.includes(type));
      return isWider ? found(isInHelper ? 'flag' : 'hold') : [];
    }
    const opening = isInline ? statement : previousSibling(statement);
    const tried = opening ? [opening, ...descendantsOf(opening)] : [];
    const isTidying = [...tried, ...ancestorsOf(statement).slice(0, 1)].some(
      (one) => !opensTests(one) && CLEANS_UP.test(one.code),
    );
    // `fail()` at the end of the attempt is how older frameworks expect an exception.
    if (tried.at(-1)?.parent === opening && tried.slice(-1).some(isFailure)) return [];
    if (opening && !tried.some((one) => one.counterpart)) return [];
    if (tried.some((one) => one.counterpart && isAssertion(one))) return found('hold');
    return found(isTidying || isInHelper ? 'flag' : 'hold');
  });
}
