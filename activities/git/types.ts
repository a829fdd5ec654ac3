import type { HouseRules } from '../../core/change/house/rules.ts';
import type { AgentOutcome, Change, GuardFinding, InstructionFile } from '../../core/model/fix.ts';
import type { Settings } from '../../core/model/settings.ts';
import type { CoAuthor, Suggestion } from '../../core/review/suggestions.ts';
import type { CommitRequest } from '../../github/pull-request/writes.ts';
import type { Occasion } from '../../core/change/guards/weigh.ts';

export interface GitOptions {
  cacheDir: string;
  /** Git gets its PATH, proxy and CA variables, and nothing else. */
  env: Record<string, string | undefined>;
  maxCacheBytes?: number;
}

export interface Branch {
  baseUrl: string;
  /** Differs from `baseUrl` for a fork. */
  headUrl: string;
  number: number;
  name: string;
  headSha: string;
  baseName: string;
  token: string;
  committer: { name: string; email: string };
  /** Needed to write commits, not to push them. */
  rules?: HouseRules;
  /** Where the branch was before each force push. */
  formerHeads?: string[];
}

export interface Update {
  method: 'rebase' | 'merge';
  /** In a stack, the last commit from a parent that was squashed or rewritten. Only the commits after it move, whatever the method. */
  dropThrough: string | null;
}

export type ReviewerSuggestion = Suggestion & { id: string; path: string; author: CoAuthor };

export interface FixRequest {
  branch: Branch;
  suggestions: ReviewerSuggestion[];
  update: Update | null;
  itemIds: string[];
  guards: Settings['guards'];
  /** What reviewers asked for and, `withLogs`, which checks failed. */
  occasion?: (withLogs: boolean) => Promise<Occasion>;
  /** Values that must never be pushed, beside the branch's token. */
  secrets: string[];
  /** The fingerprints of the changes that were pushed to this branch before. */
  earlierChanges?: string[];
}

export interface StoredFiles {
  tree: string;
  leftOut: string[];
  /** Why a person must approve how they were stored. */
  holds: GuardFinding[];
}

export interface Checkpoints {
  /** Stores the files. What earlier calls left out or held is told again. */
  save(): Promise<StoredFiles>;
  /** Makes the files those of `tree`, and removes all others but the spared. */
  restore(tree: string): Promise<void>;
  /** Like `restore`, but what is new stays on disk, and is from now on never stored. Gives its paths. */
  spareNewFiles(tree: string): Promise<string[]>;
  forgetSpared(): Promise<void>;
  /** `tree`, with those of its differences from `other` that are wanted. */
  blend(tree: string, other: string, isWanted: (path: string, isNew: boolean) => boolean): Promise<string>;
  /** The blob of each plain file. */
  list(tree: string): Promise<Map<string, string>>;
  readBlob(oid: string): Promise<string>;
  /** While `work` runs, git in the checkout shows `tree` as committed, as in CI. It may write to the folder that it gets. */
  asCommitted<T>(tree: string, work: (gitDir: string) => Promise<T>): Promise<T>;
}

export interface Checkout {
  workdir: string;
  /** What a sandbox must show, read-only, for git to work in `workdir`. */
  readOnlyPaths: string[];
  conflicts: string[];
  unappliedSuggestionIds: string[];
  /** The files of the head, of the checkout as it is handed over, and of the base if that is being brought in. */
  trees: { head: string; start: string; base: string | null };
  files: Checkpoints;
  /** What the pull request changes. */
  changedFiles(): Promise<string[]>;
  /** From the base: those for the whole repository, for the branch's files and for `paths`. */
  readInstructions(paths: readonly string[]): Promise<InstructionFile[]>;
}

/** Runs the agent. Null when it finds nothing left for an agent to do. */
export type EditFiles = (checkout: Checkout) => Promise<AgentOutcome | null>;

export type PushResult =
  { outcome: 'pushed'; sha: string } | { outcome: 'stale' } | { outcome: 'refused'; reason: string };

/** Has GitHub add a commit to the branch, and gives its id. */
export type MakeCommit = (commit: Omit<CommitRequest, 'repo' | 'branch'>) => Promise<string>;

export type Proposed = { outcome: 'proposed'; change: Change } | Exclude<PushResult, { outcome: 'pushed' }>;

/** `proposed` is an update that a person must approve. */
export type UpdateResult = PushResult | Proposed | { outcome: 'conflict'; paths: string[] } | { outcome: 'up-to-date' };
