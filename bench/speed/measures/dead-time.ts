// The time that a pull request spends waiting for us, in real time and with every default.
import { SECOND } from '../../../core/basics/duration.ts';
import type { CiScript } from '../../../simulator/index.ts';
import { percentile } from '../../statistics.ts';
import { atMost, figure, type Figure } from '../harness/figure.ts';
import { followReadiness, handOver, sendWebhooks } from '../harness/fleet.ts';
import type { Lab } from '../harness/lab.ts';
import * as story from '../harness/stories.ts';
import { until } from '../harness/waiting.ts';

/** Short, so that it hides little of our own pauses. */
const CI_MS = 3 * SECOND;

type Span = [from: number, to: number];

export async function deadTime(lab: Lab, { samples = 3 } = {}): Promise<Figure[]> {
  await lab.service({ isPaced: true });
  // First, so that every call and Action so far is its own.
  const waitedMs = await ownWaiting(lab);
  const calls = lab.github.requests({ login: 'shepherd' }).filter(({ kind }) => kind === 'graphql' || kind === 'rest');
  const actions = await lab.actions();
  const starts: number[] = [];
  while (starts.length < samples) starts.push(await untilAgentStarts(lab, `acme/failing-${starts.length}`));
  const name = 'From the end of CI until the agent starts, p50';
  return [
    figure({ name, unit: 'ms', value: percentile(starts, 50) }, atMost(3 * SECOND)),
    figure({ name: 'Our own waiting in one whole life', unit: 'ms', value: waitedMs }, atMost(15 * SECOND)),
    figure({ name: 'API calls in that life, until ready', unit: 'calls', value: calls.length }),
    figure({ name: 'Actions in that life, until ready', unit: 'Actions', value: actions }),
  ];
}

async function untilAgentStarts(lab: Lab, name: string): Promise<number> {
  const repo = lab.github.createRepo(name, { requiredChecks: ['test'], ci: () => ({ test: 'running' }) });
  await sendWebhooks(lab, [repo]);
  const pr = repo.openPullRequest(story.BROKEN);
  await handOver(lab, [pr], 'request');
  await until('it has been read', async () => (await story.stateOf(lab, pr)).upToDate);
  const endedAt = Date.now();
  pr.setCheck('test', { conclusion: 'failure', log: story.FAILING_TEST });
  await until('the fix is pushed', () => pr.writes('push').length > 0);
  return (lab.agentRuns(pr.ref)[0]?.startedAt ?? NaN) - endedAt;
}

async function ownWaiting(lab: Lab): Promise<number> {
  const ciRuns: Span[] = [];
  const ci: CiScript = (commit) => {
    if (commit.number) ciRuns.push([Date.now(), Date.now() + CI_MS]);
    return story.unluckyCi(CI_MS)(commit);
  };
  const repo = lab.github.createRepo('acme/life', { requiredChecks: ['test'], ci });
  await sendWebhooks(lab, [repo]);
  const readyAt = followReadiness(lab);
  const openedAt = Date.now();
  const pr = repo.openPullRequest(story.BROKEN);
  story.remarkAfterFirstPush(repo, pr, CI_MS / 2);
  await handOver(lab, [pr], 'request');
  await until('it is marked ready', () => readyAt.has(pr.ref));
  if (!story.livedThroughStory(pr)) throw new Error('The pull request did not live through its story.');
  const agentRuns = lab.agentRuns(pr.ref).map(({ startedAt, endedAt }): Span => [startedAt, endedAt]);
  return uncovered([openedAt, readyAt.get(pr.ref) ?? NaN], [...ciRuns, ...agentRuns]);
}

function uncovered([from, to]: Span, spans: Span[]): number {
  let [ms, reached] = [0, from];
  for (const [start, end] of spans.toSorted(([a], [b]) => a - b)) {
    ms += Math.max(0, Math.min(start, to) - reached);
    reached = Math.max(reached, end);
  }
  return ms + Math.max(0, to - reached);
}
