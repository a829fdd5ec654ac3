// Answers that were given as comments.
import type { Escalation } from '../model/decision.ts';
import type { Memory } from '../model/memory.ts';
import type { Comment, Snapshot } from '../model/snapshot.ts';
import { readCommand } from '../review/commands.ts';
import { isOwn, markerValues } from '../review/markers.ts';
import { canWrite } from '../review/people.ts';
import { applyAnswer, refusalOf } from './apply-answer.ts';

const TOO_EARLY = 'The comment is older than the question. Read what is held, then approve it by its SHA.';

/** Each comment is searched once, when it is first seen. Those from before the hand-over answer no question of ours. */
export function takeCommands(pr: Snapshot, memory: Memory, now: number): Memory {
  const read = memory.commandsRead;
  const at = Math.max(read?.at ?? 0, pr.comments.at(-1)?.createdAt ?? 0);
  const ids = pr.comments.filter(({ createdAt }) => createdAt === at).map(({ id }) => id);
  const unread = read ? pr.comments.filter(({ id, createdAt }) => createdAt >= read.at && !read.ids.includes(id)) : [];
  let answered: Memory = { ...memory, commandsRead: { at, ids } };
  for (const comment of unread) {
    const command = canWrite(comment.author, pr) && !isOwn(comment, pr.viewer) ? readCommand(comment.body) : null;
    if (!command || command.name === 'watch') continue;
    const answer = { decision: command.name, message: command.message, head: command.head, by: comment.author?.login };
    const isBlind = command.name === 'approve' && !command.head && isOlder(comment, answered.escalation, pr);
    answered = applyAnswer(answered, answer, now, refusalOf(answered, answer) ?? (isBlind ? TOO_EARLY : null));
  }
  return answered;
}

/** By the comment that asked, where there is one, since GitHub's clock and ours may differ. */
function isOlder(comment: Comment, question: Escalation | null, pr: Snapshot): boolean {
  if (!question) return false;
  const asked = pr.comments.find((one) => markerValues(one, pr.viewer, 'ask').includes(question.id));
  if (!asked) return comment.createdAt + 999 < question.since;
  return comment.createdAt < asked.createdAt || pr.comments.indexOf(comment) < pr.comments.indexOf(asked);
}
