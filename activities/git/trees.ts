import { runGit, type GitPlace } from './run.ts';

export interface ChangedEntry {
  /** In latin1, which gives back each byte of a file's name unchanged. */
  path: string;
  status: string;
  oldMode: string;
  mode: string;
  oldBlob: string;
  blob: string;
}

/** What differs between two trees. It reads no file, so none has to be here. */
export async function diffEntries(
  place: GitPlace,
  before: string,
  after: string,
  paths: string[] = [],
): Promise<ChangedEntry[]> {
  const { stdout } = await runGit(place, ['diff-tree', '-r', '-z', '--no-renames', before, after, '--', ...paths]);
  return [...stdout.toString('latin1').matchAll(/:(\d+) (\d+) (\w+) (\w+) (\w)\0([^\0]+)\0/g)].map(
    ([, oldMode = '', mode = '', oldBlob = '', blob = '', status = '', path = '']) => ({
      path,
      status,
      oldMode,
      mode,
      oldBlob,
      blob,
    }),
  );
}

export function pathList(paths: string[]): Buffer {
  return Buffer.from(paths.map((path) => `${path}\0`).join(''), 'latin1');
}
