// oxlint-disable jest/no-standalone-expect -- the linter does not know that `itWith` gives a test block
import { existsSync, readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { basename, join } from 'node:path';
import { describe, expect, it } from '@jest/globals';
import { itWith, tempDir } from '../support/machine.ts';
import { hasBubblewrap, item, machine, never, write } from './stand-ins.ts';

type Machine = ReturnType<typeof machine>;

const sandboxed = itWith('bubblewrap', hasBubblewrap);
const onLinux = itWith('Linux', process.platform === 'linux');

const reading = (paths: string[]) =>
  `${JSON.stringify(paths)}.map((path) => attempt(() => fs.readFileSync(path, 'utf8')))`;
const writing = (paths: string[]) =>
  `${JSON.stringify(paths)}.map((path) => attempt(() => fs.writeFileSync(path, 'new')))`;

describe('in the sandbox', () => {
  sandboxed('an agent sees its checkout and logs, but no credential and no other state', async () => {
    const host = machine({ sandbox: true });
    const inHome = ['.ssh/id_ed25519', '.config/gh/hosts.yml', '.git-credentials', '.gitconfig', 'dotfiles/netrc'];
    inHome.push('.config/pr-shepherd/app/private-key.pem', '.config/pr-shepherd/app/webhook-secret');
    host.env['GITHUB_APP_PRIVATE_KEY_PATH'] = join(host.bin, 'app.pem');
    host.env['TEMPORAL_TLS_CLIENT_KEY_PATH'] = join(host.home, 'temporal.key');
    const secrets = [
      ...inHome.map((name) => join(host.home, name)),
      host.env['GITHUB_APP_PRIVATE_KEY_PATH'],
      host.env['TEMPORAL_TLS_CLIENT_KEY_PATH'],
      join(host.stateDir, 'temporal.db'),
      join(host.stateDir, 'checkouts', 'other', 'file'),
    ].map((path) => write(path, 'decoy'));
    symlinkSync('dotfiles/netrc', join(host.home, '.netrc'));
    symlinkSync(host.stateDir, join(host.home, 'shortcut'));
    secrets.push(join(host.home, '.netrc'), join(host.home, 'shortcut', 'temporal.db'));
    const shown = [join(host.stateDir, 'logs', 'ci.log'), join(host.home, 'notes'), join(host.bin, 'sibling')];
    for (const path of shown) write(path, 'shown');
    host.checkout.readOnlyPaths = [join(host.stateDir, 'logs')];
    const command = host.script('agent', `report(${reading(secrets)}); report(${reading(shown)}); answer('fixed')`);

    await host.work({ command, sandbox: 'off' });
    expect(await host.work({ command })).toMatchObject({ outcome: 'finished' });

    const [unconfined, , hidden, visible] = host.reports();
    expect(unconfined).toEqual(secrets.map(() => 'decoy'));
    expect(hidden).not.toContain('decoy');
    expect(visible).toEqual(['shown', 'shown', 'shown']);
  });

  sandboxed("an agent has no capabilities, and reaches neither the worker's process nor its SSH agent", async () => {
    const host = machine({ sandbox: true });
    const socket = join(host.bin, 'ssh-agent');
    host.env['SSH_AUTH_SOCK'] = socket;
    const server = createServer((connection) => connection.destroy())
      .listen(socket)
      .unref();
    await once(server, 'listening');
    const command = host.script(
      'agent',
      `report(fs.readdirSync('/proc').filter(Number));
       report(fs.readFileSync('/proc/self/status', 'utf8').match(/CapEff:\\s*(.*)/)[1]);
       require('node:net').connect('${socket}', () => report('connected')).on('error', () => report('refused'));`,
    );

    await host.work({ command });
    server.close();

    expect(host.reports()).toEqual([['1', '2'], expect.stringMatching(/^0+$/), 'refused']);
  });

  sandboxed(
    'an agent changes only the checkout, while temporary files and caches work and are thrown away',
    async () => {
      const host = machine({ sandbox: true });
      const gitDir = join(host.stateDir, 'git');
      host.checkout.readOnlyPaths = [gitDir];
      const kept = [
        join(gitDir, 'config'),
        join(host.workdir, '.git'),
        join(host.home, '.bashrc'),
        join(host.bin, 'tool'),
      ];
      for (const path of [...kept, join(host.home, '.npm', 'old')]) write(path, 'old');
      const refused = [...kept, join(host.stateDir, 'new')];
      const discarded = [join(host.home, '.npm', 'new'), join(host.home, '.profile'), `/tmp/${basename(host.bin)}-new`];
      const command = host.script(
        'agent',
        `report(${writing(refused)}); report(${writing(['cart.js', ...discarded])});
       fs.writeFileSync(env.TMPDIR + '/file', ''); answer('fixed');`,
      );

      expect(await host.work({ command })).toMatchObject({ outcome: 'finished' });

      expect(host.reports()).toEqual([refused.map(() => 'EROFS'), ['done', 'done', 'done', 'done']]);
      expect(host.read('cart.js')).toBe('new');
      expect(discarded.filter((path) => existsSync(path))).toEqual([]);
    },
  );

  sandboxed('the evaluator cannot change the checkout', async () => {
    const host = machine({ sandbox: true });
    const command = host.script('agent', `report(${writing(['cart.js'])}); answer('acknowledged')`);
    expect(await host.work({ command, evaluator: {} }, [item('remark', 'thread')])).toMatchObject({
      outcome: 'finished',
    });
    expect(host.reports()).toEqual([['EROFS']]);
  });

  sandboxed(
    "a provider's CLI can refresh its login but plant no settings, and verify cannot read that login",
    async () => {
      const host = machine({ sandbox: true });
      const login = write(join(host.home, '.claude', '.credentials.json'), 'old');
      const others = ['.claude/settings.json', '.claude.json'].map((name) => write(join(host.home, name), 'old'));
      const session = join(host.home, '.claude', 'session');
      host.script(
        'claude',
        `report(${reading([login, ...others])}); report(${writing([login, ...others, session])});
       console.log(JSON.stringify({ subtype: 'success', structured_output: result('fixed') }));`,
      );
      const verify = host.script('verify', `report(${reading([login])})`);

      expect(await host.work({ kind: 'claude', verify })).toMatchObject({ outcome: 'finished' });

      expect(host.reports()).toEqual([['old', 'old', 'old'], ['done', 'EROFS', 'done', 'done'], ['']]);
      expect([login, ...others].map((path) => readFileSync(path, 'utf8'))).toEqual(['new', 'old', 'old']);
      expect(existsSync(session)).toBe(false);
    },
  );

  sandboxed.each([
    ['a temporary folder', () => tempDir()],
    ['/tmp itself', () => '/tmp'],
    ['the state folder', ({ stateDir }: Machine) => join(stateDir, 'scripts')],
    ['a cache', ({ home }: Machine) => join(home, '.npm', '_npx', 'bin')],
  ])("the operator's script can be in %s, with its siblings", async (_, folderIn) => {
    const host = machine({ sandbox: true });
    const [folder, name] = [folderIn(host), basename(host.bin)];
    const sibling = write(join(folder, `${name}.txt`), 'fixed');
    const script = host.script(`${name}.cjs`, `answer(fs.readFileSync('${sibling}', 'utf8'))`, folder);

    const outcome = await host.work({ command: [process.execPath, ...script] });
    for (const path of [sibling, ...script]) rmSync(path);

    expect(outcome).toMatchObject({ verdicts: [{ verdict: 'fixed' }] });
  });

  sandboxed('a state folder that is reached through a link works', async () => {
    const host = machine({ sandbox: true });
    const link = join(tempDir(), 'a link');
    symlinkSync(host.stateDir, link);
    const log = join(link, 'logs', 'ci.log');
    write(log, 'shown');
    Object.assign(host.checkout, { workdir: join(link, 'checkouts', 'shop'), readOnlyPaths: [join(link, 'logs')] });
    const secret = write(join(host.stateDir, 'temporal.db'), 'decoy');
    const command = host.script(
      'agent',
      `report([fs.readFileSync(task.items[0].logFile, 'utf8'), ...${reading([secret])}]); answer('fixed')`,
    );

    expect(await host.work({ command }, [item('ci', 'check', { logFile: log })])).toMatchObject({
      outcome: 'finished',
    });
    expect(host.reports()).toEqual([['shown', 'ENOENT']]);
  });

  sandboxed('a program is found through a link in the hidden runtime folder', async () => {
    const host = machine({ sandbox: true });
    const runtime = tempDir();
    symlinkSync(host.bin, join(runtime, 'bin'));
    Object.assign(host.env, { XDG_RUNTIME_DIR: runtime, PATH: join(runtime, 'bin') });
    host.script('tool', '');
    host.script('agent', `execFileSync('tool'); answer('fixed')`);
    expect(await host.work({ command: ['agent'] })).toMatchObject({ outcome: 'finished' });
  });

  sandboxed('doctor finds it working', async () => {
    const { sandbox } = await machine({ sandbox: true }).agents({ kind: 'claude', sandbox: 'auto' }).inspect();
    expect(sandbox).toEqual({ status: 'ok', detail: 'bubblewrap works.' });
  });
});

describe('with no sandbox', () => {
  onLinux('auto warns once and carries on', async () => {
    const host = machine();
    const agents = host.agents({ sandbox: 'auto', command: host.script('agent', `answer('fixed')`) });
    const outcomes = await Promise.all([agents.work(host.request(), never), agents.work(host.request(), never)]);
    expect(outcomes).toMatchObject([{ outcome: 'finished' }, { outcome: 'finished' }]);
    expect(host.warnings).toEqual([expect.stringMatching(/without a sandbox.*Install the bubblewrap package/)]);
  });

  onLinux('required runs nothing, and says what bubblewrap said', async () => {
    const host = machine();
    write(join(host.bin, 'bwrap'), '#!/bin/sh\necho "bwrap: No permissions" >&2; exit 1', 0o755);
    const command = host.script('agent', `fs.writeFileSync('ran', '')`);
    const agents = host.agents({ sandbox: 'required', command, verify: command });
    const why = expect.stringContaining('bwrap: No permissions');

    expect(await agents.work(host.request(), never)).toMatchObject({ outcome: 'blocked', reason: why });
    expect(await agents.verify(host.checkout, never)).toEqual({ ok: false, output: why });
    expect((await agents.inspect()).sandbox).toEqual({ status: 'fail', detail: why });
    expect(readdirSync(host.workdir)).toEqual(['cart.js']);
  });

  it('off is silent', async () => {
    const host = machine();
    await host.work({ sandbox: 'off', command: host.script('agent', `answer('fixed')`) });
    expect(host.warnings).toEqual([]);
  });
});
