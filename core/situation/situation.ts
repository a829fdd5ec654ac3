import { judgeChecks, type Checks } from '../ci/checks.ts';
import type { Policy } from '../model/decision.ts';
import { classifyFeedback, type Feedback } from '../review/feedback.ts';
import { newHeadMemory, type HeadMemory, type Memory } from '../model/memory.ts';
import { withOutsidersWithheld } from '../review/outsiders.ts';
import type { Settings } from '../model/settings.ts';
import type { Snapshot } from '../model/snapshot.ts';

/** The inputs of one decision, with what every rule would otherwise work out again. */
export interface Situation {
  pr: Snapshot;
  memory: Memory;
  head: HeadMemory;
  policy: Policy;
  settings: Settings;
  now: number;
  checks: Checks;
  feedback: Feedback[];
}

export function survey(snapshot: Snapshot, memory: Memory, policy: Policy, now: number): Situation {
  const { settings } = policy;
  const pr = withOutsidersWithheld(snapshot, memory, settings);
  const head = headMemory(pr, memory, policy, now);
  const checks = judgeChecks(pr, settings, {
    skipped: memory.skipped,
    wasDraft: head.wasDraft !== undefined,
    isInGrace: now < head.since + settings.checks.registrationGraceMs,
  });
  return { pr, memory, head, policy, settings, now, checks, feedback: classifyFeedback(pr, memory, policy, snapshot) };
}

function headMemory(pr: Snapshot, memory: Memory, { fixer }: Policy, now: number): HeadMemory {
  if (memory.head?.sha === pr.head.sha) return memory.head;
  // A caller looks only every few minutes, so a head that is new to it may be long past its cooldown.
  const sawItArrive = memory.head !== null && fixer !== 'caller';
  const head = newHeadMemory(pr.head.sha, sawItArrive ? now : Math.min(now, latestPossiblePush(pr)));
  return memory.head?.readyRequest ? { ...head, readyRequest: 'overtaken' } : head;
}

/** GitHub does not say when a commit was pushed, and a commit's own date can be anything. */
function latestPossiblePush({ updatedAt, head, suites }: Snapshot): number {
  const ciStartedAt =
    suites.length > 0 ? Math.max(head.committedAt, ...suites.map((suite) => suite.createdAt)) : Infinity;
  // Its times are rounded down to the second.
  return Math.min(updatedAt, ciStartedAt) + 999;
}

/** When the wait with this key began, which is now unless it is the one under way. */
export function waitingSince({ memory, now }: Situation, key: string): number {
  return memory.waiting?.key === key ? memory.waiting.since : now;
}

export function isSkipped({ memory }: Situation, subject: string): boolean {
  return memory.skipped.includes(subject);
}
