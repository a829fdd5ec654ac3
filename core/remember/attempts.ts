// What was tried on a pull request: for the next agent to learn from, and so that no diff is pushed twice.
import { fingerprint } from '../basics/fingerprint.ts';
import { oneLine, shortSha } from '../basics/text.ts';
import { withHead, type Memory, type Outbox } from '../model/memory.ts';
import type { Attempt, Maker, StoredAttempt } from '../model/proof.ts';
import type { FixResult } from '../model/fix.ts';

const MAX_ATTEMPTS = 8;
const MAX_SUBJECTS = 10;
const MAX_PUSHED_FIXES = 10;

function withAttempt(memory: Memory, subjects: string[], attempt: Omit<StoredAttempt, 'subjects'>): Memory {
  const stored = {
    ...attempt,
    summary: oneLine(attempt.summary),
    detail: oneLine(attempt.detail, 400),
    subjects: subjects.slice(0, MAX_SUBJECTS).map(fingerprint),
  };
  return { ...memory, pastAttempts: [...(memory.pastAttempts ?? []), stored].slice(-MAX_ATTEMPTS) };
}

/** One that is pushed is noted then. */
export function withUnpushedAttempt(
  memory: Memory,
  subjects: string[],
  result: FixResult,
  { summary = '', madeBy }: { summary: string | undefined; madeBy: Maker[] },
): Memory {
  if (result.outcome === 'failed') {
    const byTool = madeBy.includes('tool') && !madeBy.includes('agent');
    return withAttempt(memory, subjects, {
      summary,
      outcome: 'failed',
      detail: result.reason,
      ...(byTool && { byTool }),
    });
  }
  if (result.outcome !== 'proposed' || result.change) return memory;
  return withAttempt(memory, subjects, { summary, outcome: 'unchanged', detail: 'No file was changed.' });
}

export function withPushedFix(memory: Memory, { change, subjects, summary }: Outbox, now: number): Memory {
  if (!change?.origin) return memory;
  const { toSha: sha, origin, digests } = change;
  const detail = `Pushed as ${shortSha(sha)}.`;
  return {
    ...withAttempt(memory, subjects, { summary, outcome: 'pushed', detail, digests }),
    fixes: [...(memory.fixes ?? []), { sha, at: now, ...origin }].slice(-MAX_PUSHED_FIXES),
  };
}

export function attemptsAt({ pastAttempts = [] }: Memory, subjects: string[]): StoredAttempt[] {
  const open = new Set(subjects.map(fingerprint));
  return pastAttempts.filter((attempt) => attempt.subjects.some((subject) => open.has(subject)));
}

/** Oldest first. `subjects` are those that are open now. */
export function attemptsForAgent(memory: Memory, subjects: string[]): Attempt[] {
  const inVain = attemptsAt(memory, subjects);
  return (memory.pastAttempts ?? []).map((attempt) => {
    const { summary, outcome, detail } = attempt;
    const cameBack = outcome === 'pushed' && inVain.includes(attempt);
    return { summary, outcome, detail: cameBack ? `${detail} What it was meant to mend failed again.` : detail };
  });
}

/** Their steps pass on this machine, so CI gets one more run before anybody edits code. */
export function afterPassingHere(memory: Memory, checkIds: string[]): Memory {
  const findings = Object.entries(memory.head?.findings ?? {}).map(([id, finding]) => {
    const reason = `Its step passes here. In CI: ${finding.reason}`;
    return [id, checkIds.includes(id) ? { ...finding, reason, passesHere: true } : finding] as const;
  });
  return withHead(memory, { findings: Object.fromEntries(findings) });
}
