// Everything that the rules know about a pull request, as of one read. Times are epoch milliseconds.
// A snapshot is whole: a reader that cannot get every page for one head fails instead. It never enters a history.
import type { Workflows } from '../ci/actions/model.ts';
import type { PullRequestRef, RepoRef } from './refs.ts';

export interface Account {
  /** As GraphQL spells it, so without `[bot]`. */
  login: string;
  isBot: boolean;
  databaseId: number | null;
  name: string | null;
  /** A fork's author, on a comment that no approval covers. The rules set it; a reader never does. */
  isUnapproved?: true;
}

export interface Comment {
  id: string;
  url: string;
  /** Null when the account was deleted. */
  author: Account | null;
  body: string;
  createdAt: number;
  editedAt: number | null;
  isMinimized: boolean;
}

export interface Thread {
  id: string;
  isResolved: boolean;
  resolvedBy: string | null;
  isOutdated: boolean;
  path: string | null;
  line: number | null;
  startLine: number | null;
  diffSide: 'LEFT' | 'RIGHT';
  startDiffSide: 'LEFT' | 'RIGHT' | null;
  subjectType: 'LINE' | 'FILE';
  /** The review that opened it. */
  reviewId?: string | null;
  /** Submitted comments, oldest first. A thread that has none is left out of the snapshot. */
  comments: Comment[];
}

export interface Review extends Comment {
  state: 'APPROVED' | 'CHANGES_REQUESTED' | 'COMMENTED' | 'DISMISSED' | 'PENDING';
  /** The commit that was reviewed. Null once GitHub no longer has it. */
  commitSha: string | null;
}

export interface Reaction {
  login: string;
  content: string;
  /** When the comment that it is on was written. Null when it is on the pull request. */
  commentedAt: number | null;
}

export interface WorkflowRun {
  id: number;
  event: string;
  workflowId: number | null;
  workflowName: string;
  /** The last part of its file's path. */
  fileName?: string;
}

/** A check run, or a commit status spelled as one: PENDING and EXPECTED are IN_PROGRESS, and ERROR is FAILURE. */
export interface CheckRow {
  id: string;
  /** Null for a commit status. */
  databaseId: number | null;
  name: string;
  status: string;
  conclusion: string | null;
  isRequired: boolean;
  /** Empty when there is none. */
  url: string;
  /** Its title or description, cut short. */
  summary: string | null;
  /** The slug of the app that reported it. */
  app: string | null;
  appId?: number;
  run: WorkflowRun | null;
}

export interface CheckSuite {
  id: string;
  status: string;
  conclusion: string | null;
  createdAt: number;
  url: string;
  run: WorkflowRun | null;
}

/** The base branch's tip. */
export interface BaseHealth {
  behindBy: number;
  checks: CheckRow[];
  /** What failed on the older commits of the base that the head was tested with. */
  failedEarlier?: CheckRow[];
}

/** The merge queue threw this head out because of its checks. */
export interface QueueRemoval {
  at: number;
  reason: string | null;
  /** Those of the queue's own commit. */
  checks: CheckRow[];
}

export interface Snapshot {
  /** Under the repository's current name, which differs from the one asked for after a rename. */
  ref: PullRequestRef;
  repository: { url: string; defaultBranch: string | null; isArchived: boolean };
  /** The config file on the default branch. */
  configFile: { name: string; oid: string; byteSize: number } | null;
  /** The login of the authenticated account, with `[bot]` for an App. */
  viewer: string;
  /** Which of the people who wrote a comment or review here have write access, in lower case. */
  writers: string[];
  /** Which limit the pull request is past. Its lists were then not read, and nothing may be judged by them. */
  unread?: string;
  /** What a sweep would make of this state. */
  print?: string | undefined;
  /** The reviews that are left out of `reviews`, since they only carry comments. */
  carrierIds?: string[];

  id: string;
  url: string;
  title: string;
  body: string;
  author: Account | null;
  state: 'OPEN' | 'CLOSED' | 'MERGED';
  isDraft: boolean;
  updatedAt: number;
  labels: string[];
  linkedIssues: PullRequestRef[];

  head: {
    sha: string;
    name: string;
    /** Where the branch really is, which the pull request follows a moment later. Null when it was deleted. */
    branchSha: string | null;
    committedAt: number;
    forcePushedAt?: number | undefined;
    /** The pull request's last commits, in the order in which they joined it. */
    recentShas: string[];
    /** Null when the fork was deleted. */
    repository: (RepoRef & { url: string }) | null;
    isFork: boolean;
    /** False for a fork that allows this account no push. */
    acceptsPushes: boolean;
  };
  base: {
    name: string;
    /** The branch's tip now. Null when it was deleted. */
    sha: string | null;
    /** Read only while a check fails. */
    health: BaseHealth | null;
    /** The commit statuses on its tip, which show an outside CI before it has reported on the head. */
    statusCount?: number | undefined;
    /** The head's runs that stand for a broken workflow file which the base has too. */
    brokenRunIds?: number[];
  };
  stack: {
    /** The pull request whose branch is this one's base: open, or merged with nothing pushed there since. */
    parent: { number: number; state: 'OPEN' | 'MERGED'; landedOn?: string } | null;
    /** The last commit here that came from a parent that has since been squashed into the base, or rewritten. */
    dropThrough: string | null;
  };

  mergeable: 'MERGEABLE' | 'CONFLICTING' | 'UNKNOWN';
  mergeStateStatus: string;
  reviewDecision: string | null;
  mergeQueue: 'none' | 'available' | 'queued';
  protection: {
    requiredChecks: string[];
    requiredApprovals: number;
    /** False when the base is unprotected, or is known not to ask for up-to-date branches. */
    mayRequireUpToDate: boolean;
    /** The required checks that only one app may report. */
    requiredApps?: { name: string; appId: number }[];
    /** The paths of the workflows that a ruleset requires, which may lie in another repository. */
    requiredWorkflows?: string[];
    requiresSignatures?: boolean;
    /** GitHub refused to show classic protection, so more may be required than is listed. */
    isUnknown?: boolean;
  };

  /** Every row of the head's rollup, superseded ones too. */
  checks: CheckRow[];
  /** With the runs that await approval, which GraphQL may not list. */
  suites: CheckSuite[];
  /** Absent where there are no workflow files. */
  workflows?: Workflows;
  queueRemoval?: QueueRemoval;
  /** When it last left draft. */
  readyAt?: number;

  threads: Thread[];
  /** Oldest first. */
  comments: Comment[];
  /** Oldest first, without the empty ones that merely carry a reply. */
  reviews: Review[];
  /** The last few, on the pull request and then on its last comments. */
  reactions?: Reaction[];
  /** Logins and team names. */
  requestedReviewers: string[];
}

/** The part of a snapshot that the status comment needs. */
export interface Noticeboard extends Pick<Snapshot, 'id' | 'author' | 'viewer'> {
  comments: Pick<Comment, 'id' | 'url' | 'author' | 'body'>[];
}
