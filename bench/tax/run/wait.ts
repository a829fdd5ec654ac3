import { formatDuration } from '../../../core/basics/duration.ts';
import type { Send } from '../github/api.ts';
import type { Inbox, Subject } from '../github/inbox.ts';
import type { Settings } from '../settings.ts';
import { now, type Recorder } from './recorder.ts';

export interface Waiter {
  recorder: Recorder;
  settings: Settings;
  signal: AbortSignal;
  /** The cycle's name, by which its webhooks are known. */
  name: string;
  /** Without one, the cycle polls. */
  inbox: Inbox | undefined;
}

/** Waits until a read shows the change that was made at `changedAt`. */
export async function waitFor(
  { recorder, settings, signal, name, inbox }: Waiter,
  subject: Subject,
  changedAt: number,
  isVisible: (send: Send) => Promise<boolean>,
): Promise<void> {
  const { pollIntervalMs, timeoutMs } = settings;

  async function poll(send: Send): Promise<void> {
    const deadline = now() + timeoutMs;
    if (inbox) await recorder.pause(pollIntervalMs);
    while (!(await isVisible(send))) {
      if (now() > deadline)
        throw new Error(`Gave up after ${formatDuration(timeoutMs)}. Raise --timeout to wait longer.`);
      await recorder.pause(pollIntervalMs);
    }
  }

  const isSeen =
    inbox &&
    (await recorder.step(`webhook_${subject}`, 'read', async (send) => {
      await inbox.arrival(subject, name, timeoutMs, signal);
      return isVisible(send);
    }));
  // Polling that a webhook could not spare counts as polling.
  if (!isSeen) await recorder.step(inbox ? `repoll_${subject}` : `poll_${subject}`, 'poll', poll);
  recorder.sawChange(changedAt);
}
