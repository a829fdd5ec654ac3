// The effects that move the branch.
import { houseRulesOf } from '../../../core/change/house/rules.ts';
import type { Effect } from '../../../core/model/decision.ts';
import { withHead } from '../../../core/model/memory.ts';
import {
  afterOwnCommit,
  afterPush,
  countAttempts,
  withObstacle,
  withTried,
} from '../../../core/remember/after-effect.ts';
import { withOutbox } from '../../../core/remember/outbox.ts';
import type { Situation } from '../../../core/situation/situation.ts';
import { count, list, shortSha } from '../../../core/basics/text.ts';
import { createCommit, editPullRequest, mutateOrThrow } from '../../../github/pull-request/writes.ts';
import { readHabits, type Habits } from '../../../github/repository/habits.ts';
import type { Branch, Git, MakeCommit, Update } from '../../git/index.ts';
import { cancelRuns, doomedRuns } from './cancel-runs.ts';
import { describeChange } from './deliver.ts';
import type { Done, Step } from './step.ts';

const TITLE_CHECK = /title|semantic|conventional|commitlint|\bPR\b|pull.request/i;

export type GitStep = Step & { signal: AbortSignal };

/** With what it takes to write commits on it. */
export async function branchOf(step: Step): Promise<Branch> {
  const { pr, settings } = step.situation;
  const { formerHeads, ...habits } = await habitsOf(step);
  return { ...(await whereToPush(step)), formerHeads, rules: houseRulesOf(pr, habits, settings) };
}

/** Our own fixes teach us nothing, so one read serves until the base moves or someone else pushes. */
function habitsOf({ situation: { pr, memory }, client, signal, recentHabits }: Step): Promise<Habits> {
  const load = (): Promise<Habits> => readHabits(client, pr, { signal });
  const ours = new Set(memory.fixes?.map(({ sha }) => sha));
  const theirs = [...pr.head.recentShas, pr.head.sha].findLast((sha) => !ours.has(sha));
  return recentHabits?.get([pr.id, pr.base.sha, theirs, pr.head.forcePushedAt].join(' '), load) ?? load();
}

async function whereToPush({ situation: { pr }, client }: Step): Promise<Branch> {
  if (!pr.head.repository) throw new Error('The repository of the branch was deleted.');
  return {
    baseUrl: pr.repository.url,
    headUrl: pr.head.repository.url,
    number: pr.ref.number,
    name: pr.head.name,
    headSha: pr.head.sha,
    baseName: pr.base.name,
    token: await client.token(),
    committer: (await client.identity()).committer,
  };
}

export function updateOf({ pr, settings }: Situation): Update {
  return { method: settings.actions.updateBranch, dropThrough: pr.stack.dropThrough };
}

export async function pushOutbox(step: GitStep, git: Git): Promise<Done> {
  const { pr, memory } = step.situation;
  const { outbox } = memory;
  if (!outbox?.change) return { memory, idle: 'stale' };
  // The runs that the push starts are given the title as it is then.
  if (outbox.title && isTitleRejected(step.situation))
    await describeChange(step, { ...outbox, change: null, description: null }, []);
  const result = await git.pushChange(await whereToPush(step), outbox.change, step.signal, commitMaker(step));
  if (result.outcome === 'stale') {
    const isLost = outbox.change.viaApi && pr.head.sha !== outbox.fromSha;
    return { memory: isLost ? { ...countAttempts(memory, outbox.subjects, -1), outbox: null } : memory, idle: 'stale' };
  }
  if (result.outcome === 'refused') {
    return { memory: withObstacle(memory, 'write-refused', `The push was refused. ${result.reason}`, outbox.subjects) };
  }
  const note = `Pushed ${shortSha(result.sha)}: ${outbox.summary}${await cancelDoomedRuns(step)}`;
  const landed = { ...outbox, change: { ...outbox.change, toSha: result.sha } };
  return { memory: afterPush({ ...memory, outbox: landed }, pr, Date.now()), note };
}

/** Any other new title describes the fix, and so waits until that has landed. */
function isTitleRejected({ checks, head }: Situation): boolean {
  return checks.failing.some(({ id, name, summary, run }) =>
    TITLE_CHECK.test([name, run?.workflowName, summary, head.findings[id]?.reason].join('\n')),
  );
}

function commitMaker({ situation: { pr }, client, signal }: Step): MakeCommit {
  const branch = { repo: pr.head.repository ?? pr.ref, branch: pr.head.name };
  return async (commit) => (await createCommit(client, { ...branch, ...commit }, { signal })).sha;
}

export async function addEmptyCommit(step: GitStep, git: Git, subjects: string[]): Promise<Done> {
  const { memory } = step.situation;
  const text = 'Run the checks again after an edit';
  const result = await git.proposeEmptyCommit(await branchOf(step), text, step.signal);
  if (result.outcome === 'stale') return { memory, idle: 'stale' };
  if (result.outcome === 'refused') return { memory: withObstacle(memory, 'write-refused', result.reason, subjects) };
  return { memory: withOutbox(memory, result.change, text, subjects) };
}

export async function changeBase({ situation: { pr, memory }, client, signal }: Step, base: string): Promise<Done> {
  await mutateOrThrow(client, editPullRequest(pr.id, { base }), { signal });
  const note = `Changed the base from ${pr.base.name} to ${base}.`;
  // What git said about the old base says nothing about the new one.
  return { memory: withTried(withHead(memory, { update: null }), { text: note }), note };
}

export async function bringInBase(
  step: GitStep,
  git: Git,
  { baseSha, subjects }: Extract<Effect, { kind: 'update-branch' }>,
): Promise<Done> {
  const { pr, memory } = step.situation;
  const result = await git.updateBranch(await branchOf(step), updateOf(step.situation), step.signal);
  switch (result.outcome) {
    case 'stale':
      return { memory, idle: 'stale' };
    case 'refused':
      return { memory: withObstacle(memory, 'write-refused', `Updating the branch was refused. ${result.reason}`) };
    case 'proposed':
      return {
        memory: withOutbox(countAttempts(memory, subjects), result.change, `Bring in ${pr.base.name}`, subjects),
      };
    case 'up-to-date':
      return { memory: withHead(memory, { update: { baseSha, result: 'up-to-date' } }), idle: 'no-op' };
    case 'conflict': {
      const note = `${pr.base.name} conflicts in ${list(result.paths)}.`;
      return { memory: withHead(memory, { update: { baseSha, result: 'conflict' } }), idle: 'no-op', note };
    }
    case 'pushed': {
      const text = `Brought in ${pr.base.name} as ${shortSha(result.sha)}.`;
      const moved = afterOwnCommit(countAttempts(memory, subjects), pr.head.sha, result.sha);
      return {
        memory: withTried(moved, { text, url: `${pr.url}/commits/${result.sha}` }),
        note: text + (await cancelDoomedRuns(step)),
      };
    }
  }
}

/** Only once the push has landed: one that is held or refused would leave the head with cancelled checks. */
async function cancelDoomedRuns(step: Step): Promise<string> {
  const cancelled = await cancelRuns(step, doomedRuns(step.situation));
  return cancelled.length > 0 ? ` (cancelled ${count(cancelled.length, 'run')} on the old head)` : '';
}
