// Many workflows with long histories wake together on a worker that has cached none, as after an upgrade.
import assert from 'node:assert/strict';
import { MINUTE, SECOND } from '../../core/basics/duration.ts';
import { wakeSignal } from '../../workflows/contract.ts';
import { ciPrinting, Life } from '../chaos/life.ts';
import { allRuns, sizesOf } from '../rig/histories.ts';
import { withRig, type Rig } from '../rig/rig.ts';
import { until } from '../rig/wait.ts';

const REPOSITORY = 'acme/shop';
const CROWD = 50;
/** Just short of continuing as new. */
const EVENTS = 470;
/** Temporal's number for a task that was begun and not finished in time. */
const START_TO_CLOSE = 1;

export function coldCrowd(): Promise<Record<string, number>> {
  return withRig({ repositories: [REPOSITORY], config: { watch: { pollInterval: '15s' } } }, async (rig) => {
    const repo = rig.github.createRepo(REPOSITORY, { ci: ciPrinting('a token') });
    const lives = Array.from({ length: CROWD }, () => new Life(repo, 'fine'));
    const first = await rig.startWorker('one');
    await until('all are ready', () => lives.every(({ pr }) => !pr.isDraft), 5 * MINUTE);
    for (let young = lives; young.length > 0; young = await stillYoung(rig, young)) await wake(rig, young);
    await first.kill('SIGTERM');
    await rig.startWorker('two');

    const wokenAt = Date.now();
    await wake(rig, lives);
    const caughtUpSeconds = Math.round((Date.now() - wokenAt) / SECOND);
    const runs = await allRuns(rig.client);
    const thrownAway = runs
      .flatMap(({ events }) => events)
      .filter((event) => event.workflowTaskTimedOutEventAttributes?.timeoutType === START_TO_CLOSE);
    assert.equal(thrownAway.length, 0, `${thrownAway.length} replays outlasted their tasks, in ${caughtUpSeconds} s.`);
    return { caughtUpSeconds, ...sizesOf(runs) };
  });
}

async function stillYoung(rig: Rig, lives: Life[]): Promise<Life[]> {
  const described = await Promise.all(lives.map(({ pr }) => rig.workflowOf(pr).describe()));
  return lives.filter((_, index) => (described[index]?.historyLength ?? 0) < EVENTS);
}

/** Returns once each workflow has read its pull request. */
async function wake(rig: Rig, lives: Life[]): Promise<void> {
  const since = Date.now();
  await Promise.all(lives.map(({ pr }) => rig.workflowOf(pr).signal(wakeSignal)));
  function areRead(): boolean {
    const reads = rig.github.requests({ operation: 'Snapshot' }).filter(({ at }) => at >= since);
    return lives.every(({ pr }) => reads.some(({ variables }) => variables['number'] === pr.number));
  }
  await until('each has been read', areRead, 5 * MINUTE, 250);
}
