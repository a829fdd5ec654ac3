// The net under the rules for tests: edits that no rule names, judged by their shape alone. They are only flagged.
import type { Revision } from '../code/revision.ts';
import { ancestorsOf, wordsOf, type Statement } from '../code/statements.ts';
import { clausesOf, isAboutEnvironment, isBranch } from './branches.ts';
import { note, type Note } from './note.ts';
import { isAssertion, isInNewCode, opensTests } from './vocabulary.ts';

const LEAVES = /^(?:return|continue|break|next|goto|exit)\b|\b(?:sys|os|process)\.[eE]xit\(/;
const MOCKS = /\b(?:mock\w*|patch|monkeypatch|stub\w*|spyOn)[.(]|\.(?:thenReturn|and_return|return_value)\b/i;
const SETS_SWITCH = /^(?:(?:pub|const|static|final|var|let) )*[A-Z][A-Z_\d]+(?:: \w+)? :?= /;
const REPLACES_TEST = /^(?:del )?[A-Z]\w*\.test\w+(?: = |$)/;
const ASSIGNS = /^([\w$]+)[\w$.[\]"]* [-+*/]?= /;

export function unexplainedEdits(revision: Revision, changesProduct: boolean): Note[] {
  const { file, gained } = revision;
  if (file.created || file.deleted) return [];
  const names = new Set(revision.after.flatMap(({ code }) => wordsOf(code)));
  const describe = (one: Statement): string | null => {
    if (one.counterpart) {
      if (checksSomethingElse(one.counterpart, one, names)) return 'an assertion is changed';
      return SETS_SWITCH.test(one.code) && isAboutEnvironment([{ text: one.text, isNegated: false }])
        ? 'test code takes another way on some platforms'
        : null;
    }
    if (REPLACES_TEST.test(one.code)) return 'a test is replaced from outside';
    if (leavesSomewhere(one)) return 'test code takes another way on some platforms';
    // A product that changes often needs its tests set up anew.
    if (changesProduct || !ancestorsOf(one).some(opensTests)) return null;
    if (MOCKS.test(one.code)) return 'a test has a new mock';
    return overwritesSubject(one) ? 'a test sets what it then asserts on' : null;
  };
  return gained.flatMap((one) => {
    const what = describe(one);
    return what && !isInNewCode(one) ? [note('flag', 'expectation', one, what)] : [];
  });
}

/** A name that leaves an assertion and stays in use around it was not renamed. */
function checksSomethingElse(before: Statement, after: Statement, namesInUse: Set<string>): boolean {
  if (!isAssertion(before) || !isAssertion(after)) return false;
  const kept = wordsOf(after.code);
  const variables = before.code.match(/(?<![\w$.>:])[a-z_$][\w$]+(?![\w$(.!:-])/g) ?? [];
  return variables.some(
    (name) => !/^(?:assert|true|false|nil|null|await)/.test(name) && !kept.includes(name) && namesInUse.has(name),
  );
}

/** Also in a helper, where it may be a skip by another name. */
function leavesSomewhere(statement: Statement): boolean {
  const { code, parent } = statement;
  const isUnderNewBranch = parent !== null && isBranch(parent) && !parent.counterpart;
  return LEAVES.test(code) && isUnderNewBranch && isAboutEnvironment(clausesOf(parent));
}

function overwritesSubject({ code, previous, next }: Statement): boolean {
  const [, name] = ASSIGNS.exec(code) ?? [];
  const mentions = (one: Statement | null): one is Statement =>
    name !== undefined && one !== null && one.counterpart?.key === one.key && wordsOf(one.code).includes(name);
  return mentions(previous) && mentions(next) && isAssertion(next);
}
