// API calls for one whole life, in scaled time: a lost runner, a failing test, a review comment, and ready.
import { setTimeout as pause } from 'node:timers/promises';
import { MINUTE } from '../../../core/basics/duration.ts';
import type { RequestRecord } from '../../../simulator/index.ts';
import type { PullRequestState } from '../../../core/model/state.ts';
import { pullRequestWorkflowId } from '../../../workflows/contract.ts';
import { readOverRest } from '../baselines/rest-reader.ts';
import { groupBy, sum } from '../../statistics.ts';
import { atMost, atMostTimes, figure, type Figure } from '../harness/figure.ts';
import { handOver, refOf, sendWebhooks } from '../harness/fleet.ts';
import type { Lab } from '../harness/lab.ts';
import {
  BROKEN,
  livedThroughStory,
  remarkAfterFirstPush,
  scaledConfig,
  stateOf,
  unluckyCi,
} from '../harness/stories.ts';

const CI_MS = 10 * MINUTE;

type Purpose = 'sweeps' | 'snapshots' | 'other reads' | 'for logs and permissions' | 'writes';

export async function life(lab: Lab, { scale = 100 } = {}): Promise<Figure[]> {
  const { github } = lab;
  const files = scaledConfig(scale);
  const repo = github.createRepo('acme/life', { files, requiredChecks: ['test'], ci: unluckyCi(CI_MS / scale) });
  await sendWebhooks(lab, [repo]);
  const pr = repo.openPullRequest(BROKEN);
  remarkAfterFirstPush(repo, pr, CI_MS / scale / 2);

  await handOver(lab, [pr], 'request');
  const { client } = await lab.temporal();
  const workflow = client.workflow.getHandle<() => Promise<PullRequestState>>(pullRequestWorkflowId(refOf(lab, pr)));
  const ticks: number[] = [];
  let end: PullRequestState | undefined;
  void workflow.result().then((state) => (end = state), console.error);
  while (!end && ticks.length < 150) {
    const [calls] = await Promise.all([readOverRest(github, repo, pr), pause(MINUTE / scale)]);
    ticks.push(calls);
  }
  if (end?.outcome !== 'ready' || !livedThroughStory(pr))
    throw new Error(
      `The pull request did not live through its story: ${(end ?? (await stateOf(lab, pr))).timeline.map(({ text }) => text).join(' ')}`,
    );

  const calls = repo.requests({ login: 'shepherd' }).filter(({ kind }) => kind === 'graphql' || kind === 'rest');
  return compare(calls, ticks);
}

function compare(calls: RequestRecord[], ticks: number[]): Figure[] {
  const groups = groupBy(calls, purposeOf);
  const countOf = (purpose: Purpose): number => calls.filter((call) => purposeOf(call) === purpose).length;
  // A poller has to read the same logs and make the same writes.
  const work = countOf('for logs and permissions') + countOf('writes');
  const baseline = { name: 'REST every 60 s', value: sum(ticks) + work };
  const slower = { name: 'REST every 4 min', value: sum(ticks.filter((_, index) => index % 4 === 0)) + work };
  const name = 'API calls for one whole life, scaled time';
  const all = { name, unit: 'calls', value: calls.length } as const;
  const own = { ...all, name: "The same, less the repository's sweeps", value: calls.length - countOf('sweeps') };
  const profile = `${groups.map(([purpose, group]) => `${group.length} ${purpose}`).join(', ')}, in ${ticks.length} minutes.`;
  return [
    figure({ ...all, baseline, profile }, atMostTimes(0.1)),
    figure({ ...all, baseline: slower }, atMost(50)),
    figure({ ...own, baseline }),
  ];
}

function purposeOf({ operation, isWrite }: RequestRecord): Purpose {
  if (isWrite) return 'writes';
  if (operation === 'Sweep') return 'sweeps';
  if (operation === 'Snapshot') return 'snapshots';
  return /CheckOutput|jobs|permission/.test(operation) ? 'for logs and permissions' : 'other reads';
}
