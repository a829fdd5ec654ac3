// One chaos run: open the pull requests, let the storm pass, wait for rest, and then judge.
import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { WorkflowNotFoundError } from '@temporalio/client';
import { historyToJSON } from '@temporalio/common/proto-utils';
import { MINUTE, SECOND } from '../../core/basics/duration.ts';
import { seededRandom } from '../../simulator/random.ts';
import { allRuns, type Run } from '../rig/histories.ts';
import { unreplayable } from '../rig/replay.ts';
import { withRig, type Rig } from '../rig/rig.ts';
import { CHECKS, isAtRest, lostRaces, type CheckName, type Race } from './checks.ts';
import type { Case } from './endings.ts';
import { cast, createRepositories, play } from './play.ts';
import { sabotage, SABOTAGES } from './sabotage.ts';
import { SCENES, type Prebuilt, type Scene, type SceneName } from './scenes.ts';
import { STORIES } from './stories/index.ts';
import { startDrizzle, Storm } from './storm.ts';
import { takeoversIn, type Takeover } from './takeover.ts';

interface Pace {
  sweepMs: number;
  stallMs: number;
  /** With no write for this long, whatever is not at rest is stuck. */
  patienceMs: number;
}

/** Sweeps are most of a run's cost. No passing fault outlasts the stall timeout, nor two in a row the patience. */
const STORMY: Pace = { sweepMs: 15 * SECOND, stallMs: MINUTE, patienceMs: 90 * SECOND };
const CALM: Pace = { sweepMs: 3 * SECOND, stallMs: 20 * SECOND, patienceMs: 15 * SECOND };
/** No story needs a fifth of this. A product that loops must not keep the run going. */
const MOST_WRITES_PER_LIFE = 100;
/** More queries at once would wait on each other until they time out. */
const READERS = 8;

interface ChaosOptions extends Prebuilt {
  seed: number;
  lives: number;
  scene?: SceneName;
  /** Plays only the stories of these names, with no storm. */
  calm?: string[] | undefined;
  /** Breaks the product, and plays the one story that shows it, with no storm. */
  broken?: CheckName | undefined;
  /** Where to leave the logs, any history that does not replay, and that of the slowest take-over. */
  keepIn?: string | undefined;
}

export interface ChaosResult {
  breaches: Record<string, string[]>;
  endings: string[];
  requests: number;
  faults: number;
  writes: number;
  kills: number;
  takeoversMs: number[];
  races: Race[];
  /** Of the pull requests that are not at rest. */
  timelines: string[];
}

export function runChaos(options: ChaosOptions): Promise<ChaosResult> {
  const { seed, lives, broken, keepIn, calm = broken && [SABOTAGES[broken].story] } = options;
  const random = seededRandom(seed);
  const stormy: Scene = SCENES[options.scene ?? 'team'](random, options);
  const scene = calm ? { ...stormy, blows: [], stories: STORIES.filter(({ name }) => calm.includes(name)) } : stormy;
  const parts = cast(scene.stories ?? STORIES, lives, random);
  const { sweepMs, stallMs, patienceMs } = calm ? CALM : STORMY;
  // People hear of a repository that cannot be read after two stall timeouts.
  const askingMs = scene.wideCause || parts.some(({ story }) => story.cause) ? 2 * stallMs : 0;
  const rigOptions = {
    repositories: [...new Set(parts.map(({ fullName }) => fullName))],
    config: {
      iterate: { stallTimeoutMinutes: stallMs / MINUTE },
      watch: { interval: `${sweepMs}ms`, pollInterval: `${sweepMs}ms` },
    },
    startTemporal: scene.startTemporal,
    tamper: broken && ((dist: string) => sabotage(dist, broken)),
  };

  return withRig(rigOptions, async (rig) => {
    const { github } = rig;
    createRepositories(rig, parts);
    const storm = new Storm(rig, scene.launch ?? {});
    const { kills, stoppages } = storm;
    const [hook] = await Promise.all([
      scene.isPolling ? null : rig.startReceiver(scene.launch),
      storm.start(scene.workers),
    ]);
    if (!calm) {
      startDrizzle(github, seed);
      hook?.misbehave({ seed, drop: 0.2, repeat: 0.2, jitterMs: 2 * SECOND });
    }
    let cases: Case[];
    try {
      cases = await play(rig, storm, scene, parts);
      await comeToRest(rig, cases, sweepMs, patienceMs + askingMs);
    } finally {
      storm.pass();
    }
    // The evidence must stand still while it is read.
    await Promise.all(rig.services.map((service) => service.kill()));

    if (github.problems.length > 0) throw new Error(`The simulator had problems: ${github.problems.join('\n')}`);
    const runs = await allRuns(rig.client);
    const unreplayed = await unreplayable(rig.folder, runs);
    const takeovers = takeoversIn(runs, kills);
    if (keepIn) keepEvidence(rig, unreplayed, takeovers[0], keepIn);
    return {
      breaches: Object.fromEntries(
        Object.entries(CHECKS).map(([name, check]) => [name, check({ rig, cases, runs, unreplayed, stoppages })]),
      ),
      endings: cases.map(endingOf),
      requests: github.requests().length,
      faults: github.requests().filter(({ fault }) => fault).length,
      writes: github.writes().length,
      kills: kills.length,
      takeoversMs: takeovers.map(({ ms }) => ms),
      races: cases.flatMap((one) => lostRaces(one, stoppages)),
      timelines: cases.filter((one) => !isAtRest(one)).map(timelineOf),
    };
  });
}

function keepEvidence(rig: Rig, runs: Run[], slowest: Takeover | undefined, folder: string): void {
  cpSync(join(rig.folder, 'logs'), folder, { recursive: true });
  for (const [index, { history }] of runs.entries())
    writeFileSync(join(folder, `history-${index + 1}.json`), historyToJSON(history));
  if (slowest)
    writeFileSync(join(folder, `slowest-takeover-${slowest.kill.at}.json`), historyToJSON(slowest.run.history));
}

function endingOf({ state, isEnrolled }: Case): string {
  return (
    state?.outcome ??
    state?.escalation?.triggers.join('+') ??
    state?.phase ??
    (isEnrolled ? 'unknown' : 'never enrolled')
  );
}

/** A query to a workflow that has ended costs a replay, and its result says the same. */
async function readState(rig: Rig, one: Case): Promise<void> {
  const workflow = rig.workflowOf(one.life.pr);
  const status = await workflow.describe().then(
    (description) => description.status.name,
    (error: unknown) => (error instanceof WorkflowNotFoundError ? null : 'UNKNOWN'),
  );
  one.isEnrolled = status !== null;
  one.state = status === 'COMPLETED' ? await workflow.result() : status && (await rig.stateOf(one.life.pr));
}

async function comeToRest(rig: Rig, cases: Case[], sweepMs: number, patienceMs: number): Promise<void> {
  const startedAt = Date.now();
  async function readStates(some: Case[]): Promise<void> {
    for (let from = 0; from < some.length; from += READERS)
      await Promise.all(some.slice(from, from + READERS).map((one) => readState(rig, one)));
  }
  for (;;) {
    await readStates(cases.filter((one) => !isAtRest(one)));
    const writes = rig.github.writes();
    const quietMs = Date.now() - Math.max(startedAt, writes.at(-1)?.at ?? 0);
    const isOver = quietMs > patienceMs || writes.length > MOST_WRITES_PER_LIFE * cases.length;
    // A write that should not come has had its chance after a sweep.
    if (isOver || (quietMs > sweepMs + SECOND && cases.every(isAtRest))) {
      await readStates(cases);
      if (isOver || cases.every(isAtRest)) return;
    }
    await pause(3 * SECOND);
  }
}

function timelineOf({ story, life: { repo, pr }, state }: Case): string {
  const hung = repo.requests().filter(({ fault }) => fault === 'hang');
  const events = [
    ...(state?.timeline ?? []),
    ...hung.map(({ at, operation }) => ({ at, text: `(${operation} hung)` })),
  ];
  const lines = events
    .toSorted((a, b) => a.at - b.at)
    .map(({ at, text }) => `  ${new Date(at).toISOString().slice(11)} ${text}`);
  return [`${pr.ref} (${story.name})`, ...lines].join('\n');
}
