// A checkout in which scripts can be tried on any state of the files, and leave no trace.
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { kindOf } from '../../core/ci/reproduce/kinds.ts';
import type { Install } from '../../core/ci/reproduce/setup.ts';
import type { LocalScript, LocalStep } from '../../core/ci/reproduce/types.ts';
import type { Dependencies, Host } from '../agent/host.ts';
import { createTranscript } from '../agent/transcripts.ts';
import type { Checkpoints } from '../git/types.ts';
import { openDownloadCache } from './cache.ts';
import { createInstallation, type Installation } from './installation.ts';
import { createRunner, type ScriptLimits, type ScriptRun } from './run-script.ts';
import { CACHE_PARTS, dependencyVariables } from './variables.ts';

export interface Workbench {
  files: Checkpoints;
  installation: Installation;
  /** Runs the step on `tree`, after the job's earlier steps. */
  tryStep(tree: string, step: LocalStep, timeoutMs: number): Promise<ScriptRun>;
  /** Runs tools on `tree`, whose dependencies are there unless `network` is set-up's. Gives the files that they leave. */
  applyTools(
    tree: string,
    scripts: LocalScript[],
    network: ScriptLimits['network'],
  ): Promise<ScriptRun & { tree: string }>;
  dependencies: Dependencies;
  /** Where set-up puts the Python that has the project's packages, if it makes one. */
  python: string | null;
  transcript: string;
  close(): Promise<void>;
}

interface WorkbenchParts {
  host: Host;
  files: Checkpoints;
  installs: Install[];
  cacheOwner: string;
  scratch: string;
}

export async function openWorkbench({
  host,
  files,
  installs,
  cacheOwner,
  scratch,
}: WorkbenchParts): Promise<Workbench> {
  const { workdir, settings } = host;
  const tools = join(scratch, 'tools');
  await mkdir(tools);
  const transcript = await createTranscript(host.stateDir, `${host.label}-steps`, host.redact);
  const cache = await openDownloadCache(host.stateDir, cacheOwner);
  await Promise.all(CACHE_PARTS.map((part) => mkdir(join(cache.folder, part), { recursive: true })));
  const run = createRunner(host, { workdir, tools, cache: cache.folder }, transcript);
  const installation = createInstallation({ installs, files, run, workdir, timeoutMs: settings.timeoutMs });

  /** It is the last one's result that counts: an earlier step may fail for want of a network, and not be missed. */
  function runAll(tree: string, scripts: LocalScript[], limits: ScriptLimits): Promise<ScriptRun> {
    const deadline = Date.now() + limits.timeoutMs;
    return files.asCommitted(tree, async (gitDir) => {
      let last: ScriptRun = { code: 0, ending: '', output: '', refusedHosts: [] };
      for (const [index, script] of scripts.entries()) {
        const timeoutMs = index === 0 ? limits.timeoutMs : Math.max(1, deadline - Date.now());
        last = await run(script, { ...limits, gitDir, timeoutMs });
        if (last.code === null) break;
      }
      return last;
    });
  }

  const needed = Object.entries(dependencyVariables(cache.folder)).filter(([part]) =>
    installs.some(({ language }) => language === part || (language === null && settings.setup !== 'auto')),
  );
  const env = Object.fromEntries(needed.flatMap(([, variables]) => Object.entries(variables)));
  return {
    files,
    installation,
    dependencies: { env, readOnly: [tools], writable: needed.map(([part]) => join(cache.folder, part)) },
    python: installs.some(({ text }) => text.includes('-m venv')) ? join(tools, 'venv/bin/python') : null,
    transcript: transcript.path,
    close: () => cache.close(),

    async tryStep(tree, step, timeoutMs) {
      await installation.prepare(tree);
      const isSetup = kindOf(step.invocations) === 'install' && settings.setup !== 'off';
      const scripts = isSetup ? [step.script] : [...step.preparations, step.script];
      const ran = await runAll(tree, scripts, { network: isSetup ? 'setup' : 'step', timeoutMs });
      await files.restore(tree);
      return ran;
    },

    async applyTools(tree, scripts, network) {
      await (network === 'setup' ? files.restore(tree) : installation.prepare(tree));
      const ran = await runAll(tree, scripts, { network, timeoutMs: settings.timeoutMs });
      const after = await files.save();
      await files.restore(tree);
      return { ...ran, tree: after.tree };
    },
  };
}
