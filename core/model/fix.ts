// What goes into one attempt at fixing a pull request, and what comes out. The names are the agent protocol's.
import type { Attempt, FixOrigin } from './proof.ts';

export const VERDICTS = ['fixed', 'acknowledged', 'not_relevant', 'outdated', 'needs_human', 'no_request'] as const;
export type Verdict = (typeof VERDICTS)[number];

type ItemKind = 'check' | 'thread' | 'comment' | 'review' | 'conflict';

export interface ItemVerdict {
  id: string;
  verdict: Verdict;
  note: string;
}

export interface GuardFinding {
  guard:
    | 'tests-weakened'
    | 'expectation-changed'
    | 'checker-silenced'
    | 'check-removed'
    | 'lfs-pointer'
    | 'protected-path'
    | 'too-large'
    | 'reverted-change'
    | 'conflict-markers'
    | 'secret'
    | 'sign-off'
    | 'signature'
    | 'unfiltered-file';
  /** Absent when it concerns the whole change. */
  path?: string;
  /** One line for a person. It never quotes a secret. */
  detail: string;
}

/** Commits that are not pushed yet. They travel in the workflow, so that any worker can push exactly these. */
export interface Change {
  /** The head that the work started from, to which the push's lease is pinned. */
  fromSha: string;
  toSha: string;
  /** The base commit that was merged in or rebased onto, if any. */
  baseSha: string | null;
  /** A git bundle in base64. */
  bundle: string;
  /** For a person to read: the held files first, and a note of what is left out. */
  diff: string;
  /** Gzipped, in base64. Only when `diff` leaves something out. */
  wholeDiff?: string | undefined;
  /** Why a person must approve it first. Empty when it may be pushed. */
  holds: GuardFinding[];
  /** What may be right, and a reviewer should check. */
  flags?: GuardFinding[];
  /** At most 50 short hashes of what it changes. Once it is pushed, they tell when a later change repeats it. */
  fingerprints: string[];
  /** GitHub is to make the commits again, so that it signs them. Their ids are then known only after the push. */
  viaApi?: true;
  origin?: FixOrigin;
  /** Hashes of its diff and of the files that it leads to. Either tells that a later change is the same one. */
  digests?: string[];
}

export interface AgentUsage {
  /** Times the fixing agent was started. */
  runs: number;
  costUsd: number;
  /** Read and written, where the agent counts them. */
  tokens?: number;
  /** What a closed network kept the agent or `agent.verify` from reaching. */
  refusedHosts?: string[];
  /** Paths on the worker that ran it. */
  transcripts: string[];
}

export type FixResult = { usage: AgentUsage } & (
  | {
      outcome: 'proposed';
      /** Null when no file changed. */
      change: Change | null;
      /** At most one for each item of the request, and never `fixed` without a change. */
      verdicts: ItemVerdict[];
      summary: string;
      title?: string;
      description?: string;
    }
  /** The agent crashed, timed out or gave no usable result, or its work may never be pushed. Counts as an attempt. */
  | { outcome: 'failed'; reason: string }
  /** The agent's provider said to wait. Costs no attempt. */
  | { outcome: 'usage-limit'; reason: string; resetsAt: number }
  /** Trying again cannot help until a person acts: no such executable, no sandbox, no login, a change too big to carry. */
  | { outcome: 'blocked'; reason: string }
  /** The branch moved or was deleted before the work began. */
  | { outcome: 'stale' }
);

/** One thing for the agent to deal with, as the protocol's task file lists it. */
export interface TaskItem {
  id: string;
  kind: ItemKind;
  /** A log excerpt, or the whole conversation. */
  text: string;
  path: string | null;
  line: number | null;
  /** For a check: its name. */
  name?: string;
  /** For a check: the whole cleaned log. */
  logFile?: string;
  /** For a check: the failing step's script, and the check's page. */
  command?: string;
  url?: string;
}

export interface LinkedIssue {
  number: number;
  title: string;
  body: string;
  labels: string[];
  comments: { author: string; body: string }[];
}

/** Such as an AGENTS.md, as the base branch has it. */
export interface InstructionFile {
  path: string;
  text: string;
}

export interface AgentTask {
  version: 1;
  repo: string;
  number: number;
  headSha: string;
  title: string;
  body: string;
  guidance: string[];
  /** The base branch's name. */
  base?: string;
  changedFiles?: string[];
  /** Oldest first. */
  attempts?: Attempt[];
  /** What came of installing dependencies. */
  setup?: string;
  instructions?: InstructionFile[];
  issues: LinkedIssue[];
  items: TaskItem[];
}

/** What came of the agent's work in a checkout, before the host has looked at the files. */
export type AgentOutcome = { usage: AgentUsage } & (
  | {
      outcome: 'finished';
      verdicts: ItemVerdict[];
      summary: string;
      title?: string;
      description?: string;
      generated?: string[];
    }
  | { outcome: 'failed'; reason: string; summary?: string }
  | { outcome: 'usage-limit'; reason: string; resetsAt: number }
  | { outcome: 'blocked'; reason: string }
);
