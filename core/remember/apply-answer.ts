// @replayed: runs inside workflows, so a change must keep old histories replaying.
// What each answer does to the memory, whether it came as an update, a signal or a comment.
import type { Answer } from '../model/answers.ts';
import type { Escalation } from '../model/decision.ts';
import { appendBounded, withHead, type Memory } from '../model/memory.ts';
import { commitOf, openQuestion } from '../model/stalls.ts';
import { clip } from '../basics/text.ts';

/** Above the reader's limits, so that one `skip` can cover every open item. */
const MAX_SKIPPED = 6000;

/** Why the answer cannot be taken, or null. */
export function refusalOf(memory: Memory, answer: Answer): string | null {
  const { decision, head } = answer;
  const question = openQuestion(memory);
  if (decision === 'stop' && !head && !answer.question) return null;
  if (!question) return 'There is no open question, so only stop applies.';
  if (!question.offers.includes(decision)) return `This question takes ${question.offers.join(', ')}.`;
  const sha = commitOf(question);
  if (head && !isAbout(question, head))
    return `The question is about ${sha ?? 'no commit'}, not ${head}. Read that, then answer again.`;
  if (answer.question && answer.question !== question.id)
    return 'The question has changed. Read it, then answer again.';
  if (decision === 'approve' && !head && memory.mustNameCommit)
    return `The branch moved while the question stood. Read ${sha}, then name it in your approval.`;
  return null;
}

function isAbout({ headSha, heldSha }: Escalation, head: string): boolean {
  return head.length >= 7 && [headSha, heldSha].some((sha) => sha?.startsWith(head));
}

/** A refused answer changes nothing, but is recorded like any other. */
export function applyAnswer(memory: Memory, answer: Answer, now: number, refusal = refusalOf(memory, answer)): Memory {
  const { decision, message, by = 'somebody with access to Temporal' } = answer;
  const given = { at: now, by, decision, message: message ? clip(message, 500) : null, refusal };
  const recorded = { ...memory, answers: appendBounded(memory.answers, [given], 20) };
  if (refusal) return recorded;
  if (decision === 'stop') return { ...recorded, stoppedBy: by };
  const { escalation } = memory;
  return {
    ...(escalation ? { retry, skip, approve }[decision](recorded, escalation) : retry(recorded, { triggers: [] })),
    escalation: null,
    stalls: {},
    mustNameCommit: memory.mustNameCommit && !answer.head,
    round: memory.round + 1,
    renewedAt: now,
    guidance: appendBounded(memory.guidance, message ? [message] : [], 10),
  };
}

function retry(memory: Memory, { triggers }: Pick<Escalation, 'triggers'>): Memory {
  const { head } = memory;
  const renewed = {
    ...memory,
    forgiven: memory.spent,
    attempts: {},
    obstacles: [],
    ...(memory.refusedHosts && { refusedHosts: [] }),
    waiting: null,
    agentPausedUntil: 0,
  };
  return withHead(
    { ...renewed, outbox: triggers.includes('guard-hold') ? null : memory.outbox },
    {
      reruns: {},
      update: null,
      merge: null,
      unblocked: Object.entries(head?.findings ?? {}).flatMap(([id, { blocker }]) => (blocker ? [id] : [])),
      // This may be the very pull request that is meant to mend the base.
      ownsFailures:
        head?.ownsFailures === true || (triggers.includes('stall-timeout') && Boolean(head?.inherited.length)),
    },
  );
}

function skip(memory: Memory, { subjects }: Escalation): Memory {
  return {
    ...memory,
    skipped: appendBounded(memory.skipped, subjects, MAX_SKIPPED),
    obstacles: memory.obstacles.filter(({ subject }) => subject !== null && !subjects.includes(subject)),
    outbox: memory.outbox?.subjects.some((subject) => subjects.includes(subject)) ? null : memory.outbox,
  };
}

function approve(memory: Memory, { triggers, headSha, heldTexts }: Escalation): Memory {
  // The commit that the question named, and not whatever the head has become since.
  if (triggers.includes('fork-approval')) return { ...memory, approvedSha: headSha, approvedTexts: heldTexts ?? null };
  return { ...memory, outbox: memory.outbox && { ...memory.outbox, approved: true } };
}
