// Tells people: on the pull request, and at `notify.url`.
import { SECOND } from '../../../core/basics/duration.ts';
import { expiryComment, newQuestionComment, statusComment } from '../../../core/messages/comments.ts';
import { paragraphs } from '../../../core/messages/markdown.ts';
import { notification } from '../../../core/messages/notification.ts';
import { withNotified, type Memory } from '../../../core/model/memory.ts';
import type { Noticeboard } from '../../../core/model/snapshot.ts';
import { marker, markerValues } from '../../../core/review/markers.ts';
import { EXPIRED, expiryId, postedQuestion, statusFingerprint } from '../../../core/rules/telling.ts';
import type { Mutation } from '../../../github/client.ts';
import { comment, editComment } from '../../../github/pull-request/writes.ts';
import { postNotification } from '../../notify/post.ts';
import type { Done, Step } from './step.ts';
import { writeIfAllowed } from './tidy.ts';

const NOTIFY_RETRY_MS = [SECOND, 10 * SECOND, 60 * SECOND, 600 * SECOND];

/** `expiry` is the reason for which the watch ends. */
export async function announce(step: Step, expiry?: string): Promise<Done> {
  const { pr, memory } = step.situation;
  if (!expiry) return writeStatus(step, pr, memory);
  const id = expiryId(memory);
  const writes = asking(pr, id).length > 0 ? [] : [comment(pr.id, expiryComment(pr, expiry, id))];
  const refusals = await writeIfAllowed(step, writes);
  return { memory: withNotified(memory, id), ...(refusals.length > 0 && { note: refusals.join(' ') }) };
}

export async function writeStatus(step: Omit<Step, 'situation'>, pr: Noticeboard, memory: Memory): Promise<Done> {
  const refusals = await writeIfAllowed(step, statusWrites(pr, memory));
  const question = postedQuestion(memory);
  const told = question ? withNotified(memory, `asked:${question.id}`) : memory;
  return {
    memory: { ...told, announced: statusFingerprint(pr, memory) },
    ...(refusals.length > 0 && { note: `The status comment could not be written. ${refusals.join(' ')}` }),
  };
}

function asking(pr: Noticeboard, id: string): Noticeboard['comments'] {
  return pr.comments.filter((one) => markerValues(one, pr.viewer, 'ask').includes(id));
}

function statusWrites(pr: Noticeboard, memory: Memory): Mutation[] {
  const question = postedQuestion(memory);
  const status = pr.comments.find((one) => markerValues(one, pr.viewer, 'status').length > 0);
  const asks = question ? asking(pr, question.id) : [];
  const isNew = question && !memory.notified.includes(`asked:${question.id}`) && asks.length === 0;
  // The first question needs no second comment, since creating the status comment notifies people.
  const firstAsk = question && (!status || asks.includes(status)) && marker('ask', question.id);
  const body = paragraphs(statusComment(pr, { ...memory, escalation: question }), firstAsk);
  if (!status) return isNew ? [comment(pr.id, body)] : [];
  return [
    ...(status.body === body ? [] : [editComment(status.id, body)]),
    ...(isNew ? [comment(pr.id, newQuestionComment(pr, question, status.url))] : []),
  ];
}

/** A chat service that is down holds nothing up: it is tried again later, a few times. */
export async function notify({ situation }: Step, key: string): Promise<Done> {
  const { pr, memory, settings } = situation;
  const { url } = settings.notify;
  const failure = url && (await postNotification(url, notification(pr, memory.escalation, key.startsWith(EXPIRED))));
  const tries = memory.notifyRetry?.tries ?? 0;
  const retryMs = NOTIFY_RETRY_MS[tries];
  if (failure && retryMs) {
    const notifyRetry = { tries: tries + 1, at: Date.now() + retryMs };
    return { memory: { ...memory, notifyRetry }, note: `notify.url ${failure}. It will be tried again.` };
  }
  return {
    memory: withNotified({ ...memory, notifyRetry: null }, key),
    ...(failure && { note: `notify.url ${failure}, and was given up on.` }),
  };
}
