import { ActivityFailure, ApplicationFailure, proxyActivities } from '@temporalio/workflow';
import type { RepositoryActivities } from '../../activities/repository/index.ts';
import type { RepoRef } from '../../core/model/refs.ts';
import { nextEnrolmentAt, stopEnrolling, takeCandidates, takeVerdicts } from '../../core/repository/candidates.ts';
import { nominate, numbersIn, type Queue, type RepositoryMemory } from '../../core/repository/memory.ts';
import { setBack } from '../../core/repository/schedule.ts';
import { identifyAt } from '../../core/repository/tracking.ts';
import { list } from '../../core/basics/text.ts';
import { NOT_A_SERVICE } from '../contract.ts';
import { asFailure, type Duty } from './duty.ts';

const { enrol } = proxyActivities<RepositoryActivities>({
  heartbeatTimeout: '15s',
  startToCloseTimeout: '10m',
  retry: { initialInterval: '100ms', maximumInterval: '1s', maximumAttempts: 15 },
});

export function enrolling(repo: RepoRef, memory: RepositoryMemory, queue: Queue): Duty {
  async function step(): Promise<void> {
    const marks = takeCandidates(memory, queue, Date.now());
    const numbers = numbersIn(marks);
    const { formerNames, hasSentWebhooks } = memory;
    const summary = `Enrol, if asked: ${list(numbers.map((number) => `#${number}`))}`;
    const result = await enrol
      .executeWithOptions({ summary }, [
        { repo, formerNames, hasSentWebhooks, marks, failingSince: memory.setbacks.enrolment?.since },
      ])
      .catch((error: unknown) => (foundNoService(error) ? null : asFailure(error)));
    if (result === null) return stopEnrolling(memory);
    if (!('failure' in result)) return takeVerdicts(memory, result);

    for (const number of numbers) nominate(memory, queue, number);
    if (result.failure.kind === 'stale') identifyAt(memory, 0);
    setBack(memory, 'enrolment', result.failure, Date.now());
  }

  return { summary: 'Until enrolment goes on', dueAt: () => nextEnrolmentAt(memory, queue), step };
}

function foundNoService(error: unknown): boolean {
  const cause = error instanceof ActivityFailure ? error.cause : undefined;
  return cause instanceof ApplicationFailure && cause.type === NOT_A_SERVICE;
}
