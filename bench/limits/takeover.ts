// How soon a dead worker's quick steps are taken up again, with nothing else going wrong.
import assert from 'node:assert/strict';
import { SECOND } from '../../core/basics/duration.ts';
import { until } from '../rig/wait.ts';
import { ciPrinting, Life } from '../chaos/life.ts';
import { withRig } from '../rig/rig.ts';

const LIMIT_MS = 30 * SECOND;

/** The request in which each step is caught, and the code that leads a pull request there. */
const STEPS = [
  { name: 'sweep', operation: 'Sweep', code: 'fine' },
  { name: 'enrol', operation: 'Candidates', code: 'fine' },
  { name: 'read', operation: 'Snapshot', code: 'fine' },
  { name: 'rerun', operation: /rerun-failed-jobs/, code: 'flaky' },
  { name: 'push', operation: 'git-receive-pack', code: 'broken' },
  { name: 'markReady', operation: 'markPullRequestReadyForReview', code: 'fine' },
];

/** Gives the seconds from the kill until each step's request comes again. They include starting the new worker. */
export function takeover(): Promise<Record<string, number>> {
  return withRig({ repositories: STEPS.map(({ name }) => `acme/${name}`) }, async (rig) => {
    const steps = STEPS.map(({ name, operation, code }) => {
      const repo = rig.github.createRepo(`acme/${name}`, { ci: ciPrinting('a token') });
      return { name, operation, repo, hang: repo.faults.outage('hang', { operation }), life: new Life(repo, code) };
    });
    const first = await rig.startWorker('one');
    await until('every step hangs', () => steps.every(({ hang }) => hang.hits > 0));
    await first.kill();
    const killedAt = Date.now();
    for (const { hang } of steps) hang.mend();
    await rig.startWorker('two');
    await until('every pull request is ready', () => steps.every(({ life }) => !life.pr.isDraft), 4 * LIMIT_MS);

    const times = steps.map(({ name, operation, repo }) => {
      const again = repo.requests({ operation }).find(({ at, fault }) => at > killedAt && !fault);
      const ms = (again?.at ?? Infinity) - killedAt;
      assert(ms < LIMIT_MS, `The step "${name}" was taken over after ${ms} ms.`);
      return [name, Math.round(ms / 100) / 10];
    });
    return Object.fromEntries(times);
  });
}
