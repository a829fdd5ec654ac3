// An error that wraps another is judged by the end of its chain of causes.
import { givesCauseOfNext, givesCauseOfPrevious, isError } from './errors.ts';
import type { Line } from './line-types.ts';

/** Whether `error` is linked, through any others, to `cause`. Both are among `lines`, which are in the log's order. */
export function wraps(error: Line, cause: Line, lines: Line[]): boolean {
  if (error.role === 'mismatch') return false;
  const isAbove = error.number < cause.number;
  const [top, bottom] = isAbove ? [error, cause] : [cause, error];
  const isLink = isAbove ? givesCauseOfPrevious : givesCauseOfNext;
  let isLinked = false;
  for (const line of lines.filter(({ number }) => number > top.number && number <= bottom.number)) {
    isLinked ||= isLink(line);
    if (line.number === bottom.number) break;
    // A bare "Caused by:" heads the next line.
    if (!isError(line) || /^Caused by:$/.test(line.message)) continue;
    if (!isLinked) return false;
    isLinked = false;
  }
  return isLinked;
}
