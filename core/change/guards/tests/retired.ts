// What a change takes out of the product. Tests may rightly go with it.
import { baseName } from '../../../basics/paths.ts';
import type { Revision } from '../code/revision.ts';
import { wordsOf, type Statement } from '../code/statements.ts';

const DECLARED =
  /\b(?:def|fn|func|fun|function|class|struct|enum|interface|type|module)\s+(?:\([^)]*\) |self\.)?(\w+)|^(?:export|public|internal|pub)\b[^(=]*?(\w+) ?[(=]/;
/** A name of several words is rarely shared by chance. */
const COMPOUND = /[a-z][A-Z]|[a-zA-Z]_[a-zA-Z]/;
/** A file that is this many statements shorter has lost behaviour. */
const MIN_SHRINKAGE = 4;

const declaredIn = (statements: Statement[]): string[] =>
  statements.flatMap(({ code }) => DECLARED.exec(code)?.slice(1).filter(Boolean) ?? []);
const wordsIn = (statements: Statement[]): string[] => statements.flatMap(({ code }) => wordsOf(code));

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
  const retired = new Set(names);
  const shrunk = product.filter(
    ({ file, lost, gained }) => file.deleted || lost.length - gained.length >= MIN_SHRINKAGE,
  );
  const subjects = new Set(shrunk.map(({ file }) => subjectOf(file.oldPath)));
  return ({ file, lost }) => subjects.has(subjectOf(file.oldPath)) || wordsIn(lost).some((word) => retired.has(word));
}
