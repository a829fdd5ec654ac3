// Keeps the checkout's dependencies installed, and as set-up left them.
import { lstat } from 'node:fs/promises';
import { join } from 'node:path';
import { baseName } from '../../core/basics/paths.ts';
import { oneLine } from '../../core/basics/text.ts';
import { namesDependencies } from '../../core/ci/reproduce/managers.ts';
import type { Install } from '../../core/ci/reproduce/setup.ts';
import { fingerprint } from '../agent/files.ts';
import type { Checkpoints } from '../git/types.ts';
import type { RunScript, ScriptRun } from './run-script.ts';

export interface Installation {
  /** Leaves the checkout at `tree`, with its dependencies. It installs only if they may differ from those that are there. */
  prepare(tree: string): Promise<void>;
  /** How the last set-up failed. */
  problem(): string | undefined;
  /** Call before an agent runs. If that changes a dependency's files, which no commit would carry, they are installed anew. */
  seal(): Promise<void>;
}

interface InstallationParts {
  installs: Install[];
  files: Checkpoints;
  run: RunScript;
  workdir: string;
  timeoutMs: number;
}

export function createInstallation({ installs, files, run, workdir, timeoutMs }: InstallationParts): Installation {
  let installedFor: string | null = null;
  let products: string[] = [];
  let sealed: string | null = null;
  let problem: string | undefined;

  async function stateOfProducts(): Promise<string> {
    const states = products.map(async (product) => {
      const path = join(workdir, product.replace(/\/$/, ''));
      const stats = await lstat(path).catch(() => null);
      return stats?.isDirectory() ? fingerprint(path) : stats?.ctimeMs;
    });
    return (await Promise.all(states)).join();
  }

  async function install(tree: string): Promise<void> {
    await files.forgetSpared();
    await files.restore(tree);
    problem = undefined;
    const deadline = Date.now() + timeoutMs;
    await files.asCommitted(tree, async (gitDir) => {
      for (const script of installs) {
        const ran = await run(script, { network: 'setup', timeoutMs: Math.max(1, deadline - Date.now()), gitDir });
        if (ran.code !== 0) problem ??= describeFailure(script.text, ran);
        if (ran.code === null) break;
      }
    });
    products = await files.spareNewFiles(tree);
  }

  return {
    problem: () => problem,
    seal: async () => void (sealed = await stateOfProducts()),

    async prepare(tree) {
      const manifests = [...(await files.list(tree))].filter(([path]) => namesDependencies(baseName(path))).join();
      const isIntact = sealed === null || sealed === (await stateOfProducts());
      if (installs.length === 0 || (manifests === installedFor && isIntact)) await files.restore(tree);
      else await install(tree);
      [installedFor, sealed] = [manifests, null];
    },
  };
}

/** One line: the command, how it ended, and the first thing that it complained of. */
export function describeFailure(command: string, { ending, output, refusedHosts }: ScriptRun): string {
  const lines = output.split('\n').filter((line) => line.trim() !== '');
  const complaint = lines.find((line) => /error|fail|not found/i.test(line)) ?? lines.at(-1) ?? '';
  const said = refusedHosts.length > 0 ? `the sandbox refused ${refusedHosts.join(', ')}` : complaint;
  return `"${oneLine(command, 80)}" ${ending}${said && ` (${oneLine(said.replace(/^\S*\/step\/script: (?:line )?\d+: /, ''), 140)})`}`;
}
