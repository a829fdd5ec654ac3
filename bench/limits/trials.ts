// The stated limits, each tried on a real worker with a capped heap. A trial throws unless its limit holds.
import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { MINUTE, SECOND } from '../../core/basics/duration.ts';
import type { PullRequestState } from '../../core/model/state.ts';
import type { RepoOptions } from '../../simulator/index.ts';
import { until } from '../rig/wait.ts';
import { decideSignal, wakeSignal } from '../../workflows/contract.ts';
import { ciPrinting, Life } from '../chaos/life.ts';
import { allRuns, runsOf, sizesOf } from '../rig/histories.ts';
import { withRig, type Rig, type RigOptions } from '../rig/rig.ts';
import { startDevServer } from '../rig/temporal.ts';
import { coldCrowd } from './cold-crowd.ts';
import { takeover } from './takeover.ts';

const REPOSITORY = 'acme/shop';
const EVENTS = 20_000;
const FREEZES = 12;
const OPEN_PULL_REQUESTS = 5000;
/** Puts a repository's whole state into a payload within the trial. */
const CONTINUE_EARLY = ['--dynamic-config-value', 'limit.historyCount.suggestContinueAsNew=500'];
const SENDERS = 8;
const LONG_COMMENT = 'Please look at this again. '.repeat(2500).slice(0, 65_000);
/** Temporal's own. */
const MAX_PAYLOAD_BYTES = 2 * 1024 ** 2;
const MAX_HISTORY_EVENTS = 51_200;

interface Trial {
  rig: Rig;
  life: Life;
  /** Labels the pull request, and waits until its workflow has read it. */
  enrol: () => Promise<unknown>;
  reaches: (what: string, test: (state: PullRequestState) => unknown) => Promise<unknown>;
}

type Figures = Record<string, number | null>;

interface TrialOptions extends RigOptions, Pick<RepoOptions, 'ci'> {
  code?: string;
  /** In resident size, over the idle worker's. */
  mayGrowMegabytes?: number;
}

function trial(options: TrialOptions, play: (trial: Trial) => Promise<Figures | void>) {
  const { code = 'fine', ci = ciPrinting('a token'), heapMegabytes = 200, config, startTemporal } = options;
  return (): Promise<Figures> =>
    withRig({ config, startTemporal, heapMegabytes, repositories: [REPOSITORY] }, async (rig) => {
      const life = new Life(rig.github.createRepo(REPOSITORY, { ci }), code, []);
      const worker = await rig.startWorker('worker');
      const idleMegabytes = worker.peakMegabytes();
      async function probe(test: (state: PullRequestState) => unknown): Promise<unknown> {
        assert(!worker.hasCrashed(), `The worker died. Its log is in ${rig.folder}.`);
        const state = await rig.stateOf(life.pr);
        return state && test(state);
      }
      const reaches: Trial['reaches'] = (what, test) => until(what, () => probe(test), 5 * MINUTE, 250);
      const enrol = (): Promise<unknown> => (life.pr.label('shepherd'), reaches('it is read', ({ view }) => view));

      const figures = await play({ rig, life, enrol, reaches });
      const runs = await allRuns(rig.client);
      const timedOut = runs.flatMap(({ events }) => events).some((event) => event.activityTaskTimedOutEventAttributes);
      assert(!timedOut, 'An activity missed its heartbeats.');
      const sizes = sizesOf(runs);
      assert(sizes.largestPayloadBytes < MAX_PAYLOAD_BYTES);
      assert(sizes.mostEvents < MAX_HISTORY_EVENTS);
      const peakMegabytes = worker.peakMegabytes();
      const grownMegabytes = (peakMegabytes ?? 0) - (idleMegabytes ?? 0);
      assert(grownMegabytes < (options.mayGrowMegabytes ?? Infinity), `The worker grew by ${grownMegabytes} MB.`);
      return { ...figures, ...sizes, heapMegabytes, idleMegabytes, peakMegabytes };
    });
}

function crowd({ pr, path }: Life, threads: number, body: string): void {
  for (let index = 0; index < threads; index++) pr.reviewComment({ path, line: 1, body });
  pr.startRun(Object.fromEntries(Array.from({ length: 998 }, (_, index) => [`job ${index}`, 'success' as const])), {
    workflow: 'Matrix',
  });
}

async function flood(send: () => Promise<unknown>): Promise<void> {
  let sent = 0;
  const sender = async (): Promise<void> => {
    while (sent++ < EVENTS) await send();
  };
  await Promise.all(Array.from({ length: SENDERS }, sender));
}

function agentRuns({ folder }: Rig): number {
  return readdirSync(join(folder, 'agent')).filter((name) => name.endsWith('.json')).length;
}

async function duringFix({ rig, life, enrol, reaches }: Trial, send: () => Promise<unknown>): Promise<void> {
  rig.holdAgents(true);
  await enrol();
  await until('the agent runs', () => agentRuns(rig));
  await flood(send);
  rig.holdAgents(false);
  await reaches('it is ready', ({ parked }) => parked);
  assert.equal(life.pr.writes('push').length, 1);
}

/** After a flood it must still see a new remark, and answer it once. */
async function stillAnswers({ life, reaches }: Trial): Promise<void> {
  const thread = life.thread();
  await reaches('it is answered', ({ parked }) => parked && thread.isResolved);
  assert.equal(thread.comments().length, 2);
}

function hugeLog(separator: string): ReturnType<typeof trial> {
  const megabyte = `2026-01-10T10:00:00.0000000Z ${'compiling a module '.padEnd(98, '.')}${separator}`.repeat(8192);
  function* log(): Iterable<string> {
    for (let sent = 0; sent < 200; sent++) yield megabyte;
    yield '\n2026-01-10T10:00:01.0000000Z ##[error]The runner has received a shutdown signal.\n';
  }
  const ci: RepoOptions['ci'] = ({ attempt }) => ({ test: attempt === 1 ? { conclusion: 'failure', log } : 'success' });
  return trial({ ci, heapMegabytes: 100, mayGrowMegabytes: 200 }, async ({ life, enrol, reaches }) => {
    await enrol();
    await reaches('it is ready', ({ parked }) => parked);
    // Only the log's last line calls for a rerun.
    assert.equal(life.pr.writes('rerun-failed-jobs').length, 1);
    assert.equal(life.repo.requests({ kind: 'log' }).length, 1);
  });
}

export const TRIALS = {
  'large-skipped': trial(
    { heapMegabytes: 512, config: { agent: { kind: 'none' } } },
    async ({ rig, life, enrol, reaches }) => {
      crowd(life, 2000, LONG_COMMENT);
      await enrol();
      await reaches('it asks', ({ escalation, view }) => escalation?.announced && view?.feedback.open === 2000);
      await rig.workflowOf(life.pr).signal(decideSignal, 'skip');
      await reaches('it is ready', ({ parked, view }) => parked && view?.checks.passed === 1000);
    },
  ),

  'large-fixed': trial({ heapMegabytes: 512 }, async ({ life, enrol, reaches }) => {
    crowd(life, 2000, LONG_COMMENT);
    for (const thread of life.pr.threads().slice(0, -5)) thread.resolve();
    await enrol();
    await reaches('it is ready', ({ parked }) => parked);
    assert.equal(life.pr.writes('addPullRequestReviewThreadReply').length, 5);
  }),

  'too-large': trial({}, async ({ life, enrol, reaches }) => {
    crowd(life, 5001, 'Please.');
    const startedAt = Date.now();
    await enrol();
    await reaches('it asks', ({ escalation }) => escalation?.announced && escalation.triggers.includes('too-large'));
    assert(life.pr.isDraft);
    return { askedAfterMs: Date.now() - startedAt };
  }),

  // During a fix, when the workflow cannot continue as new.
  webhooks: trial({ code: 'broken' }, async (given) => {
    const { rig, life } = given;
    await rig.startReceiver();
    let edits = 0;
    await duringFix(given, () => (life.pr.edit({ title: `Change ${edits++}` }), rig.github.delivered()));
    const accepted = rig.github.deliveries().filter(({ action, status }) => action === 'edited' && status === 202);
    assert(accepted.length >= EVENTS);
    assert.equal(agentRuns(rig), 1);
    await stillAnswers(given);
    return { reads: life.repo.requests({ operation: 'Snapshot' }).length };
  }),

  // Nothing merges these, so they may outrun the worker and reach Temporal's limit. The workflow must recover.
  signals: trial({ code: 'broken' }, async (given) => {
    const { rig, life } = given;
    let refused = 0;
    function countRefusal(error: Error): void {
      if (!String(error.cause).includes('limit for signal events')) throw error;
      refused++;
    }
    await duringFix(given, () => rig.workflowOf(life.pr).signal(wakeSignal).catch(countRefusal));
    await stillAnswers(given);
    return { refused };
  }),

  // A month's events with the waits left out: each day a push, a remark and 24 reads.
  month: trial({ config: { agent: { maxRuns: 100 }, watch: { maxTurns: 100 } } }, async (given) => {
    const { rig, life, enrol, reaches } = given;
    await enrol();
    for (let day = 0; day < 30; day++) {
      life.push();
      await stillAnswers(given);
      for (let hour = 0; hour < 24; hour++) await rig.workflowOf(life.pr).signal(wakeSignal);
    }
    await reaches('it has counted every run', ({ spent }) => spent.agentRuns >= 30);
  }),

  'large-repository': trial({ startTemporal: (folder) => startDevServer(folder, CONTINUE_EARLY) }, async (given) => {
    const { rig, life, enrol } = given;
    life.repo.openPullRequests(OPEN_PULL_REQUESTS - 1, () => ({}));
    await enrol();
    const last = new Life(life.repo, 'fine');
    await until('the last one is ready', () => !last.pr.isDraft, 5 * MINUTE, 250);
    const sweeps = (): number => life.repo.requests({ operation: 'Sweep' }).length;
    await until('it has swept them all three times', () => sweeps() >= (3 * OPEN_PULL_REQUESTS) / 100, 5 * MINUTE, 250);
    assert((await runsOf(rig.client, rig.workflowOf(REPOSITORY).workflowId)).length > 1);
    await stillAnswers(given);
  }),

  // Longer than the five seconds after which Temporal's SDK, left to itself, takes workflow code for deadlocked.
  frozen: trial({}, async (given) => {
    const { rig, life, enrol } = given;
    await enrol();
    for (let freezes = 0; freezes < FREEZES; freezes++) {
      const signals = Array.from({ length: 300 }, () => rig.workflowOf(life.pr).signal(wakeSignal));
      await Promise.all([...signals, pause(freezes * 10).then(() => rig.services[0]?.freeze(6 * SECOND))]);
    }
    await stillAnswers(given);
  }),

  takeover,
  'cold-crowd': coldCrowd,
  log: hugeLog('\n'),
  'log-in-one-line': hugeLog(' '),
};
