import { realpathSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { Environment } from '../core/api/endpoints.ts';
import { homeDir, userConfigDir } from './environment.ts';
import { CONFIG_FILE_NAMES } from './files.ts';

const USER_FILE_NAMES = ['config.yml', 'config.yaml', ...CONFIG_FILE_NAMES];

function realFolder(folder: string): string {
  try {
    return realpathSync.native(folder);
  } catch {
    return resolve(folder);
  }
}

/** The folder and each one above it, nearest first, with symbolic links resolved. */
export function foldersUpward(start: string): string[] {
  const climb = (folder: string): string[] => [folder, ...(dirname(folder) === folder ? [] : climb(dirname(folder)))];
  return climb(realFolder(start));
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** The config files of each folder that has any: the nearest folder first, and in each the preferred spelling. */
export function findConfigFiles(cwd: string, env: Environment): string[][] {
  const folders = foldersUpward(cwd);
  const home = folders.indexOf(realFolder(homeDir(env)));
  const places = [
    ...folders.slice(0, home < 0 ? undefined : home + 1).map((folder) => ({ folder, names: CONFIG_FILE_NAMES })),
    { folder: userConfigDir(env), names: USER_FILE_NAMES },
  ];
  return places
    .map(({ folder, names }) => names.map((name) => join(folder, name)).filter(isFile))
    .filter((files) => files.length > 0);
}
