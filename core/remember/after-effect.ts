// What each effect leaves in the memory.
import type { Asker, Mention, Rerun, Trigger, Work } from '../model/decision.ts';
import { MINUTE } from '../basics/duration.ts';
import type { FixResult } from '../model/fix.ts';
import { fingerprint } from '../basics/fingerprint.ts';
import { appendBounded, withHead, withUsage, type Memory, type Obstacle } from '../model/memory.ts';
import { afterRound } from '../review/bot-rounds.ts';
import { subjectOf } from '../review/item.ts';
import type { Snapshot } from '../model/snapshot.ts';
import { clip, list, oneLine, shortSha } from '../basics/text.ts';
import { checksToRepeat } from './outbox.ts';
import { rememberFlags } from '../change/guards/flags.ts';
import { afterUnrelated } from './ci.ts';
import { withPushedFix } from './attempts.ts';

type Proposal = Extract<FixResult, { outcome: 'proposed' }>;

export function afterRerun(memory: Memory, { checks }: Rerun, url: string | undefined, now: number): Memory {
  const reruns = { ...memory.head?.reruns };
  for (const { id, subject } of checks)
    reruns[subject] = { count: reruns[subject]?.count ?? 1, checkId: id, confirmedAt: now };
  return withTried(withHead(memory, { reruns }), { text: `Reran ${list(checks.map(({ name }) => name))}`, url });
}

export function withTried(memory: Memory, step: Mention): Memory {
  return { ...memory, tried: appendBounded(memory.tried, [{ ...step, text: oneLine(step.text, 300) }], 8) };
}

export function withObstacle(memory: Memory, trigger: Trigger, message: string, skips: string[] = []): Memory {
  return {
    ...memory,
    obstacles: [...memory.obstacles, { trigger, message: clip(message, 1000), subject: null, skips }],
  };
}

export function countAttempts(memory: Memory, subjects: readonly string[], step = 1): Memory {
  const counted = subjects.map((subject) => [subject, Math.max(0, (memory.attempts[subject] ?? 0) + step)] as const);
  return { ...memory, attempts: { ...memory.attempts, ...Object.fromEntries(counted) } };
}

export function afterFix(before: Memory, work: Work, pr: Snapshot, result: FixResult, now: number): Memory {
  const memory = withUsage(before, result.usage);
  switch (result.outcome) {
    case 'stale':
      return memory;
    case 'usage-limit':
      return { ...memory, agentPausedUntil: result.resetsAt > now ? result.resetsAt : now + MINUTE };
    case 'blocked':
      return withObstacle(memory, 'agent-blocked', result.reason, work.subjects);
    case 'failed':
      return withTried(countAttempts(memory, work.subjects), { text: `A fix failed: ${result.reason}` });
    case 'proposed':
      return afterVerdicts(memory, work, pr, result);
  }
}

/** Feedback that asks for nothing is closed here, and costs no attempt. */
function afterVerdicts(memory: Memory, work: Work, pr: Snapshot, proposal: Proposal): Memory {
  const closed = work.feedback
    .filter((item) => proposal.verdicts.some(({ id, verdict }) => id === item.id && verdict === 'no_request'))
    .map(subjectOf);
  const subjects = work.subjects.filter((subject) => !closed.includes(subject));
  const noted =
    closed.length > 0 ? { ...memory, askedNothing: appendBounded(memory.askedNothing ?? [], closed, 2000) } : memory;
  if (subjects.length === 0 && !proposal.change) return noted;
  return afterProposal(countAttempts(noted, subjects), { ...work, subjects }, pr, proposal);
}

/** An item with no verdict gets no reply, so it stays open. */
function afterProposal(memory: Memory, work: Work, pr: Snapshot, proposal: Proposal): Memory {
  const { change, verdicts, summary, title = null, description = null } = proposal;
  const subjectById = new Map([
    ...work.feedback.map(({ id, revision }) => [id, `${id}@${revision}`] as const),
    ...work.checks.map(({ id, subject }) => [id, subject] as const),
  ]);
  const handedUp = verdicts
    .filter(({ verdict }) => verdict === 'needs_human')
    .map(({ id, note }): Obstacle => {
      const message = oneLine(note, 500) || 'It gave no reason.';
      return { trigger: 'needs-human', message, subject: subjectById.get(id) ?? id, skips: [] };
    });
  const replies = work.feedback.flatMap((item) => {
    const given = verdicts.find(({ id, verdict }) => id === item.id && verdict !== 'needs_human');
    return given && given.verdict !== 'no_request'
      ? [{ ...item, verdict: given.verdict, note: clip(given.note, 2000) }]
      : [];
  });
  const { subjects, askedBy } = work;
  const recheck = checksToRepeat(work, pr, proposal);
  const outbox = {
    fromSha: pr.head.sha,
    change,
    approved: false,
    pushedAt: null,
    replies,
    subjects,
    askedBy,
    summary,
    title,
    description,
    read: { title: fingerprint(pr.title), body: fingerprint(pr.body) },
    recheck,
  };
  const next = {
    ...memory,
    obstacles: [...memory.obstacles, ...handedUp],
    outbox: change || replies.length + recheck.length > 0 ? outbox : null,
  };
  return change ? next : withTried(afterUnrelated(next, work, verdicts), { text: `A fix changed nothing: ${summary}` });
}

/** Leave to run a fork's code covers our own commits on top of it. */
export function afterOwnCommit(memory: Memory, fromSha: string, toSha: string, askedBy?: Asker): Memory {
  const since = memory.head?.readySince;
  const counted = { ...afterRound(memory, askedBy, fromSha, toSha), ...(since && { wasReady: { sha: toSha, since } }) };
  return memory.approvedSha === fromSha ? { ...counted, approvedSha: toSha } : counted;
}

export function afterPush(memory: Memory, pr: Snapshot, now: number): Memory {
  const { outbox } = memory;
  if (!outbox?.change) return memory;
  const { fromSha, toSha, fingerprints } = outbox.change;
  const pushed = {
    ...afterOwnCommit(withPushedFix(memory, outbox, now), fromSha, toSha, outbox.askedBy),
    // The bundle and the diff are most of the memory's size, and GitHub has them now.
    outbox: { ...outbox, change: { ...outbox.change, bundle: '', diff: '', wholeDiff: undefined }, pushedAt: now },
    ...rememberFlags(memory, outbox.change),
    pushedChanges: appendBounded(memory.pushedChanges, fingerprints, 500),
  };
  return withTried(pushed, { text: `Pushed ${shortSha(toSha)}: ${outbox.summary}`, url: `${pr.url}/commits/${toSha}` });
}
