/** The simulator's state. A property that is named like a field of GitHub's schema is served as that field. */
import type { KeyObject } from 'node:crypto';
import type { ObjectStore } from '../git/objects.ts';
import type { Refs } from '../git/refs.ts';
import type { CiScript, JobPlan, Limits, Permission, RepoSettings } from './options.ts';
import type { DeliveryRecord, Journal, RequestRecord, WriteRecord } from './records.ts';

export interface Settings {
  latencyMs?: number | ((request: RequestRecord) => number);
  limits?: Limits;
  mergeabilityMs?: number;
  webhookDelayMs?: number;
  wholeSeconds?: boolean;
}

export interface World {
  url: string;
  logUrl: string;
  folder: string;
  settings: Settings;
  lastId: number;
  nodes: Map<string, Node>;
  accounts: Map<string, Account>;
  tokens: Map<string, Token>;
  apps: App[];
  /** By lower-case name, former names included. */
  repos: Map<string, Repo>;
  timers: Set<NodeJS.Timeout>;
  requests: RequestRecord[];
  writes: Journal<WriteRecord>;
  deliveries: Journal<DeliveryRecord>;
  problems: string[];
  announce(event: WorldEvent): void;
}

export interface Identity<Name extends string> {
  __typename: Name;
  id: string;
  databaseId: number;
}

export type Node = Account | Repo | Issue | Pull | Comment | Review | Thread | ReviewComment | Suite | CheckRun | Run;

export interface Account extends Identity<'User' | 'Bot' | 'Organization'> {
  /** As REST spells it, with `[bot]`. */
  login: string;
  name: string | null;
  permission: Permission;
  isDeleted: boolean;
}

export interface Token {
  account: Account;
  expiresAt: number;
  isRevoked: boolean;
  /** Null unless it is a classic token. */
  scopes: string[] | null;
  isFineGrained: boolean;
  app?: App;
}

export interface App {
  appId: number;
  installationId: number;
  slug: string;
  account: Account;
  publicKey: KeyObject;
  permissions: Record<string, string> | undefined;
  tokenLifetimeMs: number;
  isSuspended: boolean;
  removedFrom: Set<Repo>;
}

export interface Repo extends Identity<'Repository'> {
  world: World;
  owner: Account;
  name: string;
  nameWithOwner: string;
  defaultBranch: string;
  isArchived: boolean;
  parent: Repo | null;
  settings: RepoSettings;
  grants: Map<Account, Permission>;
  objects: ObjectStore;
  refs: Refs;
  labelNames: Set<string>;
  /** Issues and pull requests share one sequence of numbers. */
  numbered: (Issue | Pull)[];
  pullsByHead: Map<string, Pull[]>;
  checks: Map<string, { suites: Suite[]; statuses: Map<string, Status> }>;
  workflows: Map<string, Workflow>;
  queue: Pull[];
}

export interface Authored {
  repository: Repo;
  author: Account;
  body: string;
  createdAt: string;
  updatedAt: string;
  lastEditedAt: string | null;
  editor: Account | null;
  minimizedReason: string | null;
  reactions: { content: string; user: Account }[];
}

interface Topic extends Authored {
  number: number;
  title: string;
  state: 'OPEN' | 'CLOSED' | 'MERGED';
  closedAt: string | null;
  labels: string[];
  comments: Comment[];
  timeline: { __typename: string; id: string; createdAt: string }[];
}

export interface Issue extends Identity<'Issue'>, Topic {}

export type Mergeable = 'MERGEABLE' | 'CONFLICTING' | 'UNKNOWN';
export type MergeMethod = 'MERGE' | 'SQUASH' | 'REBASE';

export interface Pull extends Identity<'PullRequest'>, Topic {
  isDraft: boolean;
  headRepository: Repo;
  headRefName: string;
  /** What the API shows, which can trail the branch. */
  headRefOid: string;
  baseRefName: string;
  baseRefOid: string;
  /** The commits that it had when its base last changed. They keep their places in its list. */
  listedEarlier: string[];
  maintainerCanModify: boolean;
  closes: number[];
  reviews: Review[];
  threads: Thread[];
  requestedReviewers: (Account | Team)[];
  mergedAt: string | null;
  mergedBy: Account | null;
  mergeCommitOid: string | null;
  autoMergeRequest: { mergeMethod: MergeMethod; enabledAt: string; enabledBy: Account } | null;
  queued: { enqueuedAt: string; enqueuer: Account; sha: string } | null;
  mergeability: { commits: string; readyAt: number; shown: Mergeable; pinned: Mergeable | null };
}

export interface Team {
  __typename: 'Team';
  id: string;
  name: string;
  slug: string;
  combinedSlug: string;
}

export interface Comment extends Identity<'IssueComment'>, Authored {
  topic: Issue | Pull;
}

export type ReviewState = 'PENDING' | 'COMMENTED' | 'APPROVED' | 'CHANGES_REQUESTED' | 'DISMISSED';

export interface Review extends Identity<'PullRequestReview'>, Authored {
  pullRequest: Pull;
  state: ReviewState;
  commitOid: string;
  submittedAt: string | null;
  comments: ReviewComment[];
}

export interface Thread extends Identity<'PullRequestReviewThread'> {
  repository: Repo;
  pullRequest: Pull;
  path: string;
  diffSide: 'LEFT' | 'RIGHT';
  originalLine: number | null;
  originalStartLine: number | null;
  originalCommitOid: string;
  /** The newest head on which its lines were unchanged. */
  commitOid: string;
  /** How far its lines have moved; null once it is outdated. */
  shift: number | null;
  resolvedBy: Account | null;
  comments: ReviewComment[];
}

export interface ReviewComment extends Identity<'PullRequestReviewComment'>, Authored {
  pullRequest: Pull;
  pullRequestReview: Review;
  thread: Thread;
}

export interface Suite extends Identity<'CheckSuite'> {
  repository: Repo;
  sha: string;
  branchName: string;
  appSlug: string;
  createdAt: string;
  updatedAt: string;
  checkRuns: CheckRun[];
  /** How it ended without running a job. */
  verdict: 'STARTUP_FAILURE' | 'ACTION_REQUIRED' | 'FAILURE' | null;
  /** Jobs that get a row once those that they need have ended. */
  unborn: [name: string, JobPlan][];
  workflowRun: Run | null;
}

export interface Workflow extends Identity<'Workflow'> {
  repository: Repo;
  name: string;
  path: string;
}

export interface Run extends Identity<'WorkflowRun'> {
  repository: Repo;
  checkSuite: Suite;
  workflow: Workflow;
  title: string | undefined;
  event: string;
  runAttempt: number;
  wasDraft: boolean;
  pull: Pull | undefined;
  script: CiScript | undefined;
  isRetryable: boolean;
  earlierJobs: CheckRun[];
}

export interface CheckRun extends Identity<'CheckRun'> {
  repository: Repo;
  checkSuite: Suite;
  name: string;
  status: 'QUEUED' | 'WAITING' | 'IN_PROGRESS' | 'COMPLETED';
  conclusion: string | null;
  startedAt: string | null;
  completedAt: string | null;
  attempt: number;
  plan: JobPlan;
}

export interface Status extends Identity<'StatusContext'> {
  repository: Repo;
  sha: string;
  context: string;
  state: string;
  description: string | null;
  targetUrl: string | null;
  createdAt: string;
  creator: Account;
}

/** Something that happened, under its webhook's name, with the things that the payload describes. */
export interface WorldEvent {
  name: string;
  action?: string;
  repo?: Repo;
  by: Account;
  topic?: Issue | Pull;
  comment?: Comment | ReviewComment;
  review?: Review;
  thread?: Thread;
  check?: CheckRun;
  suite?: Suite;
  extra?: Record<string, unknown>;
}
