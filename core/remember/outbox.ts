// What enters the outbox without an agent's edit, and what an edit of the pull request leaves behind.
import type { Work } from '../model/decision.ts';
import type { Change, ItemVerdict } from '../model/fix.ts';
import { withHead, type Memory } from '../model/memory.ts';
import type { Snapshot } from '../model/snapshot.ts';

export function withOutbox(memory: Memory, change: Change, summary: string, subjects: string[]): Memory {
  const unsent = { approved: false, pushedAt: null, replies: [], title: null, description: null };
  return { ...memory, outbox: { ...unsent, fromSha: change.fromSha, change, subjects, summary } };
}

/** The failed checks that a new title or description is meant to mend. */
export function checksToRepeat(
  work: Work,
  pr: Snapshot,
  { title, description, verdicts }: { title?: string; description?: string; verdicts: ItemVerdict[] },
): string[] {
  const isEdited = (title && title !== pr.title) || (description && !pr.body.includes(description));
  const declined = verdicts.filter(({ verdict }) => verdict !== 'fixed' && verdict !== 'acknowledged');
  return isEdited ? work.checks.map(({ id }) => id).filter((id) => !declined.some((one) => one.id === id)) : [];
}

/** A push starts every check again by itself. */
export function afterEdit(memory: Memory, now: number): Memory {
  const { change, recheck: checkIds = [] } = memory.outbox ?? {};
  return change || checkIds.length === 0 ? memory : withHead(memory, { edited: { at: now, checkIds } });
}
