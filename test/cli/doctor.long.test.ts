import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from '@jest/globals';
import { startSimulator } from '../../simulator/index.ts';
import { runCli } from '../support/cli.ts';
import { laptop } from '../support/laptop.ts';
import { cleanEnv, tempDir } from '../support/machine.ts';
import { startTemporal } from '../support/temporal.ts';

let github, temporal;
beforeAll(async () => {
  [github, temporal] = await Promise.all([startSimulator(), startTemporal()]);
  github.createRepo('acme/shop');
});
afterAll(() => github.close());

async function doctor({ env: extra = {}, config = '', args = [] as string[] }) {
  const env = cleanEnv({ ...github.env(), ...temporal.env, ...extra });
  writeFileSync(join(env['HOME'], '.pr-shepherdrc.yml'), config);
  const { code, stdout } = await runCli(['doctor', ...args, '--format', 'json'], { env });
  const { ok, checks } = JSON.parse(stdout);
  expect(code).toBe(ok ? 0 : 1);
  const said = (wanted) => checks.filter(({ name }) => name === wanted).map((one) => `${one.status} ${one.detail}`);
  return { ok, checks, said };
}

it('passes a sound laptop, writes nothing and leaves no server', async () => {
  const machine = laptop(github, { agent: [process.execPath] });
  const { code, stdout } = await machine.run('doctor', 'acme/shop');
  expect(stdout.split('\n').map((line) => line.split(/ +/, 2).join(' '))).toEqual([
    ...['ok config', 'ok token', 'ok permissions', 'ok temporal', 'ok git', 'ok agent', 'warn sandbox'],
    ...['', 'Ready to', ''],
  ]);
  expect(code).toBe(0);
  expect(stdout).not.toContain(github.token());
  expect(github.writes()).toEqual([]);
  expect(machine.runsServer()).toBe(false);
});

it('tells every fault at once, each with its mend', async () => {
  const bin = tempDir();
  writeFileSync(join(bin, 'git'), '#!/bin/sh\necho git version 2.9.5\n', { mode: 0o755 });
  const { ok, said } = await doctor({
    env: { GH_TOKEN: 'wrong', TEMPORAL_NAMESPACE: 'absent', PATH: bin },
    config: 'wach: {}\nagent: { kind: command, command: [no-such-agent], sandbox: required }',
  });
  expect(ok).toBe(false);
  expect(['config', 'token', 'permissions', 'temporal', 'git', 'agent', 'sandbox'].flatMap(said)).toEqual([
    expect.stringMatching(/^warn .*wach.*watch/),
    expect.stringMatching(/^fail .*GH_TOKEN/),
    expect.stringMatching(/^skip /),
    expect.stringMatching(/^fail .*no namespace "absent"/),
    expect.stringMatching(/^fail git 2\.9\.5 is too old\. Install/),
    expect.stringMatching(/^fail There is no executable no-such-agent/),
    expect.stringMatching(/^fail .*(bubblewrap|sandbox)/),
  ]);
});

it('checks the rest when the config is broken', async () => {
  const { checks } = await doctor({ config: 'watch: { maxTurns: many }' });
  expect(checks.map(({ status }) => status)).toEqual(['fail', 'ok', 'ok', 'ok', 'ok', 'skip', 'skip']);
});

it('checks each repository of the config', async () => {
  github.createRepo('acme/theirs').grant('shepherd', 'read');
  github.createRepo('acme/old').archive();
  const { said } = await doctor({ config: 'repositories: [acme/shop, acme/theirs, acme/old, acme/absent]' });
  expect(said('permissions')).toEqual([
    expect.stringMatching(/^ok acme\/shop/),
    expect.stringMatching(/^fail acme\/theirs: shepherd has read access\. Give/),
    expect.stringMatching(/^fail .*archived/),
    expect.stringMatching(/^fail .*acme\/absent/),
  ]);
});

it.each([
  [{ scopes: ['gist'] }, /^fail .*scope repo/],
  [{ scopes: ['repo'] }, /^warn .*scope workflow/],
  [{ fineGrained: true }, /^warn .*cannot read check runs/],
])('judges a token with %j', async (options, verdict) => {
  const { said } = await doctor({ env: { GH_TOKEN: github.createToken('shepherd', options) } });
  expect(said('permissions')).toEqual([expect.stringMatching(verdict)]);
});

it('checks where an App is installed', async () => {
  const app = github.createApp({ slug: 'herder' });
  app.uninstall(github.createRepo('acme/private'));
  const { said } = await doctor({ env: app.env(), args: ['acme/shop', 'acme/private'] });
  expect(said('token')).toEqual([expect.stringMatching(/^ok The App herder/)]);
  expect(said('permissions')).toEqual([
    expect.stringMatching(/^ok .*every permission/),
    expect.stringMatching(/^fail .*not installed on acme\/private/),
  ]);
});
