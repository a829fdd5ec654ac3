import { HOUR, MINUTE, SECOND } from '../../core/basics/duration.ts';
import { heldBack } from './classify.ts';
import { createSlots } from './slots.ts';

/** Runs one credential's writes in turn. `weight` is what the write counts for under the content-creation limits. */
export type Pacer = <T>(weight: number, write: () => Promise<T>) => Promise<T>;

/** GitHub allows 80 and 500. The rest is left for the account's other uses. */
const CREATION_LIMITS = [
  { windowMs: MINUTE, most: 70 },
  { windowMs: HOUR, most: 450 },
];
/** A longer wait belongs in a durable timer, not in a worker's slot. */
const PATIENCE_MS = 5 * SECOND;

export function createPacer(spacingMs: number): Pacer {
  if (spacingMs === 0) return (_weight, write) => write();
  const turn = createSlots(1);
  /** When each unit of weight was written, oldest first. */
  let written: number[] = [];
  let queued = 0;

  function earliestStart(weight: number): number {
    const roomAt = CREATION_LIMITS.map(({ windowMs, most }) => (written.at(weight - most - 1) ?? -Infinity) + windowMs);
    return Math.max(Date.now(), (written.at(-1) ?? -Infinity) + spacingMs, ...roomAt);
  }

  async function writeInTurn<T>(weight: number, deadline: number, write: () => Promise<T>): Promise<T> {
    const startAt = earliestStart(weight);
    if (startAt > deadline) throw heldBack(startAt);
    if (startAt > Date.now()) await new Promise((resolve) => setTimeout(resolve, startAt - Date.now()));
    try {
      return await write();
    } finally {
      const now = Date.now();
      written = [...written.filter((time) => time > now - HOUR), ...Array<number>(weight).fill(now)];
    }
  }

  return async (weight, write) => {
    const deadline = Date.now() + PATIENCE_MS;
    const expectedAt = earliestStart(weight) + queued * spacingMs;
    if (expectedAt > deadline) throw heldBack(expectedAt);
    queued++;
    const endTurn = await turn.take(PATIENCE_MS);
    try {
      if (!endTurn) throw heldBack(Date.now() + PATIENCE_MS);
      return await writeInTurn(weight, deadline, write);
    } finally {
      queued--;
      endTurn?.();
    }
  };
}
