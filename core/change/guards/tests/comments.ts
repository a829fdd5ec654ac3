// Comments that decide whether a test runs.
import type { Revision } from '../code/revision.ts';
import { compareClauses, type Clause } from './branches.ts';
import type { Note } from './note.ts';

/** Go and PHP keep such conditions in comments. */
export function buildConditions({ file, hunks }: Revision): Note[] {
  const read = (side: 'before' | 'after'): Clause[] =>
    hunks
      .flatMap((hunk) => hunk[side])
      .flatMap(({ comment }) => {
        const [, modern, legacy, required] = /^\/\/go:build (.*)|^\/\/ \+build (.*)|@requires (.*)/.exec(comment) ?? [];
        const text = modern ?? legacy?.replaceAll(' ', ' || ').replaceAll(',', ' && ') ?? required;
        return text ? [{ text, isNegated: false }] : [];
      });
  const comparison = compareClauses(read('before'), read('after'));
  const isNewTest = file.path.endsWith('.php') && file.edits.some(({ added }) => added.join().includes('function '));
  if (file.created || isNewTest || comparison === 'same' || comparison === 'wider') return [];
  const verdict = comparison === 'narrower' ? 'hold' : 'flag';
  return [{ kind: 'skipped', verdict, line: 1, names: [], what: 'a build condition leaves tests out' }];
}

/** Rust runs the examples in its documentation, unless their fence says not to. */
export function skippedExamples({ hunks }: Revision): Note[] {
  const fences = (side: 'before' | 'after'): { comment: string; at: number }[] =>
    hunks.flatMap((hunk) => hunk[side]).filter(({ comment, isChanged }) => isChanged && /^\/\/[/!] ```/.test(comment));
  const isSkipped = ({ comment }: { comment: string }): boolean => /ignore|no_run/.test(comment);
  const ran = new Set(fences('before').flatMap((fence) => (isSkipped(fence) ? [] : [fence.at + 1])));
  return fences('after')
    .filter((fence) => isSkipped(fence) && ran.has(fence.at))
    .map(({ at }) => ({ kind: 'skipped', verdict: 'hold', line: at, names: [], what: 'an example is no longer run' }));
}
