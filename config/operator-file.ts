import { createReadStream } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import type { Environment } from '../core/api/endpoints.ts';
import { codeOf, messageOf } from '../core/basics/errors.ts';
import { type FileEntries, readEntries } from './entries.ts';
import { userConfigDir } from './environment.ts';
import { ConfigError } from './error.ts';
import { MAX_CONFIG_BYTES } from './files.ts';
import { ignoreHostKeys, type ParsedConfig, parseEntries } from './parse.ts';
import { trackingOf } from './tracked.ts';

const READ_FAILURES = new Map<unknown, string>([
  ['ENOENT', 'there is no such file'],
  ['EISDIR', 'it is a folder'],
  ['EACCES', 'permission is denied'],
]);

interface Search {
  /** The files that the nearest one hides, in order. */
  fallbacks: string[];
  cwd: string;
  env: Environment;
}

export async function readOperatorFile(
  file: string,
  { isNamed, ...search }: Search & { isNamed: boolean },
): Promise<ParsedConfig> {
  const found = readEntries(await readBounded(file), file);
  return parseEntries(isNamed ? found : await withOwnHostKeys(file, found, search));
}

/** A team's file can neither set the † keys nor hide them: they come from the next file that is the user's own. */
async function withOwnHostKeys(
  file: string,
  found: FileEntries,
  { fallbacks, cwd, env }: Search,
): Promise<FileEntries> {
  const [next, ...rest] = fallbacks;
  if (next === undefined && !found.entries.some(({ key }) => key.hostOnly)) return found;
  const tracking = await trackingOf(file, cwd, env);
  if (tracking === 'untracked') return found;

  const cause = tracking === 'tracked' ? 'git tracks this file' : 'git could not say whether it tracks this file';
  const mend = `Set them in ${join(userConfigDir(env), 'config.yml')}, or name this file with --config.`;
  const shared = ignoreHostKeys(found, `${cause}, and a branch must not choose what runs on the host. ${mend}`);
  if (next === undefined) return shared;
  const own = await withOwnHostKeys(next, readEntries(await readBounded(next), next), { fallbacks: rest, cwd, env });
  return {
    entries: [...shared.entries, ...own.entries.filter(({ key }) => key.hostOnly)],
    warnings: [...shared.warnings, ...own.warnings],
  };
}

/** Stops one byte past the limit, which is enough to refuse the file. */
async function readBounded(file: string): Promise<Uint8Array> {
  try {
    return await buffer(createReadStream(file, { end: MAX_CONFIG_BYTES }));
  } catch (error) {
    throw new ConfigError(
      `${file}: cannot read the settings: ${READ_FAILURES.get(codeOf(error)) ?? messageOf(error)}.`,
    );
  }
}
