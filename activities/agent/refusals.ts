// Edits that the model wanted and did not get. Left unread, they would pass for a fix, or use up every attempt.
import { lstat, readdir } from 'node:fs/promises';
import { relative, resolve } from 'node:path';
import { list } from '../../core/basics/text.ts';
import { isWithin } from './files.ts';

/** Those files of the checkout that were not written in some other way after `since`, such as by the shell. */
export async function stillUnwritten(workdir: string, paths: readonly string[], since: number): Promise<string[]> {
  const files = [...new Set(paths.map((path) => resolve(workdir, path)))].filter((path) => isWithin(path, workdir));
  const stats = await Promise.all(files.map((path) => lstat(path).catch(() => null)));
  return files.filter((_, at) => (stats[at]?.ctimeMs ?? 0) < since).map((path) => relative(workdir, path));
}

/** Those of `names`, which were moved aside, that the agent has made anew. What it wrote there is about to be lost. */
export async function madeAnew(workdir: string, names: readonly string[]): Promise<string[]> {
  const found = names.map(async (name) => {
    const stats = await lstat(resolve(workdir, name)).catch(() => null);
    const size = stats?.isDirectory() ? (await readdir(resolve(workdir, name))).length : (stats?.size ?? 0);
    return size > 0 ? [name] : [];
  });
  return (await Promise.all(found)).flat();
}

export function describeRefusedEdits(paths: readonly string[], sandboxed: boolean): string {
  const mend = sandboxed
    ? 'Make that change by hand, or retry with a hint.'
    : 'Give it a sandbox (agent.sandbox), in which it may edit more, or make that change by hand.';
  return `The agent was not allowed to edit ${list(paths)}, so its work was discarded. ${mend}`;
}
