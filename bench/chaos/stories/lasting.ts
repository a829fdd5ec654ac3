// Faults of one repository or one pull request that never pass. Each must become a question that names its cause.
import type { Repository, Story } from './story.ts';

function refusing(name: string, afflict: NonNullable<Repository['afflict']>): Repository {
  return { name, options: { requiredChecks: ['test'] }, afflict };
}

export const LASTING: Story[] = [
  {
    name: 'no push works',
    code: 'broken',
    ends: 'stall-timeout',
    cause: /git push failed/,
    repository: refusing('no-push', ({ faults }) => faults.outage('500', { operation: /receive-pack/ })),
  },
  {
    name: 'no read works',
    code: 'fine',
    ends: 'stall-timeout',
    cause: /cannot be read.*Grant the permission/,
    repository: refusing('no-read', ({ faults }) => faults.outage('forbidden', { operation: 'Snapshot' })),
  },
  {
    name: 'no rerun works',
    code: 'flaky',
    ends: 'stall-timeout',
    cause: /token may see it/,
    repository: refusing('no-rerun', ({ faults }) => faults.outage('not-found', { operation: /rerun/ })),
  },
  { name: 'crashing agent', code: 'broken, cursed', ends: 'fix-thrash' },
];
