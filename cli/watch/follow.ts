// Follows workflows by asking for their state. Temporal bills a query and not a description, so a workflow is queried
// when its history has grown.
import { setTimeout as pause } from 'node:timers/promises';
import { WorkflowFailedError } from '@temporalio/client';
import { SECOND } from '../../core/basics/duration.ts';
import type { PullRequestRef } from '../../core/model/refs.ts';
import type { PullRequestState } from '../../core/model/state.ts';
import type { TemporalAccess } from '../../worker/temporal/index.ts';
import { pullRequestWorkflowId, stateQuery } from '../../workflows/contract.ts';
import { stateOf } from '../instance/workflows.ts';
import { warn } from '../terminal/output.ts';
import type { Printer } from './printer.ts';

const QUICKEST_MS = 100;
const SLOWEST_MS = 2 * SECOND;
const QUERY_TIMEOUT_MS = 10 * SECOND;
/** Only a query shows that a worker lives, so one is made after this long in any case. */
const QUIET_MS = 23 * SECOND;
const SILENCE_MS = 29 * SECOND;
const SILENT = 'Temporal or its worker is not answering. Nothing is lost, and this keeps trying.';

/** Outlives a take-over, so that nothing is printed twice. */
export interface Followed {
  workflowId: string;
  /** Null until the first answer. */
  printedSeq: number | null;
  state: PullRequestState | null;
  /** The run and the length of its history, just before `state` was asked for. */
  position?: string;
}

export function toFollow(ref: PullRequestRef): Followed {
  return { workflowId: pullRequestWorkflowId(ref), printedSeq: null, state: null };
}

/** Nothing more will happen without a person, or without the caller. */
function isSettled({ outcome, upToDate, escalation, parked, workForCaller }: PullRequestState): boolean {
  return outcome !== null || (upToDate && (escalation?.announced === true || parked || workForCaller));
}

interface Following {
  access: TemporalAccess;
  printer: Printer;
  /** Events from before this belong to an earlier `watch`. */
  since: number;
  signal: AbortSignal;
}

/** Returns when all are settled at the same time: a question may be answered while the others are still at work. */
export async function follow(all: Followed[], following: Following): Promise<PullRequestState[]> {
  const { signal } = following;
  const done = new AbortController();
  const until = AbortSignal.any([signal, done.signal]);
  let changedAt = Date.now();
  let answeredAt = Date.now();
  let probes = 0;
  let nudge = new AbortController();
  const silence = setTimeout(warn, SILENCE_MS, SILENT);
  try {
    // Whoever follows again has just acted, and needs a fresh answer.
    for (const one of all) delete one.position;
    for (const one of all) void awaitEnd(one, following.access, until).then(() => nudge.abort());
    for (;;) {
      const open = all.filter(({ state }) => !state?.outcome);
      // In turns, so that one workflow that cannot answer does not speak for its worker.
      const probed = Date.now() - answeredAt >= QUIET_MS ? open[probes++ % open.length] : undefined;
      const asked = await Promise.allSettled(open.map((one) => catchUp(one, following, one === probed)));
      signal.throwIfAborted();
      const states = all.flatMap(({ state }) => (state && isSettled(state) ? [state] : []));
      if (states.length === all.length) return states;

      const results = asked.flatMap((one) => (one.status === 'fulfilled' ? [one.value] : []));
      if (results.includes('news')) changedAt = Date.now();
      if (results.some((result) => result !== 'not-queried')) {
        answeredAt = Date.now();
        silence.refresh();
      }
      const pauseMs = Math.min(Math.max((Date.now() - changedAt) / 5, QUICKEST_MS * Math.sqrt(all.length)), SLOWEST_MS);
      await pause(pauseMs, undefined, { signal: nudge.signal }).catch(() => (nudge = new AbortController()));
    }
  } finally {
    clearTimeout(silence);
    done.abort();
  }
}

/** Cuts the pause short at the end, and notices a workflow that was terminated, which would still answer queries. */
async function awaitEnd(one: Followed, access: TemporalAccess, signal: AbortSignal): Promise<void> {
  while (!signal.aborted) {
    const handle = access.client.workflow.getHandle(one.workflowId);
    try {
      // A signal of its own for each call, because the client never takes its listeners off again.
      const { movedTo }: PullRequestState = await access.client.withAbortSignal(AbortSignal.any([signal]), () =>
        handle.result(),
      );
      if (!movedTo) return;
    } catch (error) {
      const last =
        error instanceof WorkflowFailedError &&
        (await handle
          .describe()
          .then((info) => stateOf(access, info))
          .catch(() => null));
      if (last) return void (one.state = last);
    }
    await pause(SECOND, undefined, { ref: false });
  }
}

/** Prints what is new. */
async function catchUp(
  one: Followed,
  { access: { client }, printer, since, signal }: Following,
  mustQuery: boolean,
): Promise<'news' | 'no-news' | 'not-queried'> {
  const handle = client.workflow.getHandle(one.workflowId);
  const { runId, historyLength } = await client.withDeadline(Date.now() + QUERY_TIMEOUT_MS, () => handle.describe());
  const position = `${runId} ${historyLength}`;
  if (one.state && position === one.position && !mustQuery) return 'not-queried';
  const state = await client.withDeadline(Date.now() + QUERY_TIMEOUT_MS, () => handle.query(stateQuery));
  // Until the run has closed, a late event can still take it up again.
  const isEnding = state.outcome !== null && (await handle.describe()).status.name === 'RUNNING';
  if (signal.aborted || one.state?.outcome) return 'no-news';
  one.position = position;
  const { timeline, movedTo } = state;
  // A resumed watch begins with where things stand.
  const printedSeq =
    one.printedSeq ?? (timeline.findLast(({ at, type }) => at < since && type === 'action')?.seq ?? 1) - 1;
  const fresh = timeline.filter(({ seq }) => seq > printedSeq);
  for (const event of fresh) printer.event(state, event);
  one.printedSeq = fresh.at(-1)?.seq ?? printedSeq;
  if (isEnding) one.state = null;
  else if (state.outcome && movedTo) Object.assign(one, { workflowId: movedTo, printedSeq: null, state: null });
  else one.state = state;
  return fresh.length > 0 ? 'news' : 'no-news';
}
