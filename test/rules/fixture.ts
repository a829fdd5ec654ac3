// A healthy pull request, and short ways to spoil one thing about it.
import { DEFAULT_SETTINGS } from '../../config/defaults.ts';
import { applyLayers } from '../../config/layers.ts';
import type { Answer } from '../../core/model/answers.ts';
import { applyAnswer } from '../../core/remember/apply-answer.ts';
import { assess } from '../../core/assess.ts';
import type { Policy } from '../../core/model/decision.ts';
import { HOUR } from '../../core/basics/duration.ts';
import { beforeEffect } from '../../core/remember/before-effect.ts';
import { newMemory, withHead, type StoredDiagnosis, type Memory } from '../../core/model/memory.ts';
import { afterRerun } from '../../core/remember/after-effect.ts';
import type { SettingsLayer } from '../../core/model/settings.ts';
import type { Account, CheckRow, CheckSuite, Comment, Review, Snapshot, Thread } from '../../core/model/snapshot.ts';

export const START = Date.UTC(2026, 0, 10);
export const HEAD = 'a'.repeat(40);
export const NEXT_HEAD = 'b'.repeat(40);

function account(login: string): Account {
  return { login: login.replace('[bot]', ''), isBot: login.endsWith('[bot]'), databaseId: 1, name: null };
}

export function run(id = 1, event = 'pull_request', workflowName = 'CI') {
  return { id, event, workflowId: null, workflowName };
}

/** `state` is a conclusion, or IN_PROGRESS or QUEUED. */
export function check(name: string, state = 'SUCCESS', more: Partial<CheckRow> = {}): CheckRow {
  const isOver = state !== 'IN_PROGRESS' && state !== 'QUEUED';
  const databaseId = more.databaseId === undefined ? 1 : more.databaseId;
  const row = { id: `${name}-${databaseId}`, databaseId, name, isRequired: false, url: '', summary: null, app: null };
  return { ...row, status: isOver ? 'COMPLETED' : state, conclusion: isOver ? state : null, run: run(), ...more };
}

export function suite(state: string, workflowRun: CheckSuite['run']): CheckSuite {
  const { status, conclusion } = check('', state);
  return { id: `suite-${workflowRun?.id}`, status, conclusion, createdAt: START - HOUR, url: '', run: workflowRun };
}

export function comment(body: string, by = 'reviewer', more: Partial<Comment> = {}): Comment {
  const id = `comment-${by}-${body.length}`;
  const url = `https://github.example/${id}`;
  return { id, url, author: account(by), body, createdAt: START, editedAt: null, isMinimized: false, ...more };
}

export function review(state: Review['state'], body = '', by = 'reviewer'): Review {
  return { ...comment(body, by), id: `review-${by}-${state}`, state, commitSha: HEAD };
}

export function thread(comments: Comment[] = [comment('Please rename this.')], more: Partial<Thread> = {}): Thread {
  const place = {
    path: 'a.js',
    line: 1,
    startLine: null,
    diffSide: 'RIGHT',
    startDiffSide: null,
    subjectType: 'LINE',
  } as const;
  return { id: 'thread-1', isResolved: false, resolvedBy: null, isOutdated: false, ...place, comments, ...more };
}

const REF = { host: 'github.com', owner: 'acme', name: 'shop', number: 1 };

/** A green draft, pushed an hour ago, with nothing to say about it. */
const HEALTHY: Snapshot = {
  ...{ ref: REF, viewer: 'shepherd', writers: ['author', 'reviewer', 'shepherd'], configFile: null },
  repository: { url: 'https://github.example/acme/shop.git', defaultBranch: 'main', isArchived: false },
  ...{
    id: 'PR',
    url: 'https://github.example/acme/shop/pull/1',
    title: 'Add tax',
    body: '',
    author: account('author'),
  },
  ...{ state: 'OPEN', isDraft: true, updatedAt: START - HOUR, labels: [], linkedIssues: [] },
  head: {
    ...{ sha: HEAD, name: 'tax', branchSha: HEAD, committedAt: START - HOUR, recentShas: [HEAD] },
    ...{ repository: { ...REF, url: 'https://github.example/acme/shop.git' }, isFork: false, acceptsPushes: true },
  },
  base: { name: 'main', sha: 'c'.repeat(40), health: null },
  stack: { parent: null, dropThrough: null },
  ...{ mergeable: 'MERGEABLE', mergeStateStatus: 'CLEAN', reviewDecision: null, mergeQueue: 'none' },
  protection: { requiredChecks: [], requiredApprovals: 0, mayRequireUpToDate: false },
  ...{ checks: [check('test')], suites: [], threads: [], comments: [], reviews: [], requestedReviewers: [] },
};

export type Changes = {
  [Key in keyof Snapshot]?: Snapshot[Key] extends unknown[] ? Snapshot[Key] : Partial<Snapshot[Key]>;
};

function changed(pr: Snapshot, changes: Changes): Snapshot {
  const parts = ['head', 'base', 'stack', 'protection', 'repository'] as const;
  return {
    ...pr,
    ...changes,
    ...Object.fromEntries(parts.map((part) => [part, { ...pr[part], ...changes[part] }])),
  } as Snapshot;
}

export const PUSHED: Changes = { head: { sha: NEXT_HEAD, branchSha: NEXT_HEAD, recentShas: [HEAD, NEXT_HEAD] } };

export interface Setup extends Partial<Omit<Policy, 'settings'>> {
  settings?: SettingsLayer;
  /** What a failed check's log turns out to say. */
  finding?: Partial<StoredDiagnosis>;
}

/** One pull request's life under the rules, with a clock that the test moves. Failures are diagnosed on the way. */
export function life(start: Changes = {}, { settings, finding, ...rest }: Setup = {}) {
  const policy: Policy = {
    ...{ enrolment: 'request', fixer: 'agent', configError: null, ...rest },
    settings: applyLayers(DEFAULT_SETTINGS, { agent: { debounceMs: 0 } }, settings),
  };
  const self = {
    policy,
    pr: changed(HEALTHY, start),
    memory: newMemory(START) as Memory,
    now: START,

    look(changes: Changes = {}, afterMs = 0) {
      self.pr = changed(self.pr, changes);
      self.now += afterMs;
      const { decision, situation } = assess(self.pr, self.memory, policy, self.now);
      self.memory = situation.memory;
      const { effect } = decision;
      if (effect?.kind !== 'diagnose') return decision;
      const found = situation.checks.failing
        .filter(({ id }) => effect.checkIds.includes(id))
        .map(({ id, subject, name, conclusion }) => {
          const usual = { kind: 'actionable', reason: 'A test failed', signature: 's', blocker: null, timesFlaked: 0 };
          return [id, { ...usual, subject, name, url: '', wasStopped: conclusion === 'CANCELLED', ...finding }];
        });
      self.memory = withHead(self.memory, { findings: { ...situation.head.findings, ...Object.fromEntries(found) } });
      return self.look();
    },

    /** Looks, and records the rerun that it calls for as started. */
    rerun(changes: Changes = {}) {
      const decision = self.look(changes);
      if (decision.effect?.kind !== 'rerun') throw new Error(`Expected a rerun, not: ${decision.reason}`);
      self.memory = beforeEffect(self.memory, decision.effect, self.now);
      for (const one of decision.effect.runs) self.memory = afterRerun(self.memory, one, undefined, self.now);
    },

    answer(decision: Answer['decision'], message?: string) {
      self.memory = applyAnswer(self.memory, { decision, message, by: 'operator' }, self.now);
    },
  };
  return self;
}

/** The first decision about a pull request that differs from the healthy one by `changes`. */
export function decisionFor(changes: Changes = {}, setup: Setup = {}) {
  return life(changes, setup).look();
}

export function asks(trigger: string) {
  return { action: 'escalate', question: { triggers: [trigger] } };
}
