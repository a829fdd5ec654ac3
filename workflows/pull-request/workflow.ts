import { continueAsNew, patched } from '@temporalio/workflow';
import type { Outcome } from '../../core/model/decision.ts';
import { HOUR } from '../../core/basics/duration.ts';
import type { PullRequestState } from '../../core/model/state.ts';
import { pullRequestWorkflowId, type PullRequestInput } from '../contract.ts';
import { hasOutgrown } from '../history-limit.ts';
import { Casebook } from './casebook.ts';
import { listen } from './handlers.ts';
import { letGitHubCatchUp, waitOut } from './setbacks.ts';
import { Steps } from './steps.ts';

const MAX_HISTORY = 500;
const FIRST_RELEASE_MAX_HISTORY = 1000;
/** Covers what neither webhooks nor the sweep can see. */
const FULL_READ_MS = HOUR;

interface Ending {
  outcome: Outcome;
  reason: string;
}

/** Shepherds one pull request: read, decide, take one step, and again. */
export async function pullRequestWorkflow(input: PullRequestInput): Promise<PullRequestState> {
  const book = new Casebook(input);
  const steps = new Steps(book);
  listen(book);
  for (;;) {
    // Nothing is awaited between here and continuing as new, so no message can fall between two runs.
    book.readMail();
    if (hasOutgrown(MAX_HISTORY, FIRST_RELEASE_MAX_HISTORY)) await continueAsNew(book.nextInput());

    const triedAt = Date.now();
    const ending = await takeStep(book, steps).catch((error: unknown) => waitOut(book, steps, error, triedAt));
    if (!ending) continue;
    book.end(ending.outcome, ending.reason);
    await steps.untrack();
    // Nothing is awaited after this, and Temporal does not let a workflow complete past a message that it has not seen.
    if (!book.isWantedAgain || !patched('hear-while-ending')) return book.finalState();
    book.reopen();
  }
}

async function takeStep(book: Casebook, steps: Steps): Promise<Ending | void> {
  if (book.memory.stoppedBy) {
    await steps.withdrawQuestion();
    return { outcome: 'stopped', reason: `Stopped by ${book.memory.stoppedBy}.` };
  }

  await steps.look();
  // An answer or new settings came during the read, and may change the plan.
  if (book.hasMail) return;
  const { effect, outcome, reason, renamedTo, waitMs = FULL_READ_MS } = book.plan;
  if (renamedTo) {
    await steps.moveToNewName(renamedTo);
    return {
      outcome: 'stopped',
      reason: `The repository was renamed. ${pullRequestWorkflowId(renamedTo)} carries on.`,
    };
  }

  await steps.keepTracked();
  if (effect) return (await steps.perform(effect)).stale ? letGitHubCatchUp(book, steps) : book.recover();
  if (outcome) return { outcome, reason };
  book.settle();
  await steps.tellOfStall();
  await book.rest(Math.min(waitMs, FULL_READ_MS), reason);
}
