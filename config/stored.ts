// Small JSON files that only their owner can read, that are never seen half written, and that are safe to lose.
import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { fingerprint } from '../core/basics/fingerprint.ts';

const FORMAT = 1;

/** Null when the file is missing, damaged or of another format. The checksum stands in for a schema. */
export function readStored<Data>(file: string): Data | null {
  try {
    const { format, checksum, data } = JSON.parse(readFileSync(file, 'utf8')) as Record<string, unknown>;
    return format === FORMAT && checksum === fingerprint(data) ? (data as Data) : null;
  } catch {
    return null;
  }
}

export function writeStored(file: string, data: unknown): void {
  const draft = `${file}.${process.pid}-${Math.random().toString(36).slice(2)}.tmp`;
  mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
  writeFileSync(draft, JSON.stringify({ format: FORMAT, checksum: fingerprint(data), data }), { mode: 0o600 });
  renameSync(draft, file);
}

/** For what only saves time or repetition. */
export function storeIfPossible(file: string, data: unknown): void {
  try {
    writeStored(file, data);
  } catch {
    // A read-only home folder must not stop a command that only reads.
  }
}
