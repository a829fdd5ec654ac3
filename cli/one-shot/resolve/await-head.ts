import { setTimeout as pause } from 'node:timers/promises';
import { count, shortSha } from '../../../core/basics/text.ts';
import { readHead } from '../../../github/pull-request/lookup.ts';
import type { Session } from '../session.ts';

/** A reviewer must not find a thread resolved before the pull request shows the fix. */
export async function awaitHead({ client, ref, settings }: Session, sha: string): Promise<void> {
  const { intervalMs, maxAttempts } = settings.resolve.shaPoll;
  for (let looks = 1; ; looks++) {
    const { headSha } = await readHead(client, ref);
    if (headSha.startsWith(sha)) return;
    if (looks >= maxAttempts) {
      throw new Error(
        `Timed out after ${count(looks, 'look')}: the pull request's head is ${shortSha(headSha)}, not ${shortSha(sha)}. ` +
          'Nothing was changed. Push that commit, and run this again.',
      );
    }
    await pause(intervalMs);
  }
}
