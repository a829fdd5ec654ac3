// What the measures that follow a pull request's life have in common.
import { DEFAULT_SETTINGS } from '../../../config/defaults.ts';
import { MINUTE, SECOND } from '../../../core/basics/duration.ts';
import type { PullRequestState } from '../../../core/model/state.ts';
import type { CiScript, SimulatedPullRequest, SimulatedRepo } from '../../../simulator/index.ts';
import { pullRequestWorkflowId, stateQuery } from '../../../workflows/contract.ts';
import { refOf } from './fleet.ts';
import type { Lab } from './lab.ts';

export const LOST_RUNNER = '##[error]The runner has received a shutdown signal.';
export const FAILING_TEST = 'FAIL price.test.js\n  ● total › adds tax\n##[error]Process completed with exit code 1.';
export const BROKEN = { draft: true, files: { 'price.js': 'broken\n', 'name.js': 'poor\n' } };

/** Loses its runner once, and then fails until the price is mended. */
export function unluckyCi(durationMs: number): CiScript {
  return ({ files, attempt }) => {
    const log = attempt === 1 ? LOST_RUNNER : FAILING_TEST;
    return { test: files['price.js'] === 'broken\n' ? { conclusion: 'failure', log, durationMs } : { durationMs } };
  };
}

export function remarkAfterFirstPush(repo: SimulatedRepo, pr: SimulatedPullRequest, afterMs: number): void {
  const stopListening = repo.onWrite(({ kind }) => {
    if (kind !== 'push') return;
    stopListening();
    setTimeout(() => pr.reviewComment({ path: 'name.js', line: 1, body: 'Please rename this.' }), afterMs);
  });
}

export function livedThroughStory(pr: SimulatedPullRequest): boolean {
  const story = ['rerun-failed-jobs', 'push', 'resolveReviewThread', 'markPullRequestReadyForReview'];
  return story.every((kind) => pr.writes(kind).length > 0);
}

/** A repository's config file, with every default time `scale` times shorter. */
export function scaledConfig(scale: number, more: object = {}): Record<string, string> {
  const { watch, iterate, agent } = DEFAULT_SETTINGS;
  const scaled = (ms: number): string => `${Math.round(ms / scale)}ms`;
  const config = {
    watch: {
      interval: scaled(watch.intervalMs),
      pollInterval: scaled(watch.pollIntervalMs),
      readyDelayMinutes: watch.readyDelayMs / scale / MINUTE,
    },
    iterate: { cooldownSeconds: iterate.cooldownMs / scale / SECOND },
    agent: { debounce: scaled(agent.debounceMs) },
  };
  return { '.pr-shepherdrc.yml': JSON.stringify({ ...config, ...more }) };
}

export async function stateOf(lab: Lab, pr: SimulatedPullRequest): Promise<PullRequestState> {
  const { client } = await lab.temporal();
  return client.workflow.getHandle(pullRequestWorkflowId(refOf(lab, pr))).query(stateQuery);
}
