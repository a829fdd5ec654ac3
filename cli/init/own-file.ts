// The config file that `init` writes.
import { chmod, mkdir, readFile, realpath, rename, stat, writeFile } from 'node:fs/promises';
import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { amendAgent, type Amendment } from '../../config/amend.ts';
import { findConfigFiles } from '../../config/discover.ts';
import { expandHome, userConfigDir } from '../../config/environment.ts';
import { trackingOf } from '../../config/tracked.ts';
import { codeOf } from '../../core/basics/errors.ts';
import type { Surroundings } from '../target/checkout.ts';

const HEADER = `# pr-shepherd's settings. \`pr-shepherd config\` lists every key, and \`pr-shepherd doctor\` checks them.
# For a command that must pass before a fix is pushed, add to agent:
#   verify: [npm, test]
`;

/** The one whose `agent` keys count here: the nearest that git does not track, or else a new one of the user's. */
export async function findOwnFile(named: string | undefined, { cwd, env }: Surroundings): Promise<string> {
  if (named === '') throw new Error('--config needs the name of a file.');
  if (named !== undefined) return resolve(cwd, expandHome(named, env));
  for (const [file] of findConfigFiles(cwd, env)) {
    if (file && (await trackingOf(file, cwd, env)) === 'untracked') return file;
  }
  return join(userConfigDir(env), 'config.yml');
}

/** Says what it did. A link is followed, since the file may live among somebody's dotfiles. */
export async function writeOwnFile(file: string, amendments: Amendment[]): Promise<string> {
  const exists = existsSync(file);
  if (exists && amendments.length === 0) return `${file} needs no change.`;
  const target = exists ? await realpath(file) : file;
  const bytes = amendAgent(exists ? await readFile(target) : Buffer.from(HEADER), amendments, file);
  const draft = `${target}.${process.pid}.tmp`;
  try {
    await mkdir(dirname(target), { recursive: true, mode: 0o700 });
    await writeFile(draft, bytes, { mode: 0o600 });
    if (exists) await chmod(draft, (await stat(target)).mode);
    await rename(draft, target);
  } catch (error) {
    throw new Error(`${file} cannot be written (${String(codeOf(error))}). Name another file with --config.`);
  }
  return exists ? `Set ${amendments.map(({ key }) => `agent.${key}`).join(', ')} in ${file}.` : `Wrote ${file}.`;
}
