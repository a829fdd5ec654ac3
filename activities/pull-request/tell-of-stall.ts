// Tells people of a step that keeps failing. It needs no snapshot, and each channel is tried whatever the other does.
import { messageOf } from '../../core/basics/errors.ts';
import { stallNotification } from '../../core/messages/notification.ts';
import { changesBetween, withNotified, type Memory } from '../../core/model/memory.ts';
import { askedStall } from '../../core/model/stalls.ts';
import { readNoticeboard } from '../../github/pull-request/noticeboard.ts';
import { pullRequestWorkflowId, repositoryWorkflowId } from '../../workflows/contract.ts';
import type { ActivityContext } from '../context.ts';
import { isSharedCause, reportOutage } from '../notify/outage.ts';
import { postNotification } from '../notify/post.ts';
import { writeStatus } from './effects/announce.ts';
import type { Performed, StallRequest } from './types.ts';

export async function tellOfStall(
  context: ActivityContext,
  request: StallRequest,
  signal: AbortSignal,
): Promise<Performed> {
  const { ref } = request;
  const notified = await notify(context, request);
  let { memory } = notified;
  const stall = askedStall(memory.stalls);
  if (stall && stall.lane !== 'comment' && !memory.notified.includes(`asked:${stall.question.id}`)) {
    try {
      const client = context.github.for(ref);
      const written = await writeStatus({ client, signal }, await readNoticeboard(client, ref, { signal }), memory);
      memory = withNotified(written.memory, `asked:${stall.question.id}`);
    } catch (error) {
      context.log.debug({ reason: messageOf(error) }, 'The question about a stall could not be posted');
    }
  }
  return { changes: changesBetween(request.memory, memory), ...(notified.note && { note: notified.note }) };
}

async function notify(
  context: ActivityContext,
  { ref, memory, view }: StallRequest,
): Promise<{ memory: Memory; note?: string }> {
  const { url } = context.settings.notify;
  const stall = askedStall(memory.stalls);
  if (!url || !stall) return { memory };
  const { lane, kind, since, question } = stall;
  const key = `question:${question.id}`;
  const wantsToNotify = !memory.notified.includes(key);
  const scope = lane === 'read' ? repositoryWorkflowId(ref) : pullRequestWorkflowId(ref);
  const id = `${pullRequestWorkflowId(ref)} ${question.id}`;
  const isOurs = await reportOutage(context, { kind, scope }, { id, since, wantsToNotify });
  if (!wantsToNotify) return { memory };
  const text = stallNotification({ ref, url: view?.url, title: view?.title }, question, isSharedCause(kind));
  const failure = isOurs && (await postNotification(url, text));
  return failure
    ? { memory, note: `notify.url ${failure}. It will be tried again.` }
    : { memory: withNotified(memory, key) };
}
