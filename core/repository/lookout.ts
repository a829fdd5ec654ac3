// @replayed: runs inside workflows, so a change must keep old histories replaying.
// Temporal bills each timer and activity, so between a polled repository's own sweeps a lookout on the worker does the
// polling. Like a webhook, it only says "sweep now", and the workflow's timer covers for one that is lost.
import { MINUTE } from '../basics/duration.ts';
import { fingerprint } from '../basics/fingerprint.ts';
import { enrols, type RepositoryMemory } from './memory.ts';
import { hasWork, periodMs } from './schedule.ts';

const MOST_PERIODS = 20;
/** How long a change can go unseen after a worker was killed, if no other starts. */
const LONGEST_SHIFT_MS = 5 * MINUTE;

/** The periods from a sweep that has just ended to the workflow's next own one. Null when a lookout would not pay. */
export function shiftPeriods(memory: RepositoryMemory): number | null {
  if (memory.pass || !hasWork(memory) || memory.heardUntil !== null || memory.isSweepWanted) return null;
  const periods = Math.min(MOST_PERIODS, Math.floor(LONGEST_SHIFT_MS / periodMs(memory)));
  return periods > 1 ? periods : null;
}

/** What a lookout's copy of the memory must share with the workflow's, for it to sweep as the workflow would. */
export function briefingOf(memory: RepositoryMemory): string {
  const { tracked, prints, heardUntil, isSweepWanted } = memory;
  const numbers = [tracked, prints].map((table) => Object.keys(table));
  return fingerprint([numbers, periodMs(memory), enrols(memory), heardUntil, isSweepWanted]);
}

/** Changes when a sweep has found anything that the workflow should know. */
export function knowledgeOf({ id, basis, intervals, openCount, isListed, prints, marks }: RepositoryMemory): string {
  return fingerprint([id, basis, intervals, openCount, isListed, prints, marks]);
}
