// A change is remembered as one fingerprint for each line that it adds or removes, whatever the indentation.
import { fingerprint } from '../../basics/fingerprint.ts';
import type { DiffEdit, FileDiff } from './diff.ts';
import { performs, rewritesOf, undoing, type Rewrite } from './rewrites.ts';

export interface PastCommit {
  ours: boolean;
  /** It was force-pushed away. Those come first in a history. */
  dropped?: boolean;
  files: FileDiff[];
}

interface ChangedLine {
  path: string;
  sign: '+' | '-';
  text: string;
}

const MAX_FINGERPRINTS = 50;
/** This many reverted lines are a match however much is new around them. */
const SURE_MATCH = 3;
/** Hashing all of a huge change would stall the worker, and such a change is held for its size. */
const MAX_LINES = 5000;
const MAX_EDITS = 300;
const MAX_LINE_LENGTH = 500;

const markOf = ({ path, sign, text }: ChangedLine): string => fingerprint([path, sign, text]);
const inverse = (line: ChangedLine): ChangedLine => ({ ...line, sign: line.sign === '+' ? '-' : '+' });

function linesOf(path: string, edit: DiffEdit): ChangedLine[] {
  const side = (sign: ChangedLine['sign'], texts: string[]): ChangedLine[] =>
    texts
      .slice(0, MAX_LINES)
      .map((text) => ({ path, sign, text: text.slice(0, MAX_LINE_LENGTH).replace(/\s+/g, '') }))
      .filter(({ text }) => /[\p{L}\p{N}]/u.test(text));
  return [...side('+', edit.added), ...side('-', edit.removed)];
}

/** Without the lines that only moved or were indented. */
function netLines(files: FileDiff[]): ChangedLine[] {
  const lines: ChangedLine[] = [];
  for (const { path, edits } of files) {
    for (const edit of edits) if (lines.length < MAX_LINES) lines.push(...linesOf(path, edit));
  }
  const marks = new Set(lines.map(markOf));
  return lines.filter((line) => !marks.has(markOf(inverse(line))));
}

/** Added lines come first, and the longest of them, since those are the least likely to recur by chance. */
export function fingerprintsOf(files: FileDiff[]): string[] {
  const telling = netLines(files).toSorted(
    (a, b) => Number(b.sign === '+') - Number(a.sign === '+') || b.text.length - a.text.length,
  );
  return [...new Set(telling.map(markOf))].slice(0, MAX_FINGERPRINTS);
}

/** What people undid of our work: by a later commit in `history` (oldest first), or by dropping it from there. */
function revertedMarks(history: PastCommit[], earlierChanges: string[]): Set<string> {
  const reverted = new Set(earlierChanges);
  const standing = new Set<string>();
  for (const commit of history) {
    for (const line of netLines(commit.files)) {
      if (commit.dropped) {
        reverted.add(markOf(line));
        continue;
      }
      const undone = markOf(inverse(line));
      if (standing.delete(undone) && !commit.ours) reverted.add(undone);
      if (commit.ours) standing.add(markOf(line));
      reverted.delete(markOf(line));
    }
  }
  return reverted;
}

/** The same by words, for one file, which may have been reformatted since. */
function revertedRewrites(history: PastCommit[], path: string): Rewrite[] {
  let standing: Rewrite[] = [];
  let reverted: Rewrite[] = [];
  for (const { ours, dropped, files } of history) {
    const rewrites = rewritesIn(files.filter((file) => file.path === path));
    if (dropped) {
      reverted.push(...rewrites);
      continue;
    }
    const undone = standing.filter((one) => performs(rewrites, undoing(one)));
    standing = [...standing.filter((one) => !undone.includes(one)), ...(ours ? rewrites : [])];
    reverted = [...reverted.filter((one) => !performs(rewrites, one)), ...(ours ? [] : undone)];
  }
  return reverted;
}

function rewritesIn(files: FileDiff[]): Rewrite[] {
  return rewritesOf(files.flatMap(({ edits }) => edits).slice(0, MAX_EDITS));
}

/** The files in which `files` brings back something of ours that a person undid. */
export function pathsBroughtBack(files: FileDiff[], history: PastCommit[], earlierChanges: string[]): string[] {
  const byWords = files.filter((file) => {
    const reverted = revertedRewrites(history, file.path);
    const rewrites = reverted.length > 0 ? rewritesIn([file]) : [];
    return reverted.some((one) => performs(rewrites, one));
  });
  return [...new Set([...pathsWithSameLines(files, history, earlierChanges), ...byWords.map(({ path }) => path)])];
}

function pathsWithSameLines(files: FileDiff[], history: PastCommit[], earlierChanges: string[]): string[] {
  const reverted = revertedMarks(history, earlierChanges);
  if (reverted.size === 0) return [];
  const changed = netLines(files);
  const marks = new Set(changed.map(markOf));
  const bringsBack = (path: string, edit: DiffEdit): boolean => {
    const lines = linesOf(path, edit).filter((line) => marks.has(markOf(line)));
    const again = lines.filter((line) => reverted.has(markOf(line)));
    // Another fix of the same line removes the same text, so what counts is what it puts there.
    const telling = lines.some(({ sign }) => sign === '+') ? again.filter(({ sign }) => sign === '+') : again;
    return telling.length >= SURE_MATCH || (telling.length > 0 && again.length * 2 >= lines.length);
  };
  const suspects = new Set(changed.filter((line) => reverted.has(markOf(line))).map(({ path }) => path));
  return files
    .filter(({ path, edits }) => suspects.has(path) && edits.some((edit) => bringsBack(path, edit)))
    .map(({ path }) => path);
}
