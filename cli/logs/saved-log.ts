import { createReadStream } from 'node:fs';
import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { codeOf, messageOf } from '../../core/basics/errors.ts';

const GZIP = Buffer.from([0x1f, 0x8b]);
const ZIP = Buffer.from('PK\u0003\u0004');

/** The bytes of a saved log, unpacked if it is gzipped. `-` is standard input. */
export async function* openLog(file: string): AsyncGenerator<Uint8Array> {
  try {
    const { start, bytes } = await peek(file === '-' ? process.stdin : createReadStream(file), ZIP.length);
    if (start.equals(ZIP)) throw new Error("it is a zip archive. Unpack it and name the failed job's file.");
    // An error of either stream reaches us by reading the last one.
    yield* start.subarray(0, GZIP.length).equals(GZIP) ? pipeline(bytes, createGunzip(), () => {}) : bytes;
  } catch (error) {
    throw new Error(`Cannot read ${nameOfLog(file)}: ${explain(error)}`, { cause: error });
  }
}

export function nameOfLog(file: string): string {
  return file === '-' ? 'standard input' : file;
}

/** The first bytes of a stream, and the whole stream again. */
async function peek(source: Readable, length: number): Promise<{ start: Buffer; bytes: Readable }> {
  const chunks: AsyncIterableIterator<Buffer> = source[Symbol.asyncIterator]();
  let head = Buffer.alloc(0);
  while (head.length < length) {
    const next = await chunks.next();
    if (next.done) break;
    head = Buffer.concat([head, next.value]);
  }
  async function* replay(): AsyncGenerator<Buffer> {
    yield head;
    yield* chunks;
  }
  return { start: head.subarray(0, length), bytes: Readable.from(replay()) };
}

function explain(error: unknown): string {
  switch (codeOf(error)) {
    case 'ENOENT':
      return 'there is no such file. Name a saved job log, or - for standard input.';
    case 'EISDIR':
      return 'it is a folder. Name the log of one job.';
    case 'EACCES':
      return 'you have no permission to read it.';
    case 'Z_BUF_ERROR':
    case 'Z_DATA_ERROR':
      return 'its gzip data is damaged or cut short. Download the log again.';
    default:
      return messageOf(error);
  }
}
