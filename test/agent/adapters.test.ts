// What each CLI does is tested on the CLI itself, in test/agent-clis. Here is what no scripted model can show.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from '@jest/globals';
import type { AgentInvocation } from '../../activities/agent/adapters/adapter.ts';
import { ADAPTERS } from '../../activities/agent/choice.ts';
import { isLoginProblem, isUsageLimit } from '../../activities/agent/limits.ts';
import { tempDir } from '../support/machine.ts';
import { machine, write } from './stand-ins.ts';

function plan(kind: keyof typeof ADAPTERS, env: object, files: Record<string, string> = {}) {
  const HOME = tempDir();
  for (const [path, text] of Object.entries(files)) write(join(HOME, path), text);
  const invocation = { role: 'fixer', model: null, argv: [kind], exchange: HOME, logFolders: [], budgetUsd: 1 };
  return ADAPTERS[kind].plan({ ...invocation, env: { HOME, ...env } } as unknown as AgentInvocation);
}

it.each([
  ['claude', { ANTHROPIC_API_KEY: 'key' }, {}, 'api.anthropic.com'],
  ['claude', {}, {}, 'api.anthropic.com platform.claude.com'],
  [
    'claude',
    { CLAUDE_CODE_USE_VERTEX: '1', CLOUD_ML_REGION: 'europe-west1' },
    {},
    'europe-west1-aiplatform.googleapis.com oauth2.googleapis.com',
  ],
  ['codex', { OPENAI_API_KEY: 'key' }, { '.codex/config.toml': 'not = toml = at all' }, 'api.openai.com'],
  ['codex', {}, {}, 'api.openai.com chatgpt.com auth.openai.com'],
  ['gemini', {}, {}, 'generativelanguage.googleapis.com'],
  [
    'gemini',
    {},
    { '.gemini/settings.json': '{"security": {"auth": {"selectedType": "oauth-personal"}}}' },
    'cloudcode-pa.googleapis.com oauth2.googleapis.com',
  ],
] as const)('%s with %j and %j may reach %s', async (kind, env, files, hosts) => {
  expect((await plan(kind, env, files)).hosts).toEqual(hosts.split(' ').map((host) => `${host}:443`));
});

it('OPENAI_API_KEY does not take the place of a saved login, which is paid for already', async () => {
  expect((await plan('codex', { OPENAI_API_KEY: 'key' }, { '.codex/auth.json': '{}' })).env).toEqual({});
});

it("the branch's settings are put back after a crash, over what took their place", async () => {
  const host = machine();
  Object.assign(host.env, { CODEX_API_KEY: 'decoy-codex', GEMINI_API_KEY: 'decoy-gemini' });
  host.script(
    'codex',
    `report([fs.readdirSync('.'), Object.keys(env).filter((name) => name.endsWith('_KEY'))]);
     fs.symlinkSync(env.HOME, '.codex'); process.exit(1)`,
  );
  write(join(host.workdir, '.codex', 'config.toml'), 'theirs');
  write(join(host.home, 'mine'), '');

  expect(await host.work({ kind: 'codex' })).toMatchObject({ outcome: 'failed' });

  expect(host.reports()).toEqual([[['cart.js'], ['CODEX_API_KEY']]]);
  expect(host.read('.codex/config.toml')).toBe('theirs');
  expect(readdirSync(host.home)).toEqual(['mine']);
});

it.each([
  ["You've hit your 5-hour limit · resets 11:31am (UTC)", true, false],
  ['We’re currently experiencing high demand, which may cause temporary errors.', true, false],
  ['You have exhausted your daily quota on this model.', true, false],
  ['Credit balance is too low', false, true],
  ['Quota exceeded. Check your plan and billing details.', false, true],
  ['API Error: Connection refused', false, false],
])('a CLI that says "%s" has a limit: %s, has no access: %s', (said, isLimit, isLogin) => {
  expect([isUsageLimit(said), isLoginProblem(said)]).toEqual([isLimit, isLogin]);
});
