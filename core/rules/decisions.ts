// The shapes of decision that many rules share.
import type { Decision, Question } from '../model/decision.ts';
import { MINUTE, SECOND } from '../basics/duration.ts';
import { fingerprint } from '../basics/fingerprint.ts';
import { waitingSince, type Situation } from '../situation/situation.ts';

export function escalate(question: Question): Decision {
  return { action: 'escalate', reason: question.message, question };
}

/** Waits for an event. It counts as progress when the head or `progress` changes. */
export function waitFor({ pr }: Situation, reason: string, progress: unknown = reason): Decision & { waitKey: string } {
  return { action: 'wait', reason, waitKey: `wait:${fingerprint([pr.head.sha, progress])}`, mayStall: true };
}

/** Waits for something that no event announces, asking less often the longer it takes. */
export function pollFor(situation: Situation, reason: string): Decision {
  const wait = waitFor(situation, reason);
  const waitedMs = situation.now - waitingSince(situation, wait.waitKey);
  return { ...wait, wakeAt: situation.now + Math.min(Math.max(waitedMs, SECOND / 2), 5 * MINUTE) };
}
