import { githubHost } from '../../core/api/endpoints.ts';
import type { RepositoryEvent } from '../../core/repository/tracking.ts';
import type { SimulatedPullRequest } from '../../simulator/index.ts';
import * as contract from '../../workflows/contract.ts';
import { until } from '../support/wait.ts';
import type { World } from '../support/world.ts';

type Repo = ReturnType<World['github']['createRepo']>;

export const FLAKE = {
  checkId: 'c1',
  name: 'test',
  signature: 's',
  reason: 'It timed out.',
  url: '',
  number: 1,
  at: 1,
};

/** The repository's workflow, under the name that the repository has now. */
export function workflowOf(world: World, repo: Repo) {
  const { client } = world;
  const start = contract.repositoryStart({ host: githubHost(world.env), owner: repo.owner, name: repo.name });
  const handle = client.workflow.getHandle(start.workflowId);
  const signal = (name: string, ...signalArgs: unknown[]) =>
    client.workflow.signalWithStart(contract.REPOSITORY_WORKFLOW, { ...start, signal: name, signalArgs });
  const pages = () => repo.requests({ operation: 'Sweep' });

  async function details() {
    const metadata = await handle.query<{ currentDetails: string }>('__temporal_workflow_metadata');
    return metadata.currentDetails;
  }

  function track(pr: SimulatedPullRequest, more = {}) {
    const { number, headSha, base: baseName } = pr;
    return signal('track', { number, headSha, baseName, pollIntervalMs: 100, flakes: [], ...more });
  }

  return {
    ...{ handle, signal, track, pages, details },
    hear: (event: RepositoryEvent & { afterMs?: number }) => signal('event', event),
    says: (pattern: RegExp) => until(`its details say ${pattern}`, async () => pattern.test(await details())),
    /** Resolves once a page that was asked for after this call has been acted on. */
    async sweeps(count = 2) {
      const wanted = pages().length + count;
      await until('it has swept', () => pages().length >= wanted);
    },
    /** A workflow that no worker runs, in whose history the wakes can be counted. */
    async listener(pr: SimulatedPullRequest) {
      const workflowId = `${start.workflowId}#${pr.number}`;
      const sink = await client.workflow.start('listener', { workflowId, taskQueue: 'nobody' });
      const wakes = async () =>
        (await sink.fetchHistory()).events!.filter((event) => event.workflowExecutionSignaledEventAttributes).length;
      const woken = (times: number) =>
        until(`#${pr.number} is woken ${times} times`, async () => (await wakes()) >= times);
      return { sink, wakes, woken };
    },
  };
}
