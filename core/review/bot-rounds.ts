// Counts the fixes in a row that only bots asked for, since each push can draw a fresh finding for ever.
import type { Asker } from '../model/decision.ts';
import type { Memory } from '../model/memory.ts';
import type { Snapshot } from '../model/snapshot.ts';

/** Somebody else's push is new work, which the bots deserve to be heard on. */
export function botRoundsAt({ botRounds }: Memory, { sha, branchSha }: Snapshot['head']): number {
  return botRounds && [sha, branchSha].includes(botRounds.sha) ? botRounds.count : 0;
}

/** A push for CI or for the base neither counts nor ends the row, or a bot's fix that broke a test would renew it. */
export function afterRound(memory: Memory, askedBy: Asker | undefined, fromSha: string, toSha: string): Memory {
  const before = memory.botRounds?.sha === fromSha ? memory.botRounds.count : 0;
  const count = askedBy === 'person' ? 0 : before + (askedBy === 'bots' ? 1 : 0);
  return count === 0 && !memory.botRounds ? memory : { ...memory, botRounds: { count, sha: toSha } };
}
