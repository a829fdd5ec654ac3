// What is remembered about CI, beyond its failures' findings and reruns.
import { oneLine } from '../basics/text.ts';
import { isGreen } from '../ci/checks.ts';
import type { Work } from '../model/decision.ts';
import type { ItemVerdict } from '../model/fix.ts';
import { withHead, type Memory, type Obstacle } from '../model/memory.ts';
import type { Situation } from '../situation/situation.ts';

const UNRELATED =
  /unrelated|not related|nothing to do with|not caused by|flak[ey]|transient|intermittent|infrastructure/i;

/** An agent changed nothing. A failure that it calls unrelated gets one rerun, and after that a person, not an agent. */
export function afterUnrelated(memory: Memory, { checks }: Work, verdicts: ItemVerdict[]): Memory {
  const disowned = checks.flatMap((check) => {
    const given = verdicts.find(({ id }) => id === check.id);
    return given && (given.verdict === 'not_relevant' || UNRELATED.test(given.note)) ? [{ ...given, ...check }] : [];
  });
  const obstacles = disowned
    .filter(({ verdict }) => verdict !== 'needs_human')
    .map(({ subject, note }): Obstacle => {
      const message = oneLine(note, 500) || 'It calls the failure unrelated.';
      return { trigger: 'needs-human', message, subject, skips: [] };
    });
  if (disowned.length === 0) return memory;
  const unrelated = {
    ...Object.fromEntries(disowned.map(({ subject, id }) => [subject, id])),
    ...memory.head?.unrelated,
  };
  return withHead({ ...memory, obstacles: [...memory.obstacles, ...obstacles] }, { unrelated });
}

/** What threw the head out of the merge queue has passed on a rerun, so it may be queued again. */
export function noticeQueueRecovery(memory: Memory, { pr, head, checks, now }: Situation): Memory {
  if (!pr.queueRemoval || !head.merge || !isGreen(checks)) return memory;
  const sentAt = head.merge.at;
  const recovered = checks.passed.flatMap(({ isFromQueue, subject }) => {
    const rerun = isFromQueue && head.reruns[subject];
    // The pass confirms a rerun whose answer was lost.
    const confirmed = rerun && { ...rerun, confirmedAt: rerun.confirmedAt ?? now };
    return confirmed && confirmed.confirmedAt > sentAt ? [[subject, confirmed] as const] : [];
  });
  if (recovered.length === 0) return memory;
  return withHead(memory, { merge: null, reruns: { ...head.reruns, ...Object.fromEntries(recovered) } });
}
