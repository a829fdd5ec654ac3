// An edit as the words and operators that it swaps, which no formatter's wrapping, quotes or semicolons can change.
import type { DiffEdit } from './diff.ts';

export interface Rewrite {
  /** Each word that it adds, after `+`, and each that it removes, after `-`. */
  swaps: string[];
  /** The words that it leaves in place on those lines. */
  kept: Set<string>;
}

const WORD = /[\p{L}\p{N}_$]+|[^\s'"`;,(){}\\]/gu;
const MAX_EDIT_LENGTH = 20_000;
const MOST = 0.8;
/** This many swaps are a match however much else changes around them. */
const SURE_MATCH = 12;

const wordsOf = (lines: string[]): string[] => lines.join('\n').slice(0, MAX_EDIT_LENGTH).match(WORD) ?? [];
const opposite = (swap: string): string => (swap.startsWith('+') ? '-' : '+') + swap.slice(1);

/** Each of `others` cancels one of `words`. */
function without(words: string[], others: string[]): string[] {
  const left = new Map<string, number>();
  for (const word of others) left.set(word, (left.get(word) ?? 0) + 1);
  return words.filter((word) => {
    const count = left.get(word) ?? 0;
    left.set(word, count - 1);
    return count <= 0;
  });
}

export function rewritesOf(edits: DiffEdit[]): Rewrite[] {
  return edits
    .map((edit) => {
      const [before, after] = [wordsOf(edit.removed), wordsOf(edit.added)];
      const [lost, gained] = [without(before, after), without(after, before)];
      return {
        swaps: [...gained.map((word) => `+${word}`), ...lost.map((word) => `-${word}`)],
        kept: new Set(without(before, lost).filter((word) => /[\p{L}\p{N}]/u.test(word))),
      };
    })
    .filter(({ swaps }) => swaps.length > 0);
}

export function undoing({ swaps, kept }: Rewrite): Rewrite {
  return { swaps: swaps.map(opposite), kept };
}

/** Rewrapping shortens or lengthens a line, so one side's words are mostly among the other's. */
function isSamePlace(one: Rewrite, other: Rewrite): boolean {
  const shared = [...one.kept].filter((word) => other.kept.has(word)).length;
  return shared >= MOST * Math.min(one.kept.size, other.kept.size);
}

/** Whether some of `rewrites`, which rewrapping may have split, together do what `wanted` does. */
export function performs(rewrites: Rewrite[], wanted: Rewrite): boolean {
  const sought = new Set(wanted.swaps);
  const isRelated = ({ swaps }: Rewrite): boolean =>
    swaps.filter((swap) => sought.has(swap)).length >= Math.min(swaps.length / 2, SURE_MATCH);
  const all = rewrites.filter((one) => isRelated(one) && isSamePlace(one, wanted)).flatMap(({ swaps }) => swaps);
  const done = without(all, all.map(opposite));
  // Another fix of the same line removes the same words, so each side has to match.
  return ['+', '-'].every((sign) => {
    const side = wanted.swaps.filter((swap) => swap.startsWith(sign));
    return side.length - without(side, done).length >= MOST * side.length;
  });
}
