// The real workflow, worker and git, on a simulated GitHub and a state folder of its own.
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { findSandbox } from '../../activities/agent/sandbox/index.ts';
import { DEFAULT_SETTINGS } from '../../config/defaults.ts';
import { applyLayers } from '../../config/layers.ts';
import type { Environment } from '../../core/api/endpoints.ts';
import type { Settings } from '../../core/model/settings.ts';
import { startSimulator } from '../../simulator/index.ts';
import { hosting } from '../instance/hosting.ts';
import { onInterruption } from '../terminal/interruption.ts';
import { note, type GlobalOptions } from '../terminal/output.ts';
import { createPrinter } from '../watch/printer.ts';
import { play } from './play.ts';
import { createShop, FORMATTER } from './shop.ts';
import { AGENT_SCRIPT } from './story.ts';

interface DemoOptions extends GlobalOptions {
  keep?: boolean;
  inbox?: boolean;
}

const INTRODUCTION = `This is a demo. GitHub is simulated, the agent is a script and not a model, and waits are short.
Temporal, the workflow and the git pushes are real.`;

const WITHOUT_SANDBOX = `A branch's own commands run only in a sandbox with a closed network. So here the formatting is left to the
agent and no fix is proven, because`;

export async function demo({ format, keep, inbox = false }: DemoOptions): Promise<number> {
  const say = (text: string): void => (format === 'json' ? note(text) : void process.stdout.write(`${text}\n`));
  const interruption = onInterruption();
  say(INTRODUCTION);
  const folder = await mkdtemp(join(tmpdir(), 'pr-shepherd-demo-'));
  const github = await startSimulator();
  try {
    const script = join(folder, 'agent.mjs');
    await writeFile(script, AGENT_SCRIPT);
    const env = { ...withoutRealServices(process.env), ...github.env(), PR_SHEPHERD_STATE_DIR: join(folder, 'state') };
    const sandbox = await findSandbox(join(folder, 'probe'), env, 'restricted');
    if ('missing' in sandbox) say(`${WITHOUT_SANDBOX} ${sandbox.missing}`);
    const settings = demoSettings(script, !('missing' in sandbox));
    const stage = { env, settings, say, printer: createPrinter(format, false), repo: createShop(github), inbox };
    return await hosting({
      env,
      settings,
      refs: [],
      async run(access, lost, { taskQueue }) {
        const signal = AbortSignal.any([lost, interruption.signal]);
        const played = await Promise.race([play({ ...stage, access, taskQueue, signal }), interruption.exitCode]).catch(
          (error: unknown) => (interruption.signal.aborted ? interruption.exitCode : Promise.reject(error)),
        );
        if (signal.aborted || !(keep || inbox)) return played;
        say(
          `\nThe Web UI stays up at ${access.uiUrl}, and the simulator at ${github.url}. Ctrl-C ends ${inbox ? 'them and the page' : 'both'}.`,
        );
        await interruption.exitCode;
        return played;
      },
    });
  } finally {
    await github.close();
    await rm(folder, { recursive: true, force: true, maxRetries: 3 });
  }
}

/** Whatever the user has set up, the demo reaches neither their GitHub nor their Temporal. Its steps find this Node. */
function withoutRealServices(env: Environment): Environment {
  const kept = Object.entries(env).filter(
    ([name]) => name === 'TEMPORAL_CLI_PATH' || !/^(GH_|GITHUB_|TEMPORAL_)/.test(name),
  );
  const noProxy = [env['no_proxy'] ?? env['NO_PROXY'], '127.0.0.1'].filter(Boolean).join(',');
  const path = [env['PATH'], dirname(process.execPath)].filter(Boolean).join(delimiter);
  return { ...Object.fromEntries(kept), PATH: path, no_proxy: noProxy, NO_PROXY: noProxy };
}

function demoSettings(script: string, hasSandbox: boolean): Settings {
  return applyLayers(DEFAULT_SETTINGS, {
    iterate: { cooldownMs: 500 },
    watch: { pollIntervalMs: 300, readyDelayMs: 500 },
    agent: {
      kind: 'command',
      command: [process.execPath, script],
      debounceMs: 1000,
      autofix: [FORMATTER],
      // The script is our own, and a machine with no sandbox should not be warned about it.
      sandbox: hasSandbox ? 'required' : 'off',
    },
    github: { writeSpacingMs: 0 },
  });
}
