// The whole product for scenario tests: the simulator, a real Temporal server and a real worker, shared by one file.
import { afterAll, beforeAll, expect } from '@jest/globals';
import { sendAnswer } from '../../cli/instance/send-answer.ts';
import { DEFAULT_SETTINGS } from '../../config/defaults.ts';
import { applyLayers } from '../../config/layers.ts';
import type { Enrolment, Trigger } from '../../core/model/decision.ts';
import { githubHost } from '../../core/api/endpoints.ts';
import type { SettingsLayer } from '../../core/model/settings.ts';
import type { PullRequestState } from '../../core/model/state.ts';
import { startSimulator, type CiScript, type RepoOptions, type SimulatedPullRequest } from '../../simulator/index.ts';
import { createLog } from '../../worker/log.ts';
import { startWorker } from '../../worker/worker.ts';
import * as contract from '../../workflows/contract.ts';
import { startAgents, type AgentScript } from './agent.ts';
import { trackLeftovers } from './leftovers.ts';
import { cleanEnv } from './machine.ts';
import { startTemporal } from './temporal.ts';
import { until } from './wait.ts';

/** No waiting that a test has not asked for. */
const QUICK: SettingsLayer = {
  iterate: { cooldownMs: 0 },
  watch: { pollIntervalMs: 300, readyDelayMs: 0 },
  agent: { debounceMs: 0, concurrency: 10, sandbox: 'off' },
  github: { writeSpacingMs: 0 },
};

/** A query passes through the server, the worker and its workflow thread, so it is no cheap thing to repeat. */
const QUERY_EVERY_MS = 250;

export const FAILING_TEST = {
  conclusion: 'failure',
  log: 'FAIL price.test.js\n  ● total › adds tax\n    Expected: 110\n    Received: 100\n##[error]Process completed with exit code 1.',
} as const;

export const LOST_RUNNER = {
  conclusion: 'failure',
  log: '##[error]The runner has received a shutdown signal.',
} as const;

/** Fails for as long as `price.js` says "broken". */
export const priceCi: CiScript = ({ files }) => ({
  test: String(files['price.js']).includes('broken') ? FAILING_TEST : 'success',
});

interface WorldOptions {
  /** False leaves `agent.kind` at `none`. */
  agent?: boolean;
  /** The operator's settings. */
  settings?: SettingsLayer;
  /** The account whose token the worker uses. */
  login?: string;
  isService?: boolean;
  /** How long a workflow may show no progress. A minute unless set. */
  patienceMs?: number;
  /** More for the worker, such as a PATH with other toolchains. */
  env?: Record<string, string>;
  ui?: boolean;
  temporalArgs?: string[];
}

async function startWorld({ agent = true, isService = false, ...options }: WorldOptions = {}) {
  const [github, temporal, agents] = await Promise.all([
    startSimulator({ login: options.login }),
    startTemporal({ ui: options.ui, extraArgs: options.temporalArgs }),
    startAgents(),
  ]);
  const env = cleanEnv({ ...github.env(), ...temporal.env, ...options.env });
  const withAgent = agent ? { agent: { kind: 'command' as const, command: agents.command } } : null;
  const settings = applyLayers(DEFAULT_SETTINGS, QUICK, withAgent, options.settings);
  const { client, address } = temporal;
  const access = { client, namespace: 'default', connectionOptions: { address } };
  const workerWith = (own: typeof env) =>
    startWorker({ access, env: own, settings, log: createLog({ env: own, to: 'file' }), isService });
  let worker = await workerWith(env);
  let repos = 0;
  const started = trackLeftovers();

  function refOf(pr: SimulatedPullRequest) {
    const [owner, name] = pr.ref.split(/[/#]/);
    return { host: githubHost(env), owner, name, number: pr.number };
  }

  /** The workflow of a pull request, whoever started it. */
  function shepherdOf(pr: SimulatedPullRequest) {
    const handle = client.workflow.getHandle(contract.pullRequestWorkflowId(refOf(pr)));
    const state = () => handle.query(contract.stateQuery);

    /** Gives up after a time in which nothing happened, so that a loaded machine is only slower. */
    async function reaches(what: string, test: (state: PullRequestState) => unknown) {
      let last: PullRequestState | null = null;
      const progress = () => last?.timeline.at(-1)?.seq;
      for (;;) {
        const before = progress();
        const { reached } = await until(
          what,
          async () => {
            const now = await state().catch(() => null);
            last = now ?? last;
            if (now && test(now)) return { reached: now };
            return progress() === before ? null : {};
          },
          options.patienceMs ?? 60_000,
          QUERY_EVERY_MS,
        ).catch((error) => {
          throw new Error(`${error.message}. The timeline:\n${last?.timeline.map(({ text }) => text).join('\n')}`);
        });
        if (reached) return reached;
      }
    }

    return {
      handle,
      state,
      reaches,
      waitsFor: (reason: RegExp) => reaches(`it waits for ${reason}`, (now) => now.upToDate && reason.test(now.reason)),
      asks: (trigger: Trigger) =>
        reaches(
          `it asks ${trigger}`,
          ({ upToDate, escalation }) => upToDate && escalation?.announced && escalation.triggers.includes(trigger),
        ),
      async ends(outcome: PullRequestState['outcome'] = 'ready') {
        const last = await reaches(`it ends ${outcome}`, (now) => now.outcome);
        expect(last).toMatchObject({ outcome });
        return last;
      },
      decide: (decision: 'retry' | 'skip' | 'approve' | 'stop', message?: string) =>
        sendAnswer(handle, { decision, message, by: 'operator' }),
      /** Resolves once it has read GitHub again and come to rest, which shows that it does nothing about a change. */
      async looksAgain(settings: SettingsLayer = {}) {
        await handle.signal(contract.configureSignal, { settings, flags: {}, callerFixes: false });
        return reaches('it has read again', ({ upToDate }) => upToDate);
      },
    };
  }

  return {
    ...{ github, temporal, client, env, settings, agents, refOf, shepherdOf },

    /** A repository of its own for one test, with `priceCi` unless `ci` is given. */
    createRepo({ agent: script, ...repoOptions }: RepoOptions & { agent?: AgentScript } = {}) {
      const name = `acme/shop-${++repos}`;
      if (script) agents.script(name, script);
      const repo = github.createRepo(name, { files: { 'price.js': 'old\n' }, ci: priceCi, ...repoOptions });
      return Object.assign(repo, { agentRuns: () => agents.runsIn(name) });
    },

    /** Hands a pull request over, as `watch` would. */
    async watch(pr: SimulatedPullRequest, layer: SettingsLayer = {}, enrolment: Enrolment = 'request') {
      const handoff = { settings: layer, flags: {}, callerFixes: false };
      await client.workflow.start(
        contract.PULL_REQUEST_WORKFLOW,
        contract.pullRequestStart({ ref: refOf(pr), enrolment, handoff }),
      );
      const shepherd = shepherdOf(pr);
      await started(shepherd.handle);
      return { ...shepherd, looksAgain: () => shepherd.looksAgain(layer) };
    },

    /** The new worker has a disk of its own. */
    async replaceWorker(meanwhile = async () => {}) {
      await worker.stop();
      await meanwhile();
      worker = await workerWith({ ...env, ...cleanEnv() });
    },

    async close() {
      await worker.stop();
      agents.close();
      await Promise.all([temporal.stop(), github.close()]);
    },
  };
}

export type World = Awaited<ReturnType<typeof startWorld>>;

/** One world for the tests of a file or a `describe`. It is filled in before the first of them runs. */
export function useWorld(options: WorldOptions = {}): World {
  const world = {} as World;
  beforeAll(async () => void Object.assign(world, await startWorld(options)));
  afterAll(async () => {
    await world.close();
    if (world.github.problems.length > 0)
      throw new Error(`The simulator had problems: ${JSON.stringify(world.github.problems)}`);
  });
  return world;
}

/** The kinds of write that reached a pull request, in order. */
export function kindsOfWrite(pr: SimulatedPullRequest) {
  return pr.writes().map(({ kind }) => kind);
}
