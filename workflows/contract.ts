// Every name by which workflows are started, found and spoken to. Running workflows and users' scripts depend on these.
import { defineSearchAttributeKey } from '@temporalio/common';
import { defineQuery, defineSignal, defineUpdate } from '@temporalio/workflow';
import type { Answer } from '../core/model/answers.ts';
import type { Decision, Enrolment } from '../core/model/decision.ts';
import type { Flake } from '../core/model/flakes.ts';
import type { Memory } from '../core/model/memory.ts';
import { repoName, type PullRequestRef, type RepoRef } from '../core/model/refs.ts';
import type { Legacy } from '../core/repository/legacy.ts';
import type { RepositoryMemory } from '../core/repository/memory.ts';
import type { RepositoryEvent, Tracking } from '../core/repository/tracking.ts';
import type { SettingsLayer } from '../core/model/settings.ts';
import type { Problem, PullRequestState, TimelineEvent, View } from '../core/model/state.ts';

/** The queue of the embedded Temporal, and of a team's service. */
export const TASK_QUEUE = 'pr-shepherd';

/** For what one person hands over on a Temporal that others share. */
export function personalQueue(login: string): string {
  return `${TASK_QUEUE}@${login}`;
}

export function ownerOf(taskQueue: string): string | null {
  return taskQueue.split('@')[1] ?? null;
}

/** Agent runs have a queue of their own, so that they cannot starve quick activities. */
export function agentQueue(taskQueue: string): string {
  return taskQueue.replace(TASK_QUEUE, `${TASK_QUEUE}-agents`);
}

/** How the identity of a `serve` or `worker` process begins, by which `watch` knows that it need not run a worker. */
export const SERVICE_IDENTITY = 'service:';

/** The GitHub account that a worker's identity names. */
export function loginOf(identity: string): string | null {
  return / as (\S+)$/.exec(identity)?.[1] ?? null;
}

export const PULL_REQUEST_WORKFLOW = 'pullRequestWorkflow';
export const REPOSITORY_WORKFLOW = 'repositoryWorkflow';

/** Each person's queue has a workflow of its own for a repository, which sweeps with that person's token. */
export function repositoryWorkflowId(repo: RepoRef, taskQueue = TASK_QUEUE): string {
  const owner = ownerOf(taskQueue);
  return `${repo.host === 'github.com' ? '' : `${repo.host}/`}${repoName(repo)}${owner ? `@${owner}` : ''}`.toLowerCase();
}

export function pullRequestWorkflowId(pr: PullRequestRef): string {
  return `${repositoryWorkflowId(pr)}#${pr.number}`;
}

export const SEARCH_ATTRIBUTES = {
  repository: defineSearchAttributeKey('PrRepository', 'KEYWORD'),
  phase: defineSearchAttributeKey('PrPhase', 'KEYWORD'),
  author: defineSearchAttributeKey('PrAuthor', 'KEYWORD'),
  head: defineSearchAttributeKey('PrHead', 'KEYWORD'),
};

// The pull-request workflow

/** The memo's key for what a listing needs beside the search attributes, so that it need not query each workflow. */
export const HEADLINE_MEMO = 'headline';

export interface Headline extends Pick<PullRequestState, 'pr' | 'outcome'> {
  title: string | null;
  isHeldUp: boolean;
}

/** What a `watch` command brings with it. */
export interface Handoff {
  /** From its config file, without the keys that choose what runs on the host. */
  settings: SettingsLayer;
  flags: SettingsLayer;
  /** `--until-action`: the caller edits the code. */
  callerFixes: boolean;
}

/** What one run passes to the next, at continue-as-new or after a rename. */
export interface Carried {
  memory: Memory;
  view: View | null;
  timeline: TimelineEvent[];
  plan: Pick<Decision, 'action' | 'reason' | 'ready' | 'parked'>;
  problem: Problem | null;
  /** Reads that events have asked for, and that are not due yet. */
  wakeTimes: number[];
}

export interface PullRequestInput {
  ref: PullRequestRef;
  enrolment: Enrolment;
  handoff?: Handoff;
  carried?: Carried;
}

/** The options with which every pull-request workflow is started. */
export function pullRequestStart(
  input: PullRequestInput,
  taskQueue = TASK_QUEUE,
): {
  workflowId: string;
  taskQueue: string;
  args: [PullRequestInput];
  staticSummary: string;
} {
  const workflowId = pullRequestWorkflowId(input.ref);
  return { workflowId, taskQueue, args: [input], staticSummary: `Shepherds \`${workflowId}\`` };
}

/**
 * "Look again": at once or, to cover events that the sender will merge into this one, after `afterMs`.
 * `at` is when the event arrived, for the metrics.
 */
export const wakeSignal = defineSignal<[Wake?]>('wake');
export interface Wake {
  afterMs?: number;
  at?: number;
  /** What a sweep saw, which a read may have seen too. */
  print?: string | undefined;
  /** It tells only of CI that has begun. */
  isProgress?: boolean;
  /** All that its events tell of, if a read can confirm that. */
  claims?: string[] | undefined;
}
export const configureSignal = defineSignal<[Handoff]>('configure');
/** From the workflow that had this pull request under the repository's old name. */
export const adoptSignal = defineSignal<[Carried]>('adopt');
/** Takes `{decision, message?, head?}` or the bare decision. Anything may arrive, so it is checked by hand. */
export const decideSignal = defineSignal<[unknown]>('decide');
export const decideUpdate = defineUpdate<void, [Answer]>('decide');
export const stateQuery = defineQuery<PullRequestState>('state');
export const memoryQuery = defineQuery<Memory>('memory');

/** The type of failure with which a worker that only answers queries hands a read on to a real one. */
export const PASSIVE_WORKER = 'passive-worker';

// The repository workflow

export interface RepositoryInput {
  repo: RepoRef;
  /** From the run before, at continue-as-new. */
  carried?: RepositoryMemory;
}

/** It ends only when its repository is renamed. */
export interface RepositoryResult {
  movedTo: RepoRef;
}

/** The memo's key for GitHub's id of the repository, by which its workflow is found after a rename. */
export const REPOSITORY_ID_MEMO = 'repositoryId';

/**
 * Twice Temporal's default, since a repository's history is longer and a replay must fit in a task. A dead worker's task
 * waits this long, so it cannot be much more.
 */
export const REPOSITORY_TASK_TIMEOUT_MS = 20_000;

/** The options with which every repository workflow is started. */
export function repositoryStart(
  { host, owner, name }: RepoRef,
  taskQueue = TASK_QUEUE,
): {
  workflowId: string;
  taskQueue: string;
  args: [RepositoryInput];
  workflowTaskTimeout: number;
  staticSummary: string;
} {
  const repo = { host, owner, name };
  const workflowId = repositoryWorkflowId(repo, taskQueue);
  return {
    workflowId,
    taskQueue,
    args: [{ repo }],
    workflowTaskTimeout: REPOSITORY_TASK_TIMEOUT_MS,
    staticSummary: `Sweeps \`${workflowId}\``,
  };
}

/** The type of the failure with which the worker inside a `watch` declines to enrol. */
export const NOT_A_SERVICE = 'NotAService';

export type { Tracking };

/** A pull-request workflow asks to be woken when its pull request changes. Sent again when a field changes. */
export const trackSignal = defineSignal<[Tracking]>('track');
export const untrackSignal = defineSignal<[{ number: number }]>('untrack');
/** From a receiver. As with `wake`, `afterMs` covers the events that are merged into this one. */
export const eventSignal = defineSignal<[RepositoryEvent & { afterMs?: number }]>('event');
/** From a service that starts with this repository in `repositories`. */
export const serveSignal = defineSignal('serve');
/** "Check your name", from the workflow that has this repository under a newer one. */
export const identifySignal = defineSignal('identify');
/** From a worker: its lookout has seen a change, or a lookout may be gone. */
export const sweepSignal = defineSignal('sweep');
/** From the workflow that had this repository under its old name. */
export const inheritSignal = defineSignal<[Legacy]>('inherit');
export const flakesQuery = defineQuery<Flake[]>('flakes');

// The outage workflow

export const OUTAGE_WORKFLOW = 'outageWorkflow';

export interface OutageInput {
  /** The id of the report whose sender notifies. */
  speaker: string | null;
  chosenAt: number;
  heardAt: number;
}

export interface OutageReport {
  id: string;
  /** When the sender was first held up. */
  since: number;
  /** False once people have been told. */
  wantsToNotify: boolean;
}

export const outageUpdate = defineUpdate<boolean, [OutageReport]>('report');
