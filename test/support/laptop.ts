// A user's machine for tests of the built CLI: its own HOME and state folder, and no Temporal until a command starts one.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Simulator } from '../../simulator/index.ts';
import { runCli, startCli } from './cli.ts';
import { cleanEnv } from './machine.ts';
import { temporalBinary, THRIFTY_SERVER } from './temporal.ts';

export function laptop(github: Simulator, { agent = null as string[] | null, env: more = {} } = {}) {
  const env = cleanEnv({ ...github.env(), ...THRIFTY_SERVER, TEMPORAL_CLI_PATH: temporalBinary(), ...more });
  const config = {
    iterate: { cooldownSeconds: 0 },
    watch: { pollInterval: '300ms', readyDelayMinutes: 0 },
    agent: { debounce: '0s', sandbox: 'off', ...(agent && { kind: 'command', command: agent }) },
    github: { writeSpacing: '0s' },
  };
  writeFileSync(join(env['HOME'], '.pr-shepherdrc.yml'), JSON.stringify(config));
  return {
    env,
    start: (...args: string[]) => startCli(args, { env }),
    run: (...args: string[]) => runCli(args, { env }),
    json: async (...args: string[]) => JSON.parse((await runCli([...args, '--format', 'json'], { env })).stdout),
    /** Whether a Temporal server has this machine's database open. */
    runsServer: () => execFileSync('ps', ['-eww', '-o', 'args'], { encoding: 'utf8' }).includes(env['HOME']),
  };
}
