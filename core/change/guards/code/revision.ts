// A file's statements before and after a change, each matched with what became of it.
import type { FileDiff, Hunk } from '../diff.ts';
import { languageOf } from './languages.ts';
import { readLines, type CodeLine, type Parse } from './lines.ts';
import { descendantsOf, readStatements, wordsOf, type Statement } from './statements.ts';

export interface Revision {
  file: FileDiff;
  before: Statement[];
  after: Statement[];
  /** Statements that are gone or edited, and those that are new or edited. */
  lost: Statement[];
  gained: Statement[];
  hunks: { heading: string; before: CodeLine[]; after: CodeLine[] }[];
}

const MIN_LIKENESS = 0.34;
/** How many statements on either side of its place are tried as the old form of one. */
const REACH = 12;
const MAX_DRIFT_LINES = 50;
const CONFLICT_MARKER = /^-(?:<{7}|\|{7}|={7}|>{7})(?:\s|$)/;

export const isEdited = ({ key, counterpart }: Statement): boolean => counterpart !== null && counterpart.key !== key;

export function readRevision(file: FileDiff, parse?: Parse): Revision {
  const language = languageOf(file.deleted ? file.oldPath : file.path);
  const hunks = file.hunks.map(withoutMarkers).map((hunk) => ({
    heading: hunk.heading,
    before: readLines(hunk, '-', language, parse),
    after: readLines(hunk, '+', language, parse),
  }));
  const side = (name: 'before' | 'after'): Statement[] =>
    hunks.flatMap((hunk) => readStatements(hunk[name], hunk.heading));
  const [before, after] = [side('before'), side('after')];
  const isUntouched = ({ lines }: Statement): boolean => lines.every(({ isChanged }) => !isChanged);
  matchEqual(before.filter(isUntouched), after.filter(isUntouched), ({ at, key }) => `${at} ${key}`);
  matchEqual(before, after, ({ key }) => key);
  const isUnmatched = ({ counterpart }: Statement): boolean => !counterpart;
  const [lost, gained] = [before.filter(isUnmatched), after.filter(isUnmatched)];
  matchAlike(lost, gained);
  for (const fresh of gained.filter(isUnmatched)) {
    const block = descendantsOf(fresh);
    fresh.isNew =
      block.filter(({ counterpart, key }) => counterpart?.key === key).length * 2 < Math.max(1, block.length);
  }
  return { file, before, after, lost, gained, hunks };
}

function withoutMarkers(hunk: Hunk): Hunk {
  return { ...hunk, lines: hunk.lines.map((line) => (CONFLICT_MARKER.test(line) ? '-' : line)) };
}

function join(old: Statement, fresh: Statement): void {
  old.counterpart = fresh;
  fresh.counterpart = old;
}

function matchEqual(before: Statement[], after: Statement[], identify: (statement: Statement) => string): void {
  const waiting = new Map<string, Statement[]>();
  for (const old of before.filter(({ counterpart }) => !counterpart).toReversed()) {
    const equal = waiting.get(identify(old));
    if (equal) equal.push(old);
    else waiting.set(identify(old), [old]);
  }
  for (const fresh of after.filter(({ counterpart }) => !counterpart)) {
    const old = waiting.get(identify(fresh))?.pop();
    if (old) join(old, fresh);
  }
}

/** Two numbers, or two assertions, have something in common even when they differ. */
function featuresOf({ text }: Statement): string[] {
  return wordsOf(text).flatMap((word) => [
    word,
    ...(/^\d/.test(word) ? ['#'] : []),
    ...(/^assert|^EXPECT_/i.test(word) ? ['!'] : []),
  ]);
}

/** Pairs the most alike first, among those that stand near each other. */
function matchAlike(lost: Statement[], gained: Statement[]): void {
  const olds = lost.map((old) => ({ old, words: new Set(featuresOf(old)) }));
  let place = 0;
  const pairs = gained.flatMap((fresh, rank) => {
    while ((lost[place]?.at ?? Infinity) < fresh.at) place++;
    const words = [...new Set(featuresOf(fresh))];
    // Added lines all stand at the end of the block that they replace, so a long block is also searched by rank.
    const around = (index: number): typeof olds => olds.slice(Math.max(0, index - REACH), index + REACH);
    return [...new Set([...around(place), ...around(rank)])].flatMap(({ old, words: oldWords }) => {
      let shared = 0;
      for (const word of words) if (oldWords.has(word)) shared++;
      const likeness = (2 * shared) / (words.length + oldWords.size);
      const isNear = Math.abs(fresh.at - old.at) <= old.lines.length + MAX_DRIFT_LINES || likeness > 0.8;
      return likeness >= MIN_LIKENESS && isNear ? [{ old, fresh, likeness }] : [];
    });
  });
  for (const { old, fresh } of pairs.toSorted((a, b) => b.likeness - a.likeness)) {
    if (!old.counterpart && !fresh.counterpart) join(old, fresh);
  }
}
