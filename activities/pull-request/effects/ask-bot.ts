// Asks Dependabot or Renovate to rebase its branch. The request shows on GitHub, so one whose answer was lost is not repeated.
import { isOurCommit, type LoggedCommit } from '../../../core/change/house/rules.ts';
import { withHead } from '../../../core/model/memory.ts';
import { countAttempts, withTried } from '../../../core/remember/after-effect.ts';
import { marker, markerValues } from '../../../core/review/markers.ts';
import { branchBotOf, REBASE_CHECKBOX } from '../../../core/rules/branch-bots.ts';
import { readHead } from '../../../github/pull-request/lookup.ts';
import * as write from '../../../github/pull-request/writes.ts';
import { readHabits } from '../../../github/repository/habits.ts';
import type { Done, Step } from './step.ts';

export async function askBot(step: Step, subjects: string[]): Promise<Done> {
  const { pr, memory } = step.situation;
  const { round } = memory;
  const bot = branchBotOf(pr);
  const { branch } = await readHabits(step.client, pr, { signal: step.signal });
  // Dependabot would refuse, and Renovate would throw the other commits away.
  const isBots = (commit: LoggedCommit): boolean =>
    !isOurCommit(commit) &&
    [bot, pr.author?.login].some((name) => name && commit.author.toLowerCase().includes(name.toLowerCase()));
  if (!branch.every(isBots)) {
    const note = `Others have committed to the branch, so ${bot} no longer looks after it.`;
    return { memory: withHead(memory, { botRequest: { outcome: 'abandoned', round } }), idle: 'no-op', note };
  }
  if (bot === 'Dependabot') await commentOnce(step);
  else if (!(await tickCheckbox(step))) return { memory, idle: 'stale' };
  const note = `Asked ${bot} to rebase the branch.`;
  const asked = withHead(countAttempts(memory, subjects), { botRequest: { outcome: 'sent', round } });
  return { memory: withTried(asked, { text: note }), note };
}

async function commentOnce({ situation: { pr, memory }, client, signal }: Step): Promise<void> {
  const request = `${pr.head.sha}.${memory.round}`;
  if (pr.comments.some((comment) => markerValues(comment, pr.viewer, 'rebase').includes(request))) return;
  const body = `@dependabot rebase\n\n${marker('rebase', request)}`;
  await write.mutateOrThrow(client, write.comment(pr.id, body), { signal });
}

/** False when the branch has moved. The description is read again, since the edit has no precondition. */
async function tickCheckbox({ situation: { pr }, client, signal }: Step): Promise<boolean> {
  const now = await readHead(client, pr.ref, { signal });
  if (now.headSha !== pr.head.sha) return false;
  const body = now.body.replace(REBASE_CHECKBOX, (box) => box.replace('[ ]', '[x]'));
  if (body !== now.body) await write.mutateOrThrow(client, write.editPullRequest(pr.id, { body }), { signal });
  return true;
}
