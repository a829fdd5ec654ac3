// A job's log, read with some patience: it is put together after the job ends, and kept on a host of its own.
import { setTimeout as sleep } from 'node:timers/promises';
import { isGitHubError } from '../../core/api/github-error.ts';
import { MINUTE } from '../../core/basics/duration.ts';
import type { RepoClient } from '../client.ts';
import type { CallOptions } from '../transport/sender.ts';

/** No try starts later than this after the first failure. */
const PATIENCE_MS = 10_000;
const FIRST_PAUSE_MS = 500;
const LONGEST_PAUSE_MS = 3000;
/** Until its job has been over for this long, a log that is not found may be still to come. */
const ASSEMBLY_MS = 2 * MINUTE;

export interface LogSource {
  path: string;
  endedAt: number | null;
}

/** The log cannot be had, or not whole. Asking again would not help soon. */
export class LogUnavailableError extends Error {
  override readonly name = 'LogUnavailableError';
}

/** A download that breaks off is taken up where it broke, so that the reader sees each byte once. */
export async function* readJobLog(
  client: RepoClient,
  { path, endedAt }: LogSource,
  { signal }: CallOptions = {},
): AsyncGenerator<Uint8Array> {
  let given = 0;
  let deadline: number | undefined;
  for (let pauseMs = FIRST_PAUSE_MS; ; pauseMs = Math.min(2 * pauseMs, LONGEST_PAUSE_MS)) {
    try {
      let seen = 0;
      for await (const chunk of await client.download(path, { signal, retries: 1 })) {
        const fresh = chunk.subarray(Math.max(0, given - seen));
        seen += chunk.length;
        given += fresh.length;
        if (fresh.length > 0) yield fresh;
      }
      return;
    } catch (error) {
      if (!isGitHubError(error, 'transient', 'not-found', 'forbidden', 'invalid')) throw error;
      const isEarly = error.status === 404 && (endedAt === null || Date.now() - endedAt < ASSEMBLY_MS);
      deadline ??= Date.now() + PATIENCE_MS;
      if ((error.kind !== 'transient' && !isEarly) || Date.now() + pauseMs > deadline) {
        throw new LogUnavailableError(error.message, { cause: error });
      }
      await sleep(pauseMs, undefined, { signal }).catch(() => signal?.throwIfAborted());
    }
  }
}
