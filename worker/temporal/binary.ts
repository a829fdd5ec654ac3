import { existsSync } from 'node:fs';
import { chmod, mkdir, mkdtemp, open, readdir, rename, rm, stat } from 'node:fs/promises';
import { basename, delimiter, dirname, isAbsolute, join, resolve } from 'node:path';
import { cacheDir, expandHome } from '../../config/environment.ts';
import { type Environment, variable } from '../../core/api/endpoints.ts';
import { codeOf, messageOf } from '../../core/basics/errors.ts';
import { oneLine } from '../../core/basics/text.ts';
import { fetchFromConda } from './conda.ts';
import { fetchOfficial, OFFICIAL_SITE } from './download.ts';
import { CONDA_BUILD, CONDA_VERSION, OFFICIAL_BUILD, TESTED_SERVERS, type TemporalVersions } from './release.ts';
import { probeVersions, versionsOf } from './version.ts';

export interface TemporalBinary extends TemporalVersions {
  path: string;
}

interface FindOptions {
  env: Environment;
  onProgress?: (text: string) => void;
  downloadSite?: string;
}

interface BinarySource {
  name: string;
  /** What it gives, and where in the cache that is kept. */
  binary: TemporalBinary;
  fetchInto: (folder: string) => Promise<string>;
}

const ABANDONED_AFTER_MS = 60 * 60_000;

/** Only `TEMPORAL_CLI_PATH` can give a server that has not been tested. */
export async function findTemporalBinary(options: FindOptions): Promise<TemporalBinary> {
  const { env } = options;
  const cache = join(cacheDir(env), 'temporal');
  const chosen = variable(env, 'TEMPORAL_CLI_PATH');
  if (chosen) return inspectChosen(resolve(expandHome(chosen, env)), cache, env);

  const sources = sourcesFor(cache, options);
  const cached = sources.find(({ binary }) => existsSync(binary.path))?.binary;
  return cached ?? (await findOnPath(cache, env)) ?? fetchFromFirst(sources, options);
}

function sourcesFor(cache: string, options: FindOptions): BinarySource[] {
  const { env, onProgress = () => {}, downloadSite = OFFICIAL_SITE } = options;
  return [
    {
      name: new URL(downloadSite).host,
      binary: { ...OFFICIAL_BUILD, path: join(cache, OFFICIAL_BUILD.cli, 'temporal') },
      fetchInto: (folder) => fetchOfficial(folder, downloadSite, onProgress),
    },
    {
      name: 'conda-forge',
      binary: { ...CONDA_BUILD, path: join(cache, `conda-forge-${CONDA_VERSION}`, 'temporal') },
      fetchInto: (folder) => fetchFromConda(folder, env),
    },
  ];
}

async function inspectChosen(path: string, cache: string, env: Environment): Promise<TemporalBinary> {
  try {
    return { path, ...(await versionsOf(path, cache, env)) };
  } catch (error) {
    const reasons: Record<string, string> = { ENOENT: 'there is no such file', EACCES: 'it is not an executable file' };
    const reason = reasons[String(codeOf(error))] ?? oneLine(messageOf(error));
    throw new Error(
      `TEMPORAL_CLI_PATH is ${path}, but ${reason}. Point it at a \`temporal\` binary, or unset it to have one fetched.`,
    );
  }
}

async function findOnPath(cache: string, env: Environment): Promise<TemporalBinary | undefined> {
  // A relative entry would run whatever the checked-out branch calls `temporal`.
  for (const folder of (env['PATH'] ?? '').split(delimiter).filter(isAbsolute)) {
    const path = join(folder, 'temporal');
    const versions = await versionsOf(path, cache, env).catch(() => null);
    if (versions && TESTED_SERVERS.includes(versions.server)) return { path, ...versions };
  }
  return undefined;
}

async function fetchFromFirst(sources: BinarySource[], { env, onProgress }: FindOptions): Promise<TemporalBinary> {
  const failures: string[] = [];
  for (const source of sources) {
    onProgress?.(`Fetching Temporal (about 50 MB, once) from ${source.name}`);
    try {
      await install(source, env);
      return source.binary;
    } catch (error) {
      failures.push(`  ${source.name}: ${oneLine(messageOf(error), 500)}`);
    }
  }
  throw new Error(
    [
      'Could not get the Temporal CLI.',
      ...failures,
      `Install it from https://github.com/temporalio/cli/releases/tag/v${OFFICIAL_BUILD.cli} and put it on PATH or in ` +
        'TEMPORAL_CLI_PATH. Or install micromamba and try again, or set TEMPORAL_ADDRESS to use an existing Temporal.',
    ].join('\n'),
  );
}

/** The binary appears whole and checked, in one rename, so that two processes may do this at once. */
async function install(source: BinarySource, env: Environment): Promise<void> {
  const { path: target, server: wanted } = source.binary;
  await mkdir(dirname(target), { recursive: true });
  const prefix = `${target}-fetch-`;
  await removeAbandoned(prefix);
  const folder = await mkdtemp(prefix);
  try {
    const binary = await source.fetchInto(folder);
    await chmod(binary, 0o755);
    const { server } = await probeVersions(binary, env);
    if (server !== wanted) throw new Error(`it gave server ${server}, not ${wanted}`);
    // The cached file is trusted from now on, so a power cut must not leave half of it.
    const file = await open(binary);
    await file.sync().finally(() => file.close());
    await rename(binary, target);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/** A fetch that was interrupted leaves hundreds of megabytes behind. A recent one may still be running. */
async function removeAbandoned(prefix: string): Promise<void> {
  const names = await readdir(dirname(prefix));
  for (const name of names.filter((name) => name.startsWith(basename(prefix)))) {
    const folder = join(dirname(prefix), name);
    const changed = (await stat(folder).catch(() => null))?.mtimeMs ?? Infinity;
    if (Date.now() - changed > ABANDONED_AFTER_MS) await rm(folder, { recursive: true, force: true });
  }
}
