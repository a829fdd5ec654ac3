import { isUtf8 } from 'node:buffer';
import { lstat, readFile, realpath } from 'node:fs/promises';
import { codeOf } from '../../core/basics/errors.ts';

/** Null when the file or a folder on its path is missing. */
export async function ifPresent<T>(operation: Promise<T>): Promise<T | null> {
  try {
    return await operation;
  } catch (error) {
    if (codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR') return null;
    throw error;
  }
}

/** Null unless `file` is a plain UTF-8 file that is reached through no symbolic link and no `..`. */
export async function readText(file: string): Promise<string | null> {
  const real = await realpath(file).catch(() => null);
  if (real !== file || !(await lstat(file)).isFile()) return null;
  const bytes = await readFile(file);
  return isUtf8(bytes) && !bytes.includes(0) ? bytes.toString() : null;
}
