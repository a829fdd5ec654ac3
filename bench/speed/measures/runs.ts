// The CI runs and agent runs that pull requests cost, in scaled time.
import { setTimeout as pause } from 'node:timers/promises';
import { SECOND } from '../../../core/basics/duration.ts';
import type { CiScript, RepoOptions, SimulatedRepo } from '../../../simulator/index.ts';
import { sum } from '../../statistics.ts';
import { atMost, figure, type Figure } from '../harness/figure.ts';
import { handOver, sendWebhooks, untilQuiet } from '../harness/fleet.ts';
import type { Lab } from '../harness/lab.ts';
import { BROKEN, FAILING_TEST, LOST_RUNNER, scaledConfig, stateOf } from '../harness/stories.ts';
import { until } from '../harness/waiting.ts';

const SCALE = 200;
const failure = (log: string) => ({ conclusion: 'failure', log }) as const;
const ended = (...lines: string[]): string => [...lines, '##[error]Process completed with exit code 1.'].join('\n');

/** Counts the runs on pull requests, reruns included. */
function counted(script: CiScript): { ci: CiScript; count: () => number } {
  let count = 0;
  return { ci: (commit) => ((count += commit.number ? 1 : 0), script(commit)), count: () => count };
}

export async function busy(lab: Lab, { moves = 4 } = {}): Promise<Figure[]> {
  const { ci, count } = counted(() => ({ test: 'success' }));
  const files = scaledConfig(SCALE, { actions: { autoMerge: 'squash' } });
  const repo = lab.github.createRepo('acme/busy', {
    files,
    ci,
    requiredChecks: ['test'],
    requiredApprovals: 1,
    strict: true,
  });
  await sendWebhooks(lab, [repo]);
  const pr = repo.openPullRequest();
  await handOver(lab, [pr], 'request');
  async function untilSettled(): Promise<void> {
    await until('it is ready', async () => (await stateOf(lab, pr)).phase === 'ready');
    await untilQuiet(lab, SECOND);
    await until('it is still ready', async () => (await stateOf(lab, pr)).phase === 'ready');
  }
  await untilSettled();
  for (let move = 0; move < moves; move++) {
    repo.pushToBase({ files: { [`other-${move}.js`]: 'new\n' } });
    const movedAt = Date.now();
    await until('it has been read', () => repo.requests({ operation: 'Snapshot' }).some(({ at }) => at > movedAt));
    await untilSettled();
  }
  pr.review({ state: 'APPROVED' });
  await until('it is merged', () => pr.state === 'MERGED');
  const when = `while a base that must be current moves ${moves} times, up to the merge`;
  return [
    figure({ name: `Pushes ${when}`, unit: 'pushes', value: pr.writes('push').length }, atMost(1)),
    figure({ name: 'CI runs that they cause', unit: 'runs', value: count() - 1 }, atMost(1)),
  ];
}

interface Story extends RepoOptions {
  ci: CiScript;
  /** What happens once the failure has been seen. */
  later?: (repo: SimulatedRepo) => void;
}

const whileBroken =
  (jobs: ReturnType<CiScript>): CiScript =>
  ({ files }) =>
    files['price.js'] === 'broken\n' ? jobs : { test: 'success' };
const atFirst =
  (jobs: ReturnType<CiScript>): CiScript =>
  ({ files, attempt }) =>
    files['price.js'] === 'broken\n' && attempt === 1 ? jobs : { test: 'success' };

const GATE = `name: CI
on: pull_request
jobs:
  test: { runs-on: linux, steps: [{ run: npm test }] }
  all-green:
    needs: test
    if: always()
    runs-on: linux
    steps: [{ if: "contains(needs.*.result, 'failure')", run: exit 1 }]
`;

const ALLOWED = `name: CI
on: pull_request
jobs:
  test: { runs-on: linux, steps: [{ run: npm test }] }
  nightly: { runs-on: linux, continue-on-error: true, steps: [{ run: npm test }] }
`;

const STORIES: Record<string, Story> = {
  'a failing test': { ci: whileBroken({ test: failure(FAILING_TEST) }) },
  'a type error': { ci: whileBroken({ test: failure(ended("price.ts(1,1): error TS2304: Cannot find name 'tax'.")) }) },
  'a lost runner': { ci: atFirst({ test: failure(LOST_RUNNER) }) },
  'a registry that is down': {
    ci: atFirst({ test: failure(ended('npm error code E503', 'npm error 503 Service Unavailable - GET /left-pad')) }),
  },
  'a lost runner behind a gate job': {
    files: { '.github/workflows/ci.yml': GATE },
    ci: ({ files, attempt }) =>
      files['price.js'] === 'broken\n' && attempt === 1
        ? {
            test: failure(LOST_RUNNER),
            'all-green': { ...failure(ended('##[group]Run exit 1', '##[endgroup]')), needs: ['test'] },
          }
        : { test: 'success', 'all-green': 'success' },
  },
  'a matrix that fails fast': {
    ci: whileBroken({ 'test (20)': failure(FAILING_TEST), 'test (22)': 'cancelled', 'test (24)': 'cancelled' }),
  },
  'a job that is allowed to fail': {
    files: { '.github/workflows/ci.yml': ALLOWED },
    ci: ({ number }) => ({
      test: 'success',
      nightly: number ? { ...failure(FAILING_TEST), continueOnError: true } : 'success',
    }),
  },
  'a base that is broken, then mended': {
    requiredChecks: ['test'],
    ci: ({ files }) => ({ test: files['mend.js'] ? 'success' : failure(FAILING_TEST) }),
    later: (repo) => repo.pushToBase({ files: { 'mend.js': 'new\n' } }),
  },
};

export async function mix(lab: Lab): Promise<Figure[]> {
  const lives = await Promise.all(Object.entries(STORIES).map(([name, story], index) => live(lab, name, story, index)));
  const profile = (of: 'ci' | 'agent'): string => `${lives.map((one) => `${one[of]} for ${one.name}`).join(', ')}.`;
  const total = (what: string, of: 'ci' | 'agent'): Figure =>
    figure({
      name: `${what} for ${lives.length} ordinary failures`,
      unit: 'runs',
      value: sum(lives.map((one) => one[of])),
      profile: profile(of),
    });
  const asked = lives.filter(({ isReady }) => !isReady).length;
  return [
    total('CI runs', 'ci'),
    total('Agent runs', 'agent'),
    figure({ name: 'Those that ended in a question', unit: 'PRs', value: asked }),
  ];
}

async function live(
  lab: Lab,
  name: string,
  { later, files, ...options }: Story,
  index: number,
): Promise<{ name: string; ci: number; agent: number; isReady: boolean }> {
  const { ci, count } = counted(options.ci);
  const repo = lab.github.createRepo(`acme/mix-${index}`, {
    ...options,
    ci,
    files: { ...files, ...scaledConfig(SCALE) },
  });
  await sendWebhooks(lab, [repo]);
  // A repository's first commit has no CI.
  repo.pushToBase({ files: { 'other.js': 'new\n' } });
  const pr = repo.openPullRequest(BROKEN);
  await handOver(lab, [pr], 'request');
  if (later) {
    await until('the failure has been seen', async () =>
      /fails on|Fixing/.test(JSON.stringify((await stateOf(lab, pr)).timeline)),
    );
    later(repo);
  }
  await until(`the story of ${name} is over`, async () => {
    await pause(SECOND / 2);
    return !pr.isDraft || (await stateOf(lab, pr)).escalation !== null;
  });
  return { name, ci: count(), agent: lab.agentRuns(pr.ref).length, isReady: !pr.isDraft };
}
