import { createReadStream } from 'node:fs';
import { encodingOf } from '../../core/basics/encoding.ts';
import { codeOf, messageOf } from '../../core/basics/errors.ts';
import type { FileDiff } from '../../core/change/guards/diff.ts';
import { readPatch } from '../../core/change/guards/patch.ts';

const MAX_BYTES = 5_000_000;
const MAX_LINES = 50_000;
const TOO_LARGE = 'it is too large: the limit is 5 MB and 50,000 lines. Judge it in parts, with: git diff -- FOLDER';
const FILE_ERRORS: Record<string, string> = {
  ENOENT: 'there is no such file. Name a saved diff, or - for standard input.',
  EISDIR: 'it is a folder. Name a saved diff, or - for standard input.',
  EACCES: 'you have no permission to read it.',
};

/** `-` is standard input. A diff with no changes has no files. */
export async function readSavedDiff(file: string): Promise<FileDiff[]> {
  try {
    const text = decode(await readBytes(file));
    if (text.split('\n', MAX_LINES + 2).length > MAX_LINES + 1) throw new Error(TOO_LARGE);
    return text.trim() ? readPatch(text) : [];
  } catch (error) {
    const problem = FILE_ERRORS[String(codeOf(error))] ?? messageOf(error);
    throw new Error(`Cannot read ${file === '-' ? 'standard input' : file}: ${problem}`, { cause: error });
  }
}

async function readBytes(file: string): Promise<Buffer> {
  const source: AsyncIterable<Buffer> = file === '-' ? process.stdin : createReadStream(file);
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of source) {
    size += chunk.length;
    if (size > MAX_BYTES) throw new Error(TOO_LARGE);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

function decode(bytes: Buffer): string {
  if (bytes.subarray(0, 2).toString('hex') === '1f8b') throw new Error('it is gzipped. Unpack it first.');
  return new TextDecoder(encodingOf(bytes)).decode(bytes);
}
