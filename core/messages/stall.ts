// @replayed: runs inside workflows, so a change must keep old histories replaying.
// The question about a step that keeps failing.
import { formatDuration } from '../basics/duration.ts';
import { oneLine } from '../basics/text.ts';
import type { Question } from '../model/decision.ts';
import { otherCauses, type FailedStep, type Lane, type Stall } from '../model/stalls.ts';

const WHAT: Record<Lane, string> = {
  read: 'The pull request cannot be read.',
  work: 'The next step cannot be taken.',
  comment: 'The status comment cannot be written.',
};

const GITHUB_IS_DOWN = "See whether GitHub is up, and whether the worker's network reaches it.";

export const MENDS: Record<FailedStep['kind'], string> = {
  auth: 'Give the worker a token or App key that GitHub accepts.',
  forbidden: 'Grant the permission; "pr-shepherd doctor" lists those that are missing.',
  'not-found': 'See whether it still exists, and whether the token may see it.',
  invalid: 'GitHub will not take this request, so do this step by hand.',
  'rate-limit': "Find what else spends this credential's quota, or use another one.",
  transient: GITHUB_IS_DOWN,
  'too-heavy': GITHUB_IS_DOWN,
  stale: "See whether the branch and its repository still exist, and whether the worker's token may fetch them.",
  'usage-limit': "Raise the agent's usage limit, or give it another account.",
  'lost-worker': 'See whether workers are being killed, or are short of CPU or memory.',
  error: "The worker's log has the details.",
};

export function stallQuestion(lane: Lane, stall: Stall): Question {
  const { kind, cause, limitMs } = stall;
  const said = oneLine(cause, 1000).replace(/[^.!?]$/, '$&.');
  return {
    triggers: ['stall-timeout'],
    message: `Nothing has moved for ${formatDuration(limitMs)}. ${WHAT[lane]} ${said} ${MENDS[kind]} It keeps trying meanwhile.`,
    details: otherCauses(stall, cause).map((other) => ({ text: `It also met this: ${other}` })),
    offers: ['retry', 'stop'],
    subjects: [],
  };
}
