import { decide } from './decide.ts';
import type { Decision, Escalation, Policy } from './model/decision.ts';
import { fingerprint } from './basics/fingerprint.ts';
import { withHead, type Memory } from './model/memory.ts';
import { observe } from './observe.ts';
import { readySince } from './rules/ready.ts';
import type { Situation } from './situation/situation.ts';
import type { Snapshot } from './model/snapshot.ts';

export interface Assessment {
  decision: Decision;
  /** With the memory to keep for the next read. */
  situation: Situation;
}

/** One read's worth of thinking: learn from the snapshot, decide, and remember the decision. */
export function assess(snapshot: Snapshot, remembered: Memory, policy: Policy, now: number): Assessment {
  const observed = observe(snapshot, remembered, policy, now);
  const decision = decide(observed);
  const memory = isAside(observed, decision)
    ? observed.memory
    : startClocks({ ...observed.memory, escalation: escalationOf(observed, decision) }, observed, decision);
  return { decision, situation: { ...observed, memory, head: memory.head ?? observed.head } };
}

/** Reading a log or tidying up settles nothing, so a question stays open meanwhile and is not asked anew. */
function isAside({ pr, memory }: Situation, { effect }: Decision): boolean {
  return memory.escalation?.headSha === pr.head.sha && (effect?.kind === 'diagnose' || effect?.kind === 'tidy');
}

function escalationOf({ pr, memory, now }: Situation, { question }: Decision): Escalation | null {
  if (!question) return null;
  const { escalation: open, round } = memory;
  const headSha = pr.head.sha;
  // One more failing check is the same question, and nobody is called again for it.
  const isSame =
    open?.headSha === headSha &&
    (open.heldSha ?? question.heldSha) === question.heldSha &&
    open.triggers.join() === question.triggers.join();
  // What was written while the question stood may not have been read by whoever answers it.
  if (isSame) return { ...open, ...question, heldTexts: open.heldTexts ?? question.heldTexts };
  return { ...question, id: fingerprint([question.triggers, question.subjects, headSha, round]), since: now, headSha };
}

function startClocks(memory: Memory, before: Situation, { waitKey, ready, keepsReadyDelay }: Decision): Memory {
  const { head, now } = before;
  const waiting = waitKey ? (memory.waiting?.key === waitKey ? memory.waiting : { key: waitKey, since: now }) : null;
  // Time spent waiting for a person, or as good as done, does not count towards expiry.
  const isRenewed = (before.memory.escalation !== null && !memory.escalation) || (head.readySince !== null && !ready);
  return withHead(
    { ...memory, waiting, renewedAt: isRenewed ? now : memory.renewedAt, attempts: ready ? {} : memory.attempts },
    { readySince: ready ? readySince(before) : keepsReadyDelay ? head.readySince : null },
  );
}
