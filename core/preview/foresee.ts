// What the rules would do with a pull request that was handed over just now, looking past what only takes time.
import { decide } from '../decide.ts';
import type { Decision, Policy } from '../model/decision.ts';
import { newMemory, withHead, type HeadMemory } from '../model/memory.ts';
import type { Snapshot } from '../model/snapshot.ts';
import { observe } from '../observe.ts';
import type { Feedback } from '../review/feedback.ts';
import { tidyUp } from '../rules/work.ts';
import type { Situation } from '../situation/situation.ts';

/** All that a preview rests on. It is plain JSON. */
export interface Sighting {
  snapshot: Snapshot;
  /** What was made of the comments, and of the failed jobs' logs. A saved preview has neither text. */
  feedback: Feedback[];
  findings: HeadMemory['findings'];
  policy: Policy;
  now: number;
}

export type ForeseenStep = Pick<Decision, 'action' | 'reason'>;

const NO_AGENT = 'No agent is configured, so it would ask a person to.';

export function foresee(sighting: Sighting): ForeseenStep {
  const situation = situationOf(sighting);
  const tidied = { ...situation, memory: { ...situation.memory, tidied: situation.feedback.map(({ id }) => id) } };
  const decision = decide(tidied);
  const { action, reason } = fixThatLacksAgent(tidied, decision) ?? decision;
  const chore = action === 'cancel' ? null : tidyUp(situation);
  return { action, reason: chore ? `${reason} Before that: ${chore.reason}` : reason };
}

/** Whoever tries a preview has often named no agent yet, and still wants to know which code needs changing. */
function fixThatLacksAgent(situation: Situation, decision: Decision): ForeseenStep | null {
  if (situation.policy.fixer !== 'none' || decision.action === 'fix_code') return null;
  const { action, reason } = decide({ ...situation, policy: { ...situation.policy, fixer: 'agent' } });
  return action === 'fix_code' ? { action, reason: `${reason} ${NO_AGENT}` } : null;
}

function situationOf({ snapshot, feedback, findings, policy, now }: Sighting): Situation {
  const hurried = withoutPauses(policy);
  const { memory } = observe(snapshot, newMemory(now), hurried, now);
  return { ...observe(snapshot, withHead(memory, { findings }), hurried, now), feedback };
}

/** "It would wait a little" is not what anybody is asking. */
function withoutPauses(policy: Policy): Policy {
  const { iterate, agent, watch, actions } = policy.settings;
  const settings = {
    ...policy.settings,
    iterate: { ...iterate, cooldownMs: 0 },
    agent: { ...agent, debounceMs: 0 },
    // The ready delay hides nothing, unless a merge follows it.
    watch: actions.autoMerge === 'off' ? watch : { ...watch, readyDelayMs: 0 },
  };
  return { ...policy, settings };
}
