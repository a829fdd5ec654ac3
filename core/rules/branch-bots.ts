// Dependabot and Renovate give up a branch that anybody else pushes to, so they are asked to bring in the base.
import type { Decision } from '../model/decision.ts';
import type { Snapshot } from '../model/snapshot.ts';
import type { Situation } from '../situation/situation.ts';
import { waitFor } from './decisions.ts';

export type BranchBot = 'Dependabot' | 'Renovate';

/** In Renovate's description, whichever account it runs as. */
export const REBASE_CHECKBOX = /- \[([ xX])\] <!-- rebase-check -->/;

export function branchBotOf({ author, body, head }: Snapshot): BranchBot | null {
  if (head.isFork) return null;
  if (author?.isBot && author.login === 'dependabot') return 'Dependabot';
  const isAutomatic = author?.isBot || /renovate/i.test(`${author?.login} ${head.name}`);
  return isAutomatic && REBASE_CHECKBOX.test(body) ? 'Renovate' : null;
}

/** Null when no bot looks after the branch, or none does any more. */
export function askBranchBot(situation: Situation, why: string, subjects: string[] = []): Decision | null {
  const bot = branchBotOf(situation.pr);
  if (!bot || situation.head.botRequest?.outcome === 'abandoned') return null;
  return { action: 'rebase', reason: `${why} Asking ${bot} to rebase it.`, effect: { kind: 'ask-bot', subjects } };
}

/** The bot's push ends the wait. Nothing is fixed meanwhile, since that push would overwrite the fix. */
export function awaitBranchBot(situation: Situation): Decision | null {
  const { pr, head, memory } = situation;
  if (head.botRequest?.outcome !== 'sent') return null;
  const wait = waitFor(situation, `Waiting for ${branchBotOf(pr) ?? 'the bot'} to rebase the branch.`);
  // After `retry` it is asked again.
  return head.botRequest.round === memory.round || memory.skipped.includes(wait.waitKey) ? wait : null;
}
