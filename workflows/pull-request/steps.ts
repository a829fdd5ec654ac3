// The things that the loop does. Each makes one attempt: after any failure the loop reads again before it acts.
import {
  ActivityCancellationType,
  ActivityFailure,
  ApplicationFailure,
  CancellationScope,
  getExternalWorkflowHandle,
  proxyActivities,
  proxyLocalActivities,
  workflowInfo,
  type ActivityOptions,
} from '@temporalio/workflow';
import type { PullRequestActivities } from '../../activities/pull-request/index.ts';
import type { Look, Performed, PerformRequest } from '../../activities/pull-request/types.ts';
import type { Effect } from '../../core/model/decision.ts';
import { HOUR } from '../../core/basics/duration.ts';
import { fingerprint } from '../../core/basics/fingerprint.ts';
import { beforeEffect } from '../../core/remember/before-effect.ts';
import type { PullRequestRef } from '../../core/model/refs.ts';
import type { Lane } from '../../core/model/stalls.ts';
import { laneOf } from '../../core/remember/stalls.ts';
import { agentQueue, PASSIVE_WORKER, repositoryWorkflowId, untrackSignal } from '../contract.ts';
import type { Casebook } from './casebook.ts';
import { summaryOf } from './display.ts';

const ONCE: ActivityOptions = {
  retry: { maximumAttempts: 1 },
  // This is how a dead worker is noticed.
  heartbeatTimeout: '15s',
  startToCloseTimeout: '30m',
  cancellationType: ActivityCancellationType.WAIT_CANCELLATION_COMPLETED,
};
const local = proxyLocalActivities<PullRequestActivities>({ startToCloseTimeout: '6s', retry: { maximumAttempts: 1 } });
const ordinary = proxyActivities<PullRequestActivities>(ONCE);
// `agent.timeout` is the real limit, and the activity keeps it. Heartbeats come at half of their timeout, and are billed.
const agents = proxyActivities<PullRequestActivities>({ ...ONCE, startToCloseTimeout: '7d', heartbeatTimeout: '27s' });

/** A run cannot continue as new during a fix. Past this, the fix is given up, well before Temporal's own limits. */
const MAX_HISTORY_DURING_FIX = 8000;

export class Steps {
  private readonly book: Casebook;
  /** What the step under way would count against if it failed. */
  lane: Lane = 'read';
  private looksAreSlow = false;
  /** Since the last read, logs were read or a cooldown has passed, and that is all. */
  private hasChangedNothing = false;
  private tracked = '';
  private print: Look['print'];

  constructor(book: Casebook) {
    this.book = book;
  }

  async look(): Promise<void> {
    this.lane = 'read';
    const seen = await this.read();
    this.book.saw(seen);
    this.book.alarm.saw(seen);
    this.print = seen.print;
    this.hasChangedNothing = seen.plan.action === 'cooldown';
    this.lane = 'work';
  }

  /** A local activity costs a third of the events and half of the time, but holds up signals, so it must be short. */
  private async read(): Promise<Look> {
    const { book } = this;
    const ticket = this.hasChangedNothing && book.isFresh && !book.alarm.isRinging ? book.plan.ticket : undefined;
    this.hasChangedNothing = false;
    const request = { ...book.brief, viewKey: fingerprint(book.view), wokenAt: book.alarm.silence(), ticket };
    const options = { summary: 'Read the pull request and decide' };
    if (!this.looksAreSlow) {
      try {
        return await local.look.executeWithOptions(options, [request]);
      } catch (error) {
        const cause = error instanceof ActivityFailure ? error.cause : error;
        if (cause instanceof ApplicationFailure && cause.type !== PASSIVE_WORKER) throw error;
      }
    }
    const seen = await book.untilStopped(() => ordinary.look.executeWithOptions(options, [request]));
    this.looksAreSlow = seen.wasSlow === true;
    return seen;
  }

  /** Asks the repository's workflow for wake-ups, and reports flakes to it. */
  async keepTracked(): Promise<void> {
    const { view, brief } = this.book;
    const flakes = brief.memory.unreportedFlakes;
    if (!view) return;
    const { headSha, baseName, pollIntervalMs } = view;
    const key = fingerprint([headSha, baseName, pollIntervalMs]);
    if (key === this.tracked && flakes.length === 0) return;
    const { number, ...repo } = brief.ref;
    await local.track.executeWithOptions({ summary: 'Ask to be woken on changes' }, [
      repo,
      { number, headSha, baseName, pollIntervalMs, flakes, print: this.print },
    ]);
    this.tracked = key;
    this.book.remember({ unreportedFlakes: [] });
  }

  async untrack(): Promise<void> {
    const { ref } = this.book.brief;
    this.tracked = '';
    // The repository's workflow may never have started, and forgets an ended workflow by itself.
    await getExternalWorkflowHandle(repositoryWorkflowId(ref, workflowInfo().taskQueue))
      .signal(untrackSignal, { number: ref.number })
      .catch(() => {});
  }

  async perform(effect: Effect): Promise<Performed> {
    const { book } = this;
    const request = { ...book.brief, effect, ticket: book.plan.ticket };
    const options = { summary: summaryOf(effect, book.plan.reason) };
    const triedAt = Date.now();
    this.lane = laneOf(effect) ?? 'work';
    this.hasChangedNothing = false;
    book.remember(beforeEffect(book.memory, effect, Date.now()));
    // Never a local activity, which would run before its intent is in the history.
    const performed = await book.untilStopped(() =>
      effect.kind === 'fix' ? this.fix(request, options) : ordinary.perform.executeWithOptions(options, [request]),
    );
    // The intent came to nothing.
    book.did(
      performed.stale ? { ...performed, changes: { head: request.memory.head, ...performed.changes } } : performed,
    );
    book.weigh(effect, performed, triedAt);
    this.hasChangedNothing = effect.kind === 'diagnose' && !performed.stale;
    return performed;
  }

  /** Asks people about a step that has failed for too long. Whatever does not get through is tried after the next failure. */
  async tellOfStall(): Promise<void> {
    const { book } = this;
    if (!book.askIfStalled()) return;
    const request = { ...book.brief, view: book.view };
    const told = await book
      .untilStopped(() => ordinary.tellOfStall.executeWithOptions({ summary: 'Say that it is held up' }, [request]))
      .catch(() => ({ changes: {} }));
    book.toldOfStall(told);
  }

  /** Keeps watching while the agent works, and calls it off when its work can no longer be used. */
  private async fix(request: PerformRequest, options: ActivityOptions): Promise<Performed> {
    const scope = new CancellationScope();
    const taskQueue = agentQueue(workflowInfo().taskQueue);
    let isOver = false;
    const run = scope
      .run(() => agents.fix.executeWithOptions({ ...options, taskQueue }, [request]))
      .finally(() => (isOver = true));
    run.catch(() => {});
    for (;;) {
      await this.book.alarm.sleep(HOUR, 'Wait for the fix', () => isOver).catch(() => {});
      if (isOver) return run;
      const why = await this.reasonToCallOff(request);
      if (!why) continue;
      this.book.note('result', `Calling off the fix. ${why}`);
      scope.cancel();
      return run;
    }
  }

  private async reasonToCallOff({ memory }: PerformRequest): Promise<string | null> {
    if (CancellationScope.current().consideredCancelled) return 'It was stopped.';
    if (workflowInfo().historyLength > MAX_HISTORY_DURING_FIX) return 'Too many events arrived.';
    if (this.book.handoff?.callerFixes) return 'Fixing was handed to the caller.';
    // What this read learns is thrown away: the read after the fix learns it again.
    const seen = await this.read().catch(() => null);
    if (seen?.plan.outcome || seen?.plan.renamedTo) return seen.plan.reason;
    return seen?.view && seen.view.headSha !== memory.head?.sha ? 'Somebody pushed.' : null;
  }

  /** Stopping must work when GitHub does not, so this is tried once. */
  async withdrawQuestion(): Promise<void> {
    const { brief } = this.book;
    if (brief.memory.announced === null && !brief.memory.escalation) return;
    await local.withdrawQuestion.executeWithOptions({ summary: 'Update the status comment' }, [brief]).catch(() => {});
  }

  async moveToNewName(ref: PullRequestRef): Promise<void> {
    const input = { ...this.book.nextInput(), ref };
    // Histories hold the activity's name.
    await local.handOver.executeWithOptions({ summary: "Hand over to the repository's new name" }, [input]);
  }
}
