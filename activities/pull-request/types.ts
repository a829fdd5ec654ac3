// What passes between the pull-request workflow and its activities. Histories hold these, so fields may only be added.
import type { Claim } from '../../core/model/claims.ts';
import type { Decision, Effect, Enrolment } from '../../core/model/decision.ts';
import type { AgentUsage } from '../../core/model/fix.ts';
import type { Memory } from '../../core/model/memory.ts';
import type { PullRequestRef } from '../../core/model/refs.ts';
import type { FailedStep } from '../../core/model/stalls.ts';
import type { View } from '../../core/model/state.ts';
import type { Handoff } from '../../workflows/contract.ts';

/** Everything that the workflow knows. Any worker can carry on from this alone. */
export interface Brief {
  ref: PullRequestRef;
  enrolment: Enrolment;
  handoff?: Handoff | undefined;
  memory: Memory;
}

export interface LookRequest extends Brief {
  /** The fingerprint of the view that the workflow has. */
  viewKey: string;
  /** When the event that caused this look arrived. */
  wokenAt?: number | undefined;
  /** The last read's, if nothing was written and no news has come since, so that its snapshot may serve again. */
  ticket?: string | undefined;
}

/** A decision, less what is large and is in the memory anyway. */
export interface Plan extends Pick<Decision, 'action' | 'reason' | 'effect' | 'outcome' | 'ready' | 'parked'> {
  /** A duration and not a time, because the worker's clock and the server's may differ. */
  waitMs?: number;
  workForCaller?: true;
  /** The pull request under its repository's new name. */
  renamedTo?: PullRequestRef;
  /** By this, the worker that looked finds its snapshot again. */
  ticket?: string;
}

export interface Look {
  plan: Plan;
  changes: Partial<Memory>;
  /** Left out when it has not changed. */
  view?: View;
  wasSlow?: true;
  print?: string | undefined;
  confirmed?: Claim[];
  /** Checks run and none is awaited, so that one more beginning would change no decision. */
  isCiUnderWay?: boolean;
}

export interface PerformRequest extends Brief {
  effect: Effect;
  ticket?: string | undefined;
}

export interface StallRequest extends Brief {
  view: View | null;
}

export interface Performed {
  changes: Partial<Memory>;
  note?: string;
  /** Nothing was done, because GitHub had moved on. */
  stale?: true;
  failure?: FailedStep['kind'] | undefined;
}

/** The details of a failed activity, and of a fix's heartbeat. */
export interface Trouble {
  /** For a rate limit. */
  retryMs?: number;
  usage?: AgentUsage;
  kind?: FailedStep['kind'];
  /** For a workflow that has never had a good read, and so knows no settings. */
  stallTimeoutMs?: number;
  /** It was called off, or its worker is shutting down. Nothing is wrong. */
  wasCancelled?: boolean;
}
