// Says on GitHub what a fix did. Each part is skipped if the snapshot shows it done, so it can stop and resume anywhere.
import { closingOf, type Closing } from '../../../core/review/closing.ts';
import type { Reply } from '../../../core/model/decision.ts';
import { isGitHubError } from '../../../core/api/github-error.ts';
import { subjectOf, type Feedback } from '../../../core/review/feedback.ts';
import { fingerprint } from '../../../core/basics/fingerprint.ts';
import { addJournalEntries, replaceDescription, withoutJournal } from '../../../core/review/journal.ts';
import { describedForAgent, WITHHELD } from '../../../core/review/outsiders.ts';
import { rewording } from '../../../core/change/keywords.ts';
import { markerValues } from '../../../core/review/markers.ts';
import { appendBounded, type Outbox } from '../../../core/model/memory.ts';
import {
  agentDescription,
  conversationReply,
  dismissal,
  journalEntries,
  threadReply,
} from '../../../core/messages/comments.ts';
import { afterEdit } from '../../../core/remember/outbox.ts';
import { count, oneLine } from '../../../core/basics/text.ts';
import type { Mutation } from '../../../github/client.ts';
import { readHead } from '../../../github/pull-request/lookup.ts';
import * as write from '../../../github/pull-request/writes.ts';
import type { Done, Step } from './step.ts';
import { writeIfAllowed } from './tidy.ts';

/** One request's worth, so that paced writes never hold a worker's slot for long. */
const BATCH = 5;

interface Delivery {
  reply: Reply;
  item: Feedback;
  closing: Closing | null;
}

export async function deliver(step: Step): Promise<Done> {
  const { memory, feedback, settings } = step.situation;
  const { outbox } = memory;
  if (!outbox) return { memory, idle: 'stale' };

  const inThreads = outbox.replies.filter(({ kind }) => kind === 'thread');
  const batch = inThreads.length > 0 ? inThreads.slice(0, BATCH) : outbox.replies;
  // An item that was deleted or closed in the meantime needs no answer.
  const answers = batch.flatMap((reply) =>
    feedback
      .filter(({ id }) => id === reply.id)
      .map((item) => ({ reply, item, closing: closingOf(reply, item, settings) })),
  );

  const refusals = await describeChange(step, outbox, batch);
  // Before the reply, since a resolved thread that has its answer is never looked at again.
  refusals.push(...(await writeIfAllowed(step, answers.flatMap(reopeningWrites))));
  await sendReplies(step, outbox, answers);
  const closings = answers.flatMap((answer) => closingWrites(outbox, answer));
  refusals.push(...(await writeIfAllowed(step, closings)));

  const replies = outbox.replies.filter((reply) => !batch.includes(reply));
  const notes = [...(answers.length > 0 ? [`Answered ${count(answers.length, 'review item')}.`] : []), ...refusals];
  return {
    memory: {
      ...(refusals.length > 0 ? memory : afterEdit(memory, Date.now())),
      outbox: replies.length > 0 ? { ...outbox, replies, title: null, description: null } : null,
      answered: appendBounded(memory.answered, batch.map(subjectOf), 500),
    },
    ...(notes.length > 0 && { note: notes.join(' ') }),
  };
}

async function sendReplies(
  { situation: { pr }, client, signal }: Step,
  outbox: Outbox,
  answers: Delivery[],
): Promise<void> {
  const comments = [...pr.comments, ...answers.flatMap(({ item }) => item.comments)];
  const sent = new Set(comments.flatMap((comment) => markerValues(comment, pr.viewer, 'answer')));
  const unsent = answers.filter(({ reply }) => !sent.has(subjectOf(reply)));
  const elsewhere = unsent.filter(({ item }) => !item.thread);
  const mutations = [
    ...unsent
      .filter(({ item }) => item.thread)
      .map(({ reply, closing }) => write.reply(reply.id, threadReply(pr, outbox, reply, closing === null))),
    ...(elsewhere.length > 0 ? [write.comment(pr.id, conversationReply(pr, outbox, elsewhere))] : []),
  ];
  for (const result of await client.mutate(mutations, { signal })) {
    if (!result.ok && !isGitHubError(result.error, 'not-found')) throw result.error;
  }
}

function reopeningWrites({ item, closing }: Delivery): Mutation[] {
  return item.thread?.isResolved && !closing ? [write.unresolveThread(item.id)] : [];
}

function closingWrites(outbox: Outbox, { item, closing }: Delivery): Mutation[] {
  if (closing === 'resolve') return item.thread?.isResolved ? [] : [write.resolveThread(item.id)];
  if (closing === 'dismiss') return [write.dismissReview(item.id, dismissal(outbox))];
  return closing ? [write.minimize(item.id, 'RESOLVED')] : [];
}

/** GitHub offers no precondition for this edit, so the description is read again just before it. */
export async function describeChange(step: Step, outbox: Outbox, replies: Reply[]): Promise<string[]> {
  const { pr, memory, settings } = step.situation;
  const given = describedForAgent(pr, memory, settings);
  const entries = journalEntries(pr, { ...outbox, replies });
  const edit = (now: { title: string; body: string }): { title?: string; body?: string } => {
    // What somebody has written since the agent read it is not the agent's to replace.
    const isAsRead = (part: 'title' | 'body'): boolean =>
      outbox.read?.[part] === fingerprint(now[part]) && given[part] !== WITHHELD;
    const title = outbox.title && isAsRead('title') && oneLine(rewording(oneLine(outbox.title), now.title, ' '), 256);
    const described =
      outbox.description && isAsRead('body')
        ? replaceDescription(
            now.body,
            rewording(withoutJournal(agentDescription(outbox.description)), withoutJournal(now.body), '\n\n'),
          )
        : now.body;
    const body = addJournalEntries(described, entries);
    return { ...(title && title !== now.title && { title }), ...(body !== now.body && { body }) };
  };
  if (Object.keys(edit(pr)).length === 0) return [];
  const changes = edit(await readHead(step.client, pr.ref, { signal: step.signal }));
  return Object.keys(changes).length > 0 ? writeIfAllowed(step, [write.editPullRequest(pr.id, changes)]) : [];
}
