import {
  defineSignal,
  makeContinueAsNewFunc,
  patched,
  setCurrentDetails,
  setHandler,
  upsertSearchAttributes,
} from '@temporalio/workflow';
import { repoName } from '../../core/model/refs.ts';
import { repositoryDetails } from '../../core/repository/details.ts';
import { inherit } from '../../core/repository/legacy.ts';
import { emptyRepositoryMemory, type RepositoryMemory } from '../../core/repository/memory.ts';
import { isEvent, isLegacy, isTracking, namesPullRequest } from '../../core/repository/signals.ts';
import { hear, identifyAt, serve, track, untrack } from '../../core/repository/tracking.ts';
import * as contract from '../contract.ts';
import { hasOutgrown } from '../history-limit.ts';
import { perform } from './duty.ts';
import { enrolling } from './enrolling.ts';
import { moveToNewName, succeeding } from './renaming.ts';
import { sweeping } from './sweeping.ts';
import { waking } from './waking.ts';

/** Twice a pull request's, like the time for a task. */
const MAX_HISTORY = 1000;

/** Watches one repository for all of its pull requests: wakes those that change, and enrols those that ask for it. */
export async function repositoryWorkflow(input: contract.RepositoryInput): Promise<contract.RepositoryResult> {
  const { repo, carried } = input;
  const memory = { ...emptyRepositoryMemory(), ...carried };
  const show = (): void => setCurrentDetails(repositoryDetails(repo, memory));
  listen(memory);
  show();
  upsertSearchAttributes([{ key: contract.SEARCH_ATTRIBUTES.repository, value: repoName(repo).toLowerCase() }]);

  // Side by side, so that a long sweep keeps no label or event waiting.
  const duties = [
    sweeping(repo, memory),
    waking(repo, memory),
    succeeding(repo, memory),
    enrolling(repo, memory, 'named'),
    enrolling(repo, memory, 'swept'),
  ];
  const isOver = (): boolean => memory.movedTo !== null || hasOutgrown(MAX_HISTORY);
  await Promise.all(duties.map((duty) => perform(duty, isOver, show)));

  if (memory.movedTo) {
    await moveToNewName(repo, memory, memory.movedTo);
    return { movedTo: memory.movedTo };
  }
  const memo = { [contract.REPOSITORY_ID_MEMO]: memory.id };
  // One that the first release started has Temporal's default.
  const workflowTaskTimeout = contract.REPOSITORY_TASK_TIMEOUT_MS;
  return makeContinueAsNewFunc<typeof repositoryWorkflow>({ memo, workflowTaskTimeout })({ repo, carried: memory });
}

/** Handlers only write to the memory, so continue-as-new carries whatever has not been acted on. */
function listen(memory: RepositoryMemory): void {
  onSignal(contract.trackSignal, "From a pull request's workflow: wake me when it changes.", (input) => {
    if (!isTracking(input)) return;
    track(memory, input);
    // It runs already, and becomes a candidate again when it is untracked.
    for (const queue of Object.values(memory.candidates))
      if (input.number in queue && memory.tracked[input.number] && patched('tracked-is-no-candidate'))
        delete queue[input.number];
  });
  onSignal(contract.untrackSignal, "From a pull request's workflow that ends.", (input) => {
    if (namesPullRequest(input)) untrack(memory, input.number, Date.now());
  });
  onSignal(contract.eventSignal, 'From a webhook receiver.', (input) => {
    if (isEvent(input)) hear(memory, input, input.afterMs ?? 0, Date.now());
  });
  onSignal(contract.inheritSignal, "From the workflow under the repository's former name.", (input) => {
    if (isLegacy(input)) inherit(memory, input);
  });
  onSignal(contract.serveSignal, 'From a service that lists this repository.', () => serve(memory));
  onSignal(contract.identifySignal, 'Read the name and the config now.', () => identifyAt(memory, 0));
  onSignal(contract.sweepSignal, 'From a worker: do not wait for the lookout.', () => (memory.lookout = null));
  setHandler(contract.flakesQuery, () => memory.flakes, { description: 'The checks that are known to be flaky.' });
}

/** The input is unknown whatever the contract says, because anybody can send anything. */
function onSignal({ name }: { name: string }, description: string, handle: (input: unknown) => void): void {
  setHandler(defineSignal<[unknown]>(name), handle, { description });
}
