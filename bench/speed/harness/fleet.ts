// Drafts that wait for their last check, and the two ways in which they are watched.
import { setTimeout as pause } from 'node:timers/promises';
import type { Enrolment } from '../../../core/model/decision.ts';
import { MINUTE, SECOND } from '../../../core/basics/duration.ts';
import { githubHost } from '../../../core/api/endpoints.ts';
import type { PullRequestRef } from '../../../core/model/refs.ts';
import type { RequestRecord, SimulatedPullRequest, SimulatedRepo } from '../../../simulator/index.ts';
import { PULL_REQUEST_WORKFLOW, pullRequestStart } from '../../../workflows/contract.ts';
import { WEBHOOK_SECRET, type Lab } from './lab.ts';
import { inParallel, until } from './waiting.ts';

const PER_REPOSITORY = 100;
const STARTS_AT_ONCE = 10;
/** Only shortens the set-up: once webhooks arrive, the sweep runs at `watch.interval`. */
const QUICK_FIRST_SWEEP = { watch: { pollInterval: '2s' } };

export interface Fleet {
  repos: SimulatedRepo[];
  prs: SimulatedPullRequest[];
}

/** In repositories of a hundred, with `config` as their own file. The commits are past the cooldown. */
export function openDrafts({ github }: Lab, name: string, count: number, config: object = QUICK_FIRST_SWEEP): Fleet {
  const repos = Array.from({ length: Math.ceil(count / PER_REPOSITORY) }, (_, index) =>
    github.createRepo(`acme/${name}-${index + 1}`, {
      files: { '.pr-shepherdrc.yml': JSON.stringify(config) },
      requiredChecks: ['test'],
      ci: () => ({ lint: 'success', build: 'success', test: 'running' }),
    }),
  );
  const prs = repos.flatMap((repo, index) =>
    repo.openPullRequests(Math.min(PER_REPOSITORY, count - index * PER_REPOSITORY), () => ({
      draft: true,
      ageMs: 5 * MINUTE,
    })),
  );
  return { repos, prs };
}

export function passLastCheck(pr: SimulatedPullRequest): void {
  pr.setCheck('test', 'success');
}

export function refOf({ github }: Lab, pr: SimulatedPullRequest): PullRequestRef {
  const [owner = '', name = ''] = pr.ref.split(/[/#]/);
  return { host: githubHost(github.env()), owner, name, number: pr.number };
}

export async function handOver(lab: Lab, prs: SimulatedPullRequest[], enrolment: Enrolment): Promise<void> {
  await lab.service();
  const { client } = await lab.temporal();
  await inParallel(prs, STARTS_AT_ONCE, (pr) =>
    client.workflow.start(PULL_REQUEST_WORKFLOW, pullRequestStart({ ref: refOf(lab, pr), enrolment })),
  );
}

/** Resolves when all are at rest: each has been read, and then seen by a sweep. */
export async function watchByPolling(lab: Lab, { repos, prs }: Fleet, enrolment: Enrolment = 'request'): Promise<void> {
  await handOver(lab, prs, enrolment);
  await untilRead(lab, prs, 'Snapshot');
  // The first may have begun before the last pull request was tracked.
  const since = Date.now();
  const isSwept = (repo: SimulatedRepo): boolean =>
    repo.requests({ operation: 'Sweep' }).filter(({ at }) => at > since).length > 1;
  for (const repo of repos) await until('every repository has been swept', () => isSwept(repo));
}

export async function sendWebhooks(lab: Lab, repos: SimulatedRepo[]): Promise<void> {
  const { url } = await lab.service();
  for (const repo of repos) repo.addWebhook({ url: `${url}/webhooks`, secret: WEBHOOK_SECRET });
  await lab.github.delivered();
}

export async function watchWithWebhooks(lab: Lab, fleet: Fleet): Promise<void> {
  await watchByPolling(lab, fleet);
  await sendWebhooks(lab, fleet.repos);
  await untilQuiet(lab, SECOND / 2);
}

/** The floor is sent one webhook for a check. The product is sent all four, as from GitHub. */
export async function watchWithFloor(lab: Lab, { repos, prs }: Fleet): Promise<void> {
  const [{ url }, { client }] = await Promise.all([lab.floor(), lab.temporal()]);
  await inParallel(prs, STARTS_AT_ONCE, (pr) =>
    client.workflow.start('floorWorkflow', { workflowId: pr.ref, taskQueue: 'floor', args: [refOf(lab, pr)] }),
  );
  await untilRead(lab, prs, 'Floor');
  for (const repo of repos) repo.addWebhook({ url, events: ['check_run'] });
  await lab.github.delivered();
  await untilQuiet(lab, SECOND / 2);
}

async function untilRead({ github }: Lab, prs: SimulatedPullRequest[], operation: string): Promise<void> {
  const read = new Set<string>();
  const subjectOf = ({ repos, variables }: RequestRecord): string => `${repos[0]}#${Number(variables['number'])}`;
  let counted = 0;
  await until(`${prs.length} pull requests have been read`, () => {
    const fresh = github.requests().slice(counted);
    counted += fresh.length;
    for (const subject of fresh.filter((request) => request.operation === operation).map(subjectOf)) read.add(subject);
    return prs.every(({ ref }) => read.has(ref));
  });
}

/** Until GitHub has had no request but sweeps for `quietMs`. */
export async function untilQuiet({ github }: Lab, quietMs: number): Promise<void> {
  const latest = (): unknown => github.requests().findLast(({ operation }) => operation !== 'Sweep');
  for (let seen: unknown; seen !== latest(); await pause(quietMs)) seen = latest();
}

/** When each draft was marked ready while it was green, by its `ref`. It fills as they are. */
export function followReadiness({ github }: Lab): Map<string, number> {
  const readyAt = new Map<string, number>();
  github.onWrite(({ kind, repo, number, green, at }) => {
    if (kind === 'markPullRequestReadyForReview' && green) readyAt.set(`${repo}#${number}`, at);
  });
  return readyAt;
}
