import { lstat, readlink } from 'node:fs/promises';

/** Bubblewrap's arguments for it, up to the path, which always comes last. */
export interface Mount {
  path: string;
  how: string[];
}

export const readOnly = (path: string): Mount => ({ path, how: ['--ro-bind-try', path] });
export const writable = (path: string, source = path): Mount => ({ path, how: ['--bind', source] });

/** A link stays a link: mounting it would show its target in a place that no rule hides. */
export async function reveal(paths: string[]): Promise<Mount[]> {
  const mounts = paths.map(async (path) => {
    const stats = await lstat(path).catch(() => null);
    if (stats?.isSymbolicLink()) return [{ path, how: ['--symlink', await readlink(path)] }];
    return stats?.isFile() || stats?.isDirectory() ? [readOnly(path)] : [];
  });
  return (await Promise.all(mounts)).flat();
}
