// The published CLIs that `npm run test:agents` has installed, each set up to call a scripted model with a made-up key.
import { symlinkSync } from 'node:fs';
import { networkInterfaces } from 'node:os';
import { delimiter, join } from 'node:path';
import { describe, jest } from '@jest/globals';
import { machine, write } from '../agent/stand-ins.ts';
import { findProgram, tempDir } from '../support/machine.ts';
import { type ModelScript, startModel } from './model.ts';

export const KINDS = ['claude', 'codex', 'gemini'] as const;
export type Kind = (typeof KINDS)[number];

export const KEY = 'made-up-key';
export const KEY_NAMES = { claude: 'ANTHROPIC_API_KEY', codex: 'OPENAI_API_KEY', gemini: 'GEMINI_API_KEY' };

const TOOLS = ['bash', 'bwrap', 'cat', 'env', 'git', 'grep', 'ps', 'rm', 'sh', 'touch'];

const installed = process.env['PR_SHEPHERD_TEST_AGENTS'];
if (!installed)
  process.stderr.write('Skipping tests that need the published agent CLIs: `npm run test:agents` runs them.\n');
else if (Object.keys(networkInterfaces()).some((name) => name !== 'lo')) {
  throw new Error('The published CLIs are run only where there is no network but loopback: use `npm run test:agents`.');
}

// One test starts Temporal three times and a large CLI once, beside two others that do the same.
jest.setTimeout(240_000);

export const withClis = installed ? describe : describe.skip;

/** The PATH holds these CLIs and a few tools, so that no other copy on this machine can be found. */
export function setUp(kind: Kind, home: string, url: string): Record<string, string> {
  const tools = tempDir();
  for (const name of TOOLS) symlinkSync(findProgram(name)!, join(tools, name));
  symlinkSync(process.execPath, join(tools, 'node'));
  write(join(home, '.codex', 'config.toml'), `openai_base_url = "${url}/v1"\n`);
  const settings = {
    general: { maxAttempts: 1 },
    privacy: { usageStatisticsEnabled: false },
    model: { name: 'gemini-2.5-flash' },
  };
  write(join(home, '.gemini', 'settings.json'), JSON.stringify(settings));
  return {
    PATH: [installed, tools].join(delimiter),
    [KEY_NAMES[kind]]: KEY,
    ANTHROPIC_BASE_URL: url,
    CLAUDE_CODE_MAX_RETRIES: '0',
    GOOGLE_GEMINI_BASE_URL: url,
  };
}

/** A worker's machine with that CLI, by default in the sandbox and on a restricted network. */
export async function worker(kind: Kind, script: ModelScript) {
  const model = await startModel(script);
  const host = machine({ sandbox: true });
  Object.assign(host.env, setUp(kind, host.home, model.url));
  const work: typeof host.work = (changes, ...rest) => host.work({ kind, network: 'restricted', ...changes }, ...rest);
  return { ...host, ...model, work };
}
