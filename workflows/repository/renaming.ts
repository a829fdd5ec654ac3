import { proxyActivities } from '@temporalio/workflow';
import type { RepositoryActivities } from '../../activities/repository/index.ts';
import { MINUTE, SECOND } from '../../core/basics/duration.ts';
import { fingerprint } from '../../core/basics/fingerprint.ts';
import type { RepoRef } from '../../core/model/refs.ts';
import { legacyOf } from '../../core/repository/legacy.ts';
import { numbersIn, wake, type NameMemory, type RepositoryMemory } from '../../core/repository/memory.ts';
import type { Duty } from './duty.ts';
import { waking } from './waking.ts';

const { recallPredecessors, bequeath } = proxyActivities<RepositoryActivities>({
  startToCloseTimeout: '20s',
  retry: { maximumInterval: '30s' },
});

/** Enrolment waits for this, or a pull request that runs under a former name would be started a second time. */
export function succeeding(repo: RepoRef, memory: NameMemory): Duty {
  let retryAt = 0;
  let pauseMs = SECOND / 4;
  return {
    summary: "Until the former name's workflow has handed over",
    dueAt: () => (memory.isSoleWorkflow || memory.id === null ? null : retryAt),
    async step() {
      const summary = 'Look for a workflow under a former name';
      const running = await recallPredecessors.executeWithOptions({ summary }, [repo, memory.id ?? '']);
      memory.isSoleWorkflow = running.length === 0;
      retryAt = Date.now() + pauseMs;
      pauseMs = Math.min(2 * pauseMs, MINUTE);
    },
  };
}

/** Each pull request's workflow moves by itself once it is woken. Signals that arrive meanwhile are passed on too. */
export async function moveToNewName(repo: RepoRef, memory: RepositoryMemory, heir: RepoRef): Promise<void> {
  const wakes = waking(repo, memory);
  const woken = new Set<number>();
  let sent = '';
  while (sent !== fingerprint(legacyOf(memory, repo))) {
    const legacy = legacyOf(memory, repo);
    sent = fingerprint(legacy);
    await bequeath.executeWithOptions({ summary: 'Hand over to the new name' }, [heir, legacy]);
    const asleep = numbersIn(memory.tracked).filter((number) => !woken.has(number));
    for (const number of asleep) woken.add(number);
    wake(memory, asleep);
    while (wakes.dueAt() !== null) await wakes.step();
  }
}
