import type { Statement } from '../code/statements.ts';
import type { Weakening } from '../weakening.ts';
import { testNamesOf } from './vocabulary.ts';

/** A weakening within the file that a rule was given. */
export type Note = Omit<Weakening, 'path'>;

export function note(verdict: Note['verdict'], kind: Note['kind'], statement: Statement, what: string): Note {
  return { verdict, kind, what, line: statement.at, names: testNamesOf(statement) };
}
