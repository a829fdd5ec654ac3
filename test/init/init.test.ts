import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from '@jest/globals';
import { withStoredApp, storeApp } from '../../config/stored-app.ts';
import { startSimulator } from '../../simulator/index.ts';
import { runCli } from '../support/cli.ts';
import { cleanEnv, tempDir } from '../support/machine.ts';
import { startTemporal } from '../support/temporal.ts';
import { newMachine } from './support.ts';

let github, temporal;
beforeAll(async () => {
  [github, temporal] = await Promise.all([startSimulator(), startTemporal()]);
});
afterAll(() => github.close());

const machineWith = ({ env = {}, ...rest }) =>
  newMachine({ ...rest, env: { ...github.env(), ...temporal.env, ...env } });

it.concurrent('takes the agent that it finds, starts none, and lists what is missing', async () => {
  const machine = machineWith({ agents: ['codex', 'gemini'], env: { GH_TOKEN: '' } });
  const { code, stdout, stderr } = await runCli(['init', '--yes'], machine);
  expect(machine.config().match(/^[^#\n]+/gm)).toEqual(['agent:', '  kind: codex ']);
  expect(stderr).toMatch(/There are no credentials[^]*--agent chooses gemini[^]*No sandbox works here/);
  expect(stdout).toContain('Still missing: token.');
  expect([code, machine.agentRuns()]).toEqual([0, []]);
});

it.concurrent("keeps the user's keys and comments, and leaves a file that git tracks alone", async () => {
  const machine = machineWith({ config: '# mine\nagent:\n  sandbox: off # I know\n' });
  const cwd = tempDir();
  writeFileSync(join(cwd, '.pr-shepherdrc.yml'), 'enroll: {}\n');
  for (const args of ['init -q', 'add .']) execFileSync('git', args.split(' '), { cwd, env: cleanEnv() });
  const { code, stdout } = await runCli(['init', '--yes', '--agent', 'claude', '--format', 'json'], {
    ...machine,
    cwd,
  });
  expect(machine.config()).toMatch(/^# mine\nagent:\n {2}kind: claude #.*\n {2}sandbox: off # I know\n$/);
  expect(readFileSync(join(cwd, '.pr-shepherdrc.yml'), 'utf8')).toBe('enroll: {}\n');
  expect([code, JSON.parse(stdout)]).toMatchObject([0, { file: machine.file, ok: false, missing: ['agent'] }]);
});

it.concurrent.each([
  [[], 'There is no terminal'],
  [['--yes', '--org', 'acme'], 'belong to --app'],
  [['--app', '--org', 'acme/shop'], "Give the organization's name"],
  [['--app', '--webhook-url', 'http://localhost:3000'], 'GitHub cannot reach localhost'],
])('changes nothing for %j', async (args, message) => {
  const machine = machineWith({ agents: ['claude'] });
  expect(await runCli(['init', ...args], machine)).toMatchObject({ code: 1, stderr: expect.stringContaining(message) });
  expect(readdirSync(machine.env.HOME)).toEqual([]);
});

it.concurrent('leaves a broken file as it is', async () => {
  const machine = machineWith({ agents: ['claude'], config: 'agent: [' });
  expect(await runCli(['init', '--yes'], machine)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('config.yml:1'),
  });
  expect([machine.config(), existsSync(join(machine.env.HOME, '.local'))]).toEqual(['agent: [', false]);
});

it('uses a stored App only for its own server, and below the variables', () => {
  const home = cleanEnv();
  storeApp({ id: 7, slug: 'a', privateKey: 'key', webhookSecret: 'kept' }, { ...home, GH_HOST: 'git.example.com' });
  expect(withStoredApp(home)).toMatchObject({
    GH_HOST: 'git.example.com',
    GITHUB_APP_ID: '7',
    GITHUB_WEBHOOK_SECRET: 'kept',
  });
  expect(withStoredApp({ ...home, GITHUB_WEBHOOK_SECRET: 'set' })).toMatchObject({ GITHUB_WEBHOOK_SECRET: 'set' });
  for (const other of [{ GH_HOST: 'github.com' }, { GITHUB_APP_ID: '8' }])
    expect(withStoredApp({ ...home, ...other })).toEqual({ ...home, ...other });
});
