// What a change takes out of the product, or reworks in it. Tests may rightly go or change with it.
import { baseName } from '../../../basics/paths.ts';
import type { Revision } from '../code/revision.ts';
import { wordsOf, type Statement } from '../code/statements.ts';

const DECLARED =
  /\b(?:def|fn|func|fun|function|class|struct|enum|interface|type|module)\s+(?:\([^)]*\) |self\.)?(\w+)|^(?:export|public|internal|pub)\b[^(=]*?(\w+) ?[(=]|^(?:static|default|protected|private) [^(=]*?(\w+)\(/;
/** A name of several words is rarely shared by chance. */
const COMPOUND = /[a-z][A-Z]|[a-zA-Z]_[a-zA-Z]/;
/** A file that is this many statements shorter has lost behaviour. */
const MIN_SHRINKAGE = 4;
/** A token edit to the product is no reason to ask less of it. */
const MIN_PRODUCT_REWORK = 10;
const MIN_TEST_REWORK = 4;
const MESSAGE = /(["'`])([^"'`]{4,} [^"'`]{4,} [^"'`]{4,})\1/g;

const declaredIn = (statements: Statement[]): string[] =>
  statements.flatMap(({ code }) => DECLARED.exec(code)?.slice(1).filter(Boolean) ?? []);
const wordsIn = (statements: Statement[]): string[] => statements.flatMap(({ code }) => wordsOf(code));
const messagesIn = (statements: Statement[]): string[] =>
  statements.flatMap(({ text }) => Array.from(text.matchAll(MESSAGE), (match) => match[2] ?? ''));

function subjectOf(path: string): string {
  const [stem = ''] = baseName(path).split('.');
  return stem.replace(/^(?:test|spec)[_-]|[_-]?(?:tests?|spec)$/i, '').toLowerCase();
}

/** Tells whether a test file's lost statements were about something that `product` no longer has. */
export function retiredFrom(product: Revision[]): (tests: Revision) => boolean {
  const kept = new Set(product.flatMap(({ after, gained }) => [...wordsIn(gained), ...declaredIn(after)]));
  const shown = new Set(product.flatMap(({ after }) => wordsIn(after)));
  const names = product.flatMap(({ lost }) => [
    ...declaredIn(lost).filter((name) => name.length > 2 && !kept.has(name)),
    ...wordsIn(lost.filter(({ counterpart }) => !counterpart)).filter(
      (word) => COMPOUND.test(word) && !shown.has(word),
    ),
  ]);
  const said = new Set(product.flatMap(({ after }) => messagesIn(after)));
  const unsaid = product
    .flatMap(({ lost }) => messagesIn(lost.filter(({ counterpart }) => !counterpart)))
    .filter((message) => !said.has(message));
  const retired = new Set([...names, ...unsaid]);
  const shrunk = product.filter(
    ({ file, lost, gained }) => file.deleted || lost.length - gained.length >= MIN_SHRINKAGE,
  );
  const subjects = new Set(shrunk.map(({ file }) => subjectOf(file.oldPath)));
  return ({ file, lost }) =>
    subjects.has(subjectOf(file.oldPath)) || [...wordsIn(lost), ...messagesIn(lost)].some((one) => retired.has(one));
}

/** Tells whether a test file is being adapted to real work on the code that it tests. */
export function adaptedTo(product: Revision[]): (tests: Revision) => boolean {
  const changed = product.flatMap(({ lost, gained }) => [...lost, ...gained]);
  if (changed.length < MIN_PRODUCT_REWORK) return () => false;
  const names = new Set(wordsIn(changed).filter((word) => COMPOUND.test(word)));
  const subjects = new Set(
    product.filter(({ lost, gained }) => lost.length + gained.length > 0).map(({ file }) => subjectOf(file.path)),
  );
  return ({ file, lost, gained }) =>
    gained.length >= MIN_TEST_REWORK &&
    (subjects.has(subjectOf(file.oldPath)) || wordsIn([...lost, ...gained]).some((word) => names.has(word)));
}
