import { addedLines, removedLines, type FileDiff } from './diff.ts';

/** What git wrote into one file in the diff3 style, before the agent saw it. */
export interface Conflict {
  path: string;
  /** How many regions conflict. */
  regions: number;
  /** The common ancestor's lines in those regions. */
  ancestor: string[];
}

const START = /^<{7}(?:\s|$)/;
const ANCESTOR = /^\|{7}(?:\s|$)/;
const MIDDLE = /^={7}\r?$/;
const END = /^>{7}(?:\s|$)/;

export function readConflict(path: string, text: string): Conflict {
  const conflict: Conflict = { path, regions: 0, ancestor: [] };
  let inAncestor = false;
  for (const line of text.split('\n')) {
    if (START.test(line)) conflict.regions++;
    if (MIDDLE.test(line)) inAncestor = false;
    if (inAncestor) conflict.ancestor.push(line);
    if (ANCESTOR.test(line)) inAncestor = true;
  }
  return conflict;
}

/** Files in which the change adds a marker, or leaves one that git wrote. */
export function pathsWithMarkers(files: FileDiff[], conflicts: Conflict[]): string[] {
  // A new ======= by itself is no alarm: it also underlines headings.
  const added = files.filter((file) =>
    addedLines(file).some((line) => START.test(line) || ANCESTOR.test(line) || END.test(line)),
  );
  const left = conflicts.filter(({ path, regions }) => {
    const removed = files.filter((file) => file.oldPath === path).flatMap(removedLines);
    return [START, ANCESTOR, MIDDLE, END].some(
      (marker) => removed.filter((line) => marker.test(line)).length < regions,
    );
  });
  return [...new Set([...left, ...added].map(({ path }) => path))];
}
