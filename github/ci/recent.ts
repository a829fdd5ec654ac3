// A job that has ended does not change, so a fix need not fetch again what its diagnosis has just read.
import { MINUTE } from '../../core/basics/duration.ts';
import { createMemo } from '../transport/memo.ts';

const KEEP_MS = MINUTE;
const MAX_LOGS = 20;
const MAX_LOG_BYTES = 1024 * 1024;

export class RecentFailures<Facts> {
  readonly facts = createMemo<Facts>({ ttlMs: KEEP_MS });
  private readonly logs = new Map<string, Uint8Array[]>();

  /** A log is kept only if it is small, and was read to its end. */
  async *log(key: string, download: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
    const kept = this.logs.get(key);
    if (kept) return yield* kept;
    const chunks: Uint8Array[] = [];
    let bytes = 0;
    for await (const chunk of download) {
      bytes += chunk.length;
      if (bytes <= MAX_LOG_BYTES) chunks.push(chunk);
      yield chunk;
    }
    if (bytes > MAX_LOG_BYTES || this.logs.size >= MAX_LOGS) return;
    this.logs.set(key, chunks);
    setTimeout(() => this.logs.delete(key), KEEP_MS).unref();
  }
}
