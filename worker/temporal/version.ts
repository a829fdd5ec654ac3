import { execFile } from 'node:child_process';
import { mkdir, readFile, realpath, stat, writeFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { promisify } from 'node:util';
import type { Environment } from '../../core/api/endpoints.ts';
import { fingerprint } from '../../core/basics/fingerprint.ts';
import type { TemporalVersions } from './release.ts';

const VERSION_LINE = /^temporal version (\S+) \(Server ([^\s,)]+)[,)]/im;
const PROBE_TIMEOUT_MS = 30_000;
const LARGEST_SCRIPT_BYTES = 1024 * 1024;

/** All that the Temporal CLI is given: no token, and no `TEMPORAL_*` setting that was meant for us. */
export function cliEnvironment({ PATH, HOME, TMPDIR, GOGC, GOMAXPROCS }: Environment): Environment {
  return { PATH, HOME, TMPDIR, GOGC, GOMAXPROCS };
}

export async function probeVersions(binary: string, env: Environment): Promise<TemporalVersions> {
  const options = { env: cliEnvironment(env), timeout: PROBE_TIMEOUT_MS };
  const { stdout } = await promisify(execFile)(binary, ['--version'], options);
  const [, cli, server] = VERSION_LINE.exec(stdout) ?? [];
  if (!cli || !server) throw new Error('it is not the Temporal CLI');
  return { cli, server };
}

/** The probe takes a tenth of a second, so its answer is kept in `cache` for as long as the file stays the same. */
export async function versionsOf(binary: string, cache: string, env: Environment): Promise<TemporalVersions> {
  const path = await realpath(binary);
  const { size, mtimeMs, ctimeMs } = await stat(path);
  // A wrapper script or a version manager's shim stays the same while what it runs changes.
  if (size < LARGEST_SCRIPT_BYTES || !basename(path).startsWith('temporal')) return probeVersions(binary, env);

  const note = join(cache, `versions-${fingerprint([path, size, mtimeMs, ctimeMs])}`);
  const [cli, server] = (await readFile(note, 'utf8').catch(() => '')).split(' ');
  if (cli && server) return { cli, server };
  const versions = await probeVersions(binary, env);
  // A read-only home only costs the next start another probe.
  await mkdir(cache, { recursive: true })
    .then(() => writeFile(note, `${versions.cli} ${versions.server}`))
    .catch(() => {});
  return versions;
}
