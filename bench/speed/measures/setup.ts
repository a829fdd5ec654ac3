// A warm set-up, with its sandbox and its bookkeeping, beside a bare `npm ci` whose cache is as warm.
import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { createAgents } from '../../../activities/agent/index.ts';
import { lendGitDir } from '../../../activities/git/checkout.ts';
import { createCheckpoints } from '../../../activities/git/checkpoints.ts';
import { commit, withRepository } from '../../../activities/git/repository.ts';
import { openWorkbench } from '../../../activities/proof/workbench.ts';
import { DEFAULT_SETTINGS } from '../../../config/defaults.ts';
import { planSetup } from '../../../core/ci/reproduce/setup.ts';
import { percentile } from '../../statistics.ts';
import { atMostTimes, figure, type Figure } from '../harness/figure.ts';
import type { Lab } from '../harness/lab.ts';

const FILES_IN_A_PACKAGE = 30;
const run = promisify(execFile);
const newFolder = (): Promise<string> => mkdtemp(join(tmpdir(), 'setup-'));

type Files = Record<string, string>;

async function write(folder: string, files: Files): Promise<void> {
  await Promise.all(Object.entries(files).map(([name, text]) => writeFile(join(folder, name), text)));
}

/** Fills `tarballs`, and gives the project that depends on them all. */
async function makeProject(host: string, packages: number, tarballs: Map<string, Buffer>): Promise<Files> {
  const folder = await newFolder();
  await mkdir(join(folder, 'package'));
  const dependencies: Files = {};
  const locked: Record<string, object> = { '': { dependencies } };
  for (let index = 0; index < packages; index++) {
    const name = `part-${index}`;
    const code = Array.from(
      { length: FILES_IN_A_PACKAGE },
      (_, at) => [`${at}.js`, `// ${name}\n`.repeat(300)] as const,
    );
    await write(join(folder, 'package'), {
      ...Object.fromEntries(code),
      'package.json': JSON.stringify({ name, version: '1.0.0' }),
    });
    const { stdout } = await run('tar', ['-czf', '-', '-C', folder, 'package'], { encoding: 'buffer' });
    const integrity = `sha512-${createHash('sha512').update(stdout).digest('base64')}`;
    tarballs.set(`/${name}.tgz`, stdout);
    dependencies[name] = '1.0.0';
    locked[`node_modules/${name}`] = { version: '1.0.0', resolved: `http://${host}/${name}.tgz`, integrity };
  }
  return {
    '.npmrc': `registry=http://${host}/\naudit=false\nfund=false\nupdate-notifier=false\n`,
    'package.json': JSON.stringify({ dependencies }),
    'package-lock.json': JSON.stringify({ lockfileVersion: 3, packages: locked }),
  };
}

async function timeBareInstall(project: Files, env: Files): Promise<number> {
  const cwd = await newFolder();
  await write(cwd, project);
  const began = performance.now();
  await run('npm', ['ci'], { cwd, env });
  const took = performance.now() - began;
  await rm(cwd, { recursive: true });
  return took;
}

function timeSetup(project: Files, env: Files, stateDir: string, registry: string): Promise<number> {
  const { signal } = new AbortController();
  const branch = {
    ...{ baseUrl: '', headUrl: '', number: 1, name: 'mend', headSha: '0'.repeat(40), baseName: 'main', token: '' },
    committer: { name: 'pr-shepherd', email: 'pr-shepherd@example.com' },
  };
  return withRepository({ cacheDir: join(stateDir, 'checkouts'), env, signal }, branch, async (repo) => {
    await write(repo.workdir, project);
    const { tree } = await createCheckpoints(repo, { head: '', base: '' }).save();
    const { sha } = await commit(repo, { tree, parents: [], text: 'Start' });
    const checkout = { workdir: repo.workdir, readOnlyPaths: await lendGitDir(repo, sha, sha), label: 'bench' };
    const settings = { ...DEFAULT_SETTINGS.agent, allowHosts: [registry] };
    const parts = {
      files: createCheckpoints(repo, { head: sha, base: sha }),
      cacheOwner: 'bench',
      scratch: await newFolder(),
    };

    const began = performance.now();
    const host = await createAgents({ settings, stateDir, env, warn: console.error }).enclose(checkout, signal);
    if ('blocked' in host) throw new Error(host.blocked);
    const workbench = await openWorkbench({ ...parts, host, installs: planSetup(Object.keys(project), [], []) });
    await workbench.installation.prepare(tree);
    await workbench.close();
    const problem = workbench.installation.problem();
    if (problem) throw new Error(problem);
    return performance.now() - began;
  });
}

export async function setup(_: Lab | null, { samples = 5, packages = 300 } = {}): Promise<Figure[]> {
  const tarballs = new Map<string, Buffer>();
  const server = createServer(({ url = '' }, response) => response.end(tarballs.get(url)));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const host = `127.0.0.1:${(server.address() as AddressInfo).port}`;
  const [env, stateDir] = [{ PATH: process.env['PATH'] ?? '', HOME: await newFolder() }, await newFolder()];
  const [bare, warm]: [number[], number[]] = [[], []];
  try {
    const project = await makeProject(host, packages, tarballs);
    while (warm.length <= samples) {
      bare.push(await timeBareInstall(project, env));
      warm.push(await timeSetup(project, env, stateDir, host));
      // The first round has filled both caches. One that asked again would now fail.
      tarballs.clear();
    }
  } finally {
    server.close().closeAllConnections();
  }
  const baseline = { name: 'bare `npm ci`', value: percentile(bare.slice(1), 50) };
  const value = percentile(warm.slice(1), 50);
  return [figure({ name: `Warm set-up of ${packages} packages, p50`, unit: 'ms', value, baseline }, atMostTimes(1.5))];
}
