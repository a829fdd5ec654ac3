// @replayed: runs inside workflows, so a change must keep old histories replaying.
import type { Effect } from '../model/decision.ts';
import { withHead, type Memory } from '../model/memory.ts';

/** Recorded before the request goes out, so that a write whose answer is lost still counts. */
export function beforeEffect(memory: Memory, effect: Effect, now: number): Memory {
  if (effect.kind === 'mark-ready') return withHead(memory, { readyRequest: 'sent' });
  if (effect.kind === 'merge') {
    const sends = (memory.head?.merge?.sends ?? 0) + 1;
    return withHead(memory, { merge: { sends, at: now, accepted: false, baseSha: effect.baseSha } });
  }
  if (effect.kind !== 'rerun') return memory;
  const reruns = { ...memory.head?.reruns };
  for (const { id, subject } of effect.runs.flatMap(({ checks }) => checks)) {
    const last = memory.head?.reruns[subject];
    const isRepeat = last?.checkId === id && last.confirmedAt === null;
    reruns[subject] = { count: (last?.count ?? 0) + (isRepeat ? 0 : 1), checkId: id, confirmedAt: null };
  }
  return withHead(memory, { reruns });
}
