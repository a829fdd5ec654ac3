// CI set-ups in which the checks, each taken alone, say the wrong thing.
import type { CiScript, SimulatedPullRequest } from '../../../simulator/index.ts';
import { ciPrinting, LOST_RUNNER } from '../life.ts';
import { AUTO_MERGE, type Repository, type Story } from './story.ts';

const usual = ciPrinting('a token');
const SLOW = { durationMs: 2000 };

function workflowFile(on: unknown, jobs: Record<string, object> = { test: {} }): Record<string, string> {
  const job = { 'runs-on': 'linux', steps: [{ uses: 'acme/test@v1' }] };
  const whole = Object.fromEntries(Object.entries(jobs).map(([id, keys]) => [id, { ...job, ...keys }]));
  return { '.github/workflows/ci.yml': JSON.stringify({ name: 'CI', on, jobs: whole }) };
}

function hasPassed(pr: SimulatedPullRequest, job = 'test'): boolean {
  return pr.runs().some(({ jobs }) => jobs.some(({ name, state }) => name === job && state === 'success'));
}

const gated: CiScript = (commit) => {
  const { test } = usual(commit);
  return { test, gate: { needs: ['test'], conclusion: test.conclusion ?? 'success' } };
};

const GATE = { needs: ['test'], if: 'always()', steps: [{ if: "contains(needs.*.result, 'failure')", run: 'exit 1' }] };
const GATED: Repository = {
  name: 'gated',
  options: { files: workflowFile('pull_request', { test: {}, gate: GATE }), requiredChecks: ['gate'], ci: gated },
};

export const CI_SET_UPS: Story[] = [
  {
    name: 'late workflow',
    code: 'fine',
    ends: 'ready',
    repository: {
      name: 'late',
      options: {
        files: workflowFile('pull_request'),
        ci: () => null,
        workflows: { Lint: { script: () => ({ lint: 'success' }) } },
      },
    },
    isGreen: ({ pr }) => hasPassed(pr),
    async play({ pr }, { later }) {
      await later().then(later).then(later);
      pr.startRun({ test: SLOW });
    },
  },
  {
    name: 'tests on push only',
    code: 'broken',
    ends: 'ready',
    repository: {
      name: 'on-push',
      options: {
        files: workflowFile('push'),
        ci: undefined,
        workflows: { CI: { on: ['branch_push'], script: usual } },
      },
    },
  },
  { name: 'gate on a lost runner', code: 'flaky', ends: 'ready', repository: GATED },
  { name: 'gate on a failing test', code: 'broken', ends: 'ready', repository: GATED },
  {
    name: 'allowed failure',
    code: 'fine',
    ends: 'ready',
    repository: {
      name: 'lenient',
      options: { ci: () => ({ test: SLOW, nightly: { conclusion: 'failure', continueOnError: true } }) },
    },
    isGreen: ({ pr }) => hasPassed(pr),
  },
  {
    name: 'environment that waits',
    code: 'fine',
    ends: 'ready',
    repository: { name: 'guarded', options: { files: AUTO_MERGE, ci: () => ({ test: SLOW, deploy: 'waiting' }) } },
    isGreen: ({ pr }, step) => step === 'ready' && hasPassed(pr),
  },
  {
    name: 'CI that skips drafts',
    code: 'fine',
    ends: 'merged',
    repository: {
      name: 'thrifty',
      options: {
        files: {
          ...AUTO_MERGE,
          ...workflowFile(
            { pull_request: { types: ['opened', 'synchronize', 'ready_for_review'] } },
            { test: { if: 'github.event.pull_request.draft == false' } },
          ),
        },
        ciDelayMs: 500,
        ci: undefined,
        workflows: {
          CI: {
            on: ['pull_request', 'ready_for_review'],
            script: ({ isDraft }) => ({ test: isDraft ? 'skipped' : SLOW }),
          },
        },
      },
    },
    isGreen: ({ pr }, step) => step === 'ready' || hasPassed(pr),
  },
  {
    name: 'unsigned CLA',
    code: 'fine',
    ends: 'ci-approval',
    play: ({ pr }) =>
      pr.setStatus('license/cla', 'pending', { description: 'Contributor License Agreement is not signed yet.' }),
  },
  {
    name: 'lost runner in the merge queue',
    code: 'fine',
    ends: 'merged',
    repository: { name: 'queued', options: { files: AUTO_MERGE, mergeQueue: { delayMs: 500 } } },
    isAlone: true,
    play({ repo }) {
      let runs = 0;
      const script: CiScript = () => ({ e2e: runs++ === 0 ? LOST_RUNNER : 'success' });
      repo.configure({ workflows: { Queue: { on: ['merge_group'], script } } });
    },
  },
];
