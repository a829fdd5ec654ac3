// @replayed: runs inside workflows, so a change must keep old histories replaying.
// What is remembered about a pull request between reads. It is stored in workflow histories and in `iterate`'s state
// file, so a later release may add fields with defaults, but may not change these.
import type { AnswerKind } from './answers.ts';
import type { Asker, Escalation, Mention, Reply, Trigger } from './decision.ts';
import type { Diagnosis } from '../ci/diagnosis/types.ts';
import type { AgentUsage, Change } from './fix.ts';
import type { FlakeSighting } from './flakes.ts';
import type { Stalls } from './stalls.ts';
import type { PushedFix, StoredAttempt } from './proof.ts';

export interface StoredDiagnosis extends Omit<Diagnosis, 'excerpt'> {
  subject: string;
  name: string;
  url: string;
  /** It was cancelled, which says nothing about the code. */
  wasStopped: boolean;
  /** How often this very failure has passed on a rerun in this repository. */
  timesFlaked: number;
  /** Its step passes on the worker. */
  passesHere?: boolean;
}

/** Written before the request is sent, so that a rerun whose answer was lost still counts. */
interface RerunRecord {
  count: number;
  /** The failure that was rerun last. */
  checkId: string;
  confirmedAt: number | null;
}

/** Forgotten at the next push. */
export interface HeadMemory {
  sha: string;
  /** When it was pushed, as far as we can tell. */
  since: number;
  readySince: number | null;
  /** By the id of the failed check. */
  findings: Record<string, StoredDiagnosis>;
  /** By the check's subject. */
  reruns: Record<string, RerunRecord>;
  /** Ids of checks that met a billing block, which a person has since said is lifted. */
  unblocked: string[];
  /** By subject: the id of the first failure that an agent called unrelated, which is rerun once. */
  unrelated?: Record<string, string>;
  /** Runs that GitHub will not rerun. */
  spentRuns: number[];
  /** Subjects of the checks that also failed on the base. */
  inherited: string[];
  /** A person said to go on although the base fails too. */
  ownsFailures: boolean;
  /** What came of bringing in this base commit, unless it was a push. */
  update: { baseSha: string; result: 'conflict' | 'up-to-date' } | null;
  /** Dependabot or Renovate was asked to rebase, or no longer looks after the branch. */
  botRequest?: { outcome: 'sent' | 'abandoned'; round: number };
  /** When the title or description was changed to mend these failed checks. */
  edited?: { at: number; checkIds: string[] };
  markedReady: boolean;
  /** As of the last read. */
  wasDraft?: boolean;
  /** When it was first seen to be a draft no more, whoever changed that. */
  leftDraftAt?: number;
  /** A request to mark it ready whose outcome is unknown: sent for this head, or `overtaken` by the push of this one. */
  readyRequest: 'sent' | 'overtaken' | null;
  /** With the base as it was before the request, which shows whether a merge with no answer has landed. */
  merge: { sends: number; at: number; accepted: boolean; baseSha?: string | null | undefined } | null;
}

/** Finished work on its way to GitHub: first the push, then the replies. */
export interface Outbox {
  fromSha: string;
  change: Change | null;
  approved: boolean;
  pushedAt: number | null;
  replies: Reply[];
  subjects: string[];
  askedBy?: Asker;
  summary: string;
  title: string | null;
  description: string | null;
  /** Fingerprints of the title and description that the agent was given. */
  read?: { title: string; body: string };
  /** Ids of the failed checks that the new title or description is meant to mend. */
  recheck?: string[];
}

/** Something that only a person can clear, and that no snapshot shows. */
export interface Obstacle {
  trigger: Trigger;
  message: string;
  /** It lasts while this is open or, without a subject, until the next push or until `skips` are settled. */
  subject: string | null;
  /** What `skip` would leave to a person. */
  skips: string[];
}

export interface GivenAnswer {
  at: number;
  by: string;
  decision: AnswerKind;
  message: string | null;
  /** Why it was not taken. */
  refusal: string | null;
}

export interface Spending {
  turns: number;
  agentRuns: number;
  costUsd: number;
  /** Absent until an agent reports some. They count against no budget. */
  tokens?: number;
}

export interface Memory {
  head: HeadMemory | null;
  /** Expiry counts from here. */
  renewedAt: number;
  spent: Spending;
  /** What had been spent at the last `retry`. Budgets count from there. */
  forgiven: Spending;
  /** By subject: a piece of feedback at one revision, a check's name, or the conflict. */
  attempts: Record<string, number>;
  /** Subjects that a caller was given to fix. Its next push counts as an attempt at them. */
  handedOver: string[];
  /** What was done, for the next question to mention. */
  tried: Mention[];
  waiting: { key: string; since: number } | null;
  /** Digests of the workflows and outside checks that have reported on any head, and whether one head was seen out. */
  reporters?: { names: string[]; areAll: boolean };
  /** Our commit that only brought the base into a head that had been ready since then. */
  wasReady?: { sha: string; since: number };
  agentPausedUntil: number;
  outbox: Outbox | null;
  /** Fingerprints of changes that we pushed. */
  pushedChanges: string[];
  /** What the guards flagged in them, oldest first. */
  flags?: { sha: string; detail: string }[];
  /** The last few of each, oldest first. */
  fixes?: PushedFix[];
  pastAttempts?: StoredAttempt[];
  transcripts: string[];
  /** What a closed network has refused since the last `retry`, for the next question to name. */
  refusedHosts?: string[];
  /** Subjects that we replied to. The replies' markers say the same, but a reply can lag or be deleted. */
  answered: string[];
  /** Subjects in which the agent found no request. Nothing on GitHub records that. */
  askedNothing?: string[];
  /** Fixes in a row that only bots asked for, and the commit that the row has reached. */
  botRounds?: { count: number; sha: string };
  /** Threads and comments that were tidied away. If a person brings one back, it stays. */
  tidied: string[];
  unreportedFlakes: FlakeSighting[];

  obstacles: Obstacle[];
  escalation: Escalation | null;
  stalls: Stalls;
  /** The head moved while an approval was being asked for, so the next one must name its commit. */
  mustNameCommit: boolean;
  /** The last few. */
  answers: GivenAnswer[];
  /** How many answers were taken: a question that comes back after one is a new question. */
  round: number;
  guidance: string[];
  skipped: string[];
  approvedSha: string | null;
  /** Fingerprints of what a fork's author had written when that approval was asked for. */
  approvedTexts: string[] | null;
  stoppedBy: string | null;
  /** The newest comments that were searched for commands. GitHub's times are whole seconds, hence the ids. */
  commandsRead: { at: number; ids: string[] } | null;
  /** The fingerprint of the status comment as we last wrote it. */
  announced: string | null;
  /** The last few things that `notify.url` was told. */
  notified: string[];
  notifyRetry: { tries: number; at: number } | null;
}

export function newMemory(now: number): Memory {
  return {
    head: null,
    renewedAt: now,
    spent: { turns: 0, agentRuns: 0, costUsd: 0 },
    forgiven: { turns: 0, agentRuns: 0, costUsd: 0 },
    attempts: {},
    handedOver: [],
    tried: [],
    waiting: null,
    agentPausedUntil: 0,
    outbox: null,
    pushedChanges: [],
    transcripts: [],
    answered: [],
    tidied: [],
    unreportedFlakes: [],
    obstacles: [],
    escalation: null,
    stalls: {},
    mustNameCommit: false,
    answers: [],
    round: 0,
    guidance: [],
    skipped: [],
    approvedSha: null,
    approvedTexts: null,
    stoppedBy: null,
    commandsRead: null,
    announced: null,
    notified: [],
    notifyRetry: null,
  };
}

export function newHeadMemory(sha: string, since: number): HeadMemory {
  return {
    sha,
    since,
    readySince: null,
    findings: {},
    reruns: {},
    unblocked: [],
    spentRuns: [],
    inherited: [],
    ownsFailures: false,
    update: null,
    markedReady: false,
    readyRequest: null,
    merge: null,
  };
}

export function withHead(memory: Memory, changes: Partial<HeadMemory>): Memory {
  return memory.head ? { ...memory, head: { ...memory.head, ...changes } } : memory;
}

export function tokensField(tokens: number): Pick<Spending, 'tokens'> {
  return tokens > 0 ? { tokens } : {};
}

export function withSpending(memory: Memory, more: Partial<Spending>): Memory {
  const { turns, agentRuns, costUsd } = memory.spent;
  const spent = {
    turns: turns + (more.turns ?? 0),
    agentRuns: agentRuns + (more.agentRuns ?? 0),
    // Rounded, or ten runs at 0.1 would stay under a budget of 1.
    costUsd: Math.round((costUsd + (more.costUsd ?? 0)) * 1e6) / 1e6,
    ...tokensField((memory.spent.tokens ?? 0) + (more.tokens ?? 0)),
  };
  return { ...memory, spent };
}

export function withUsage(memory: Memory, { runs, costUsd, tokens, refusedHosts, transcripts }: AgentUsage): Memory {
  const paid = withSpending(memory, { agentRuns: runs, costUsd, tokens });
  return {
    ...paid,
    transcripts: appendBounded(memory.transcripts, transcripts, 10),
    ...(refusedHosts && { refusedHosts: appendBounded(memory.refusedHosts ?? [], refusedHosts, 10) }),
  };
}

export function withNotified(memory: Memory, key: string): Memory {
  return { ...memory, notified: appendBounded(memory.notified, [key], 20) };
}

/** For two workflows that shepherded one pull request under two names. Merging twice changes nothing. */
export function mergeBudgets(memory: Memory, other: Memory): Memory {
  const larger = (a: Spending, b: Spending): Spending => ({
    turns: Math.max(a.turns, b.turns),
    agentRuns: Math.max(a.agentRuns, b.agentRuns),
    costUsd: Math.max(a.costUsd, b.costUsd),
    ...tokensField(Math.max(a.tokens ?? 0, b.tokens ?? 0)),
  });
  const attempts = Object.entries(other.attempts ?? {}).filter(
    ([subject, count]) => count > (memory.attempts[subject] ?? 0),
  );
  return {
    ...memory,
    spent: larger(memory.spent, other.spent),
    forgiven: larger(memory.forgiven, other.forgiven),
    attempts: { ...memory.attempts, ...Object.fromEntries(attempts) },
  };
}

/** Every list in the memory is bounded, so that it always fits in a payload. */
export function appendBounded<Item>(items: readonly Item[], more: readonly Item[], limit: number): Item[] {
  return [...new Set([...items, ...more])].slice(-limit);
}

/** The fields that differ. A history records these, and not the whole memory at every step. */
export function changesBetween(before: Memory, after: Memory): Partial<Memory> {
  const old = new Map<string, unknown>(Object.entries(before));
  return Object.fromEntries(
    Object.entries(after).filter(([key, value]) => JSON.stringify(value) !== JSON.stringify(old.get(key))),
  );
}

/** What counts against the budgets. */
export function spentSinceRetry({ spent, forgiven }: Memory): Spending {
  return {
    turns: spent.turns - forgiven.turns,
    agentRuns: spent.agentRuns - forgiven.agentRuns,
    costUsd: spent.costUsd - forgiven.costUsd,
  };
}
