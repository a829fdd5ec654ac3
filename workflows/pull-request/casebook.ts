// Everything that one pull-request workflow knows. It calls no activity.
import { CancellationScope } from '@temporalio/workflow';
import type { Brief, Look, Performed, Plan } from '../../activities/pull-request/types.ts';
import type { Answer } from '../../core/model/answers.ts';
import { applyAnswer, refusalOf } from '../../core/remember/apply-answer.ts';
import type { Action, Effect, Outcome } from '../../core/model/decision.ts';
import { mergeBudgets, newMemory, type GivenAnswer, type Memory } from '../../core/model/memory.ts';
import { describeAnswer } from '../../core/messages/markdown.ts';
import { askedStall, openQuestion, type FailedStep } from '../../core/model/stalls.ts';
import * as stalls from '../../core/remember/stalls.ts';
import type { Problem, PullRequestState, TimelineEvent, View } from '../../core/model/state.ts';
import { addEvent } from '../../core/remember/timeline.ts';
import type { Carried, Handoff, PullRequestInput } from '../contract.ts';
import { Alarm } from './alarm.ts';
import { display, summarize } from './display.ts';
import { stateOf } from './state.ts';

export class Casebook {
  readonly alarm: Alarm;
  handoff: Handoff | undefined;
  memory: Memory;
  view: View | null;
  plan: Plan = { action: 'wait', reason: 'Reading the pull request.' };
  problem: Problem | null = null;
  /** Steps in a row that failed or came to nothing. */
  setbacks = 0;
  /** Whether the plan comes from a read that began after the last event or answer. */
  isFresh = false;
  private outcome: Outcome | null = null;
  private timeline: TimelineEvent[];
  /** Each with the question that was open when it came, so that it can never answer a later one. */
  private inbox: { answer: Answer; questionId: string | undefined }[] = [];
  private adopted: Carried[] = [];
  private isHandoffNew = false;
  private wasHandedOverAfterStop = false;
  private isStallTold = false;
  private readonly underWay = new Set<CancellationScope>();
  private readonly input: PullRequestInput;

  constructor(input: PullRequestInput) {
    const { carried } = input;
    this.input = input;
    this.handoff = input.handoff;
    // Fields that a later release adds get their defaults here.
    this.memory = { ...newMemory(Date.now()), ...carried?.memory };
    this.view = carried?.view ?? null;
    this.timeline = carried?.timeline ?? [];
    this.alarm = new Alarm(carried?.wakeTimes);
    if (carried?.plan) this.plan = carried.plan;
    if (carried?.problem) this.problem = carried.problem;
  }

  get brief(): Brief {
    return { ref: this.input.ref, enrolment: this.input.enrolment, handoff: this.handoff, memory: this.memory };
  }

  get hasMail(): boolean {
    return this.inbox.length + this.adopted.length > 0 || this.isHandoffNew;
  }

  get isStopping(): boolean {
    return this.memory.stoppedBy !== null || this.inbox.some(({ answer }) => answer.decision === 'stop');
  }

  /** Something came too late for the read that ended it. An event can change no ending that a person or a merge made. */
  get isWantedAgain(): boolean {
    const mayChange = this.outcome === 'ready' || this.outcome === 'expired' || this.outcome === 'closed';
    const hasNews = this.isHandoffNew || this.wasHandedOverAfterStop;
    return this.outcome === 'stopped' && !this.plan.renamedTo
      ? hasNews
      : this.hasMail || (mayChange && this.alarm.isRinging);
  }

  refusalOf(answer: Answer): string | null {
    if (this.outcome) return 'This pull request is no longer shepherded.';
    if (answer.decision !== 'stop' && this.inbox.length > 0) return 'The question has just been answered.';
    return refusalOf(this.memory, answer);
  }

  receiveAnswer(answer: Answer): void {
    this.inbox.push({ answer, questionId: openQuestion(this.memory)?.id });
    if (answer.decision !== 'stop') return;
    this.wasHandedOverAfterStop = false;
    for (const scope of this.underWay) scope.cancel();
  }

  receiveHandoff(handoff: Handoff): void {
    this.handoff = handoff;
    this.isHandoffNew = true;
    this.wasHandedOverAfterStop = this.isStopping;
  }

  receiveOldMemory(carried: Carried): void {
    this.adopted.push(carried);
  }

  /** Runs an activity that `stop` cuts short. */
  async untilStopped<Result>(work: () => Promise<Result>): Promise<Result> {
    const scope = new CancellationScope();
    this.underWay.add(scope);
    if (this.isStopping) scope.cancel();
    return scope.run(work).finally(() => this.underWay.delete(scope));
  }

  /** Until an event, a message or the time. */
  rest(limitMs: number, reason: string): Promise<void> {
    display(this.state());
    const untilStallMs = Math.max(1, stalls.nextStallAt(this.memory) - Date.now());
    return this.alarm.sleep(Math.min(limitMs, untilStallMs), summarize(reason), () => this.hasMail);
  }

  /** Only between steps, since an activity's result replaces whole fields of the memory that it was given. */
  readMail(): void {
    if (this.hasMail) this.isFresh = false;
    for (const { answer, questionId } of this.inbox.splice(0)) {
      // A stop has already called the work off, whatever has become of its question.
      if (answer.decision === 'stop') this.remember(applyAnswer(this.memory, answer, Date.now(), null));
      else if (questionId === openQuestion(this.memory)?.id)
        this.remember(applyAnswer(this.memory, answer, Date.now()));
      else this.note('answer', `The answer ${answer.decision} was not taken, because the question has changed.`);
    }
    for (const { memory } of this.adopted.splice(0)) this.memory = mergeBudgets(this.memory, memory);
    if (this.isHandoffNew) this.memory = { ...this.memory, renewedAt: Date.now(), stalls: {} };
    this.isHandoffNew = false;
  }

  remember(changes: Partial<Memory>): void {
    const spell = (answer: GivenAnswer): string => JSON.stringify(answer);
    const known = this.memory.answers.map(spell);
    this.memory = { ...this.memory, ...changes };
    for (const answer of changes.answers ?? [])
      if (!known.includes(spell(answer))) this.note('answer', describeAnswer(answer));
  }

  saw({ plan, changes, view }: Look): void {
    this.view = view ?? this.view;
    this.remember(changes);
    this.plan = plan;
    this.isFresh = true;
    // These two belong to a fix that was already announced, and their results say it all.
    if (plan.effect?.kind !== 'push' && plan.effect?.kind !== 'deliver') this.note('action', plan.reason);
    display(this.state());
  }

  did({ changes, note }: Performed): void {
    this.remember(changes);
    if (note) this.note('result', note);
  }

  hit(message: string, retryMs: number): void {
    if (message !== this.problem?.message) this.note('problem', message);
    this.problem = { message, since: this.problem?.since ?? Date.now(), retryAt: Date.now() + retryMs };
  }

  /** The limit comes from an activity. Those of the first release give none, so their histories replay with no stall. */
  failed(step: FailedStep, triedAt: number, hostLimitMs?: number): void {
    const limitMs = this.view?.stallTimeoutMs ?? hostLimitMs;
    if (limitMs !== undefined)
      this.memory = stalls.afterFailure(this.memory, step, { triedAt, now: Date.now(), limitMs });
  }

  /** An effect that ends with no error can still have come to nothing. */
  weigh(effect: Effect, { stale, failure = 'stale', note, changes }: Performed, triedAt: number): void {
    const lane = stalls.laneOf(effect);
    if (!lane) return;
    const cause =
      note ?? `"${this.plan.reason}" keeps coming to nothing: the branch is not where GitHub says that it is.`;
    if (changes.agentPausedUntil) this.failed({ lane, kind: 'usage-limit', cause }, triedAt);
    else if (stale) this.failed({ lane, kind: failure, cause }, triedAt);
    else this.memory = stalls.afterProgress(this.memory, lane);
  }

  /** Whether there is a question about a stall. */
  askIfStalled(): boolean {
    const before = askedStall(this.memory.stalls);
    this.memory = stalls.askIfStalled(this.memory, Date.now());
    const asked = askedStall(this.memory.stalls);
    if (asked && asked.lane !== before?.lane) {
      this.isStallTold = false;
      this.note('action', asked.question.message, 'escalate');
    }
    return asked !== null;
  }

  toldOfStall(told: Performed): void {
    this.did(told);
    this.isStallTold = true;
    // This is all that can be known, so `watch` need not wait for a good read.
    this.isFresh = true;
  }

  /** There is nothing to do for now. */
  settle(): void {
    this.memory = stalls.atRest(this.memory, this.plan.ready === true, Date.now());
    this.recover();
  }

  /** A whole step has gone well. */
  recover(): void {
    const { work, comment } = this.memory.stalls;
    if (comment || (work && work.kind !== 'usage-limit')) return;
    if (this.problem) this.note('result', 'It works again.');
    this.problem = null;
    this.setbacks = 0;
  }

  end(outcome: Outcome, reason: string): void {
    this.outcome = outcome;
    this.problem = null;
    this.plan = { action: 'cancel', reason, renamedTo: this.plan.renamedTo };
    this.note('action', reason);
    display(this.state());
  }

  reopen(): void {
    this.outcome = null;
    this.isFresh = this.wasHandedOverAfterStop = false;
    this.memory = { ...this.memory, stoppedBy: null };
    this.plan = { action: 'wait', reason: 'Something came as it was ending. Reading the pull request again.' };
    this.note('action', this.plan.reason);
  }

  note(type: TimelineEvent['type'], text: string, decided: Action = this.plan.action): void {
    const action = type === 'action' ? decided : null;
    this.timeline = addEvent(this.timeline, {
      at: Date.now(),
      type,
      action,
      text,
      headSha: this.view?.headSha ?? null,
      spent: this.memory.spent,
    });
  }

  /** The input of the run that carries on from here. */
  nextInput(): PullRequestInput & { carried: Carried } {
    const { memory, view, timeline, problem, alarm } = this;
    const { action, reason, ready, parked } = this.plan;
    const carried = {
      memory,
      view,
      timeline,
      problem,
      plan: { action, reason, ready, parked },
      wakeTimes: alarm.pending,
    };
    return { ...this.input, handoff: this.handoff, carried };
  }

  /** A run that is about to reopen must not show its ending to the `watch` that has just joined it. */
  state(): PullRequestState {
    return this.outcome && this.isWantedAgain ? { ...this.describe(null), upToDate: false } : this.finalState();
  }

  finalState(): PullRequestState {
    return this.describe(this.outcome);
  }

  private describe(outcome: Outcome | null): PullRequestState {
    const { input, memory, plan, view, problem, timeline, isStallTold } = this;
    const upToDate = outcome !== null || (this.isFresh && !this.hasMail);
    return stateOf({ input, memory, plan, view, problem, timeline, outcome, upToDate, isStallTold });
  }
}
