// oxlint-disable jest/no-standalone-expect -- the linter does not know that `itWith` gives a test block
import { once } from 'node:events';
import { readdirSync, symlinkSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from '@jest/globals';
import { allowOnly, hostOfUrl, parseDestination } from '../../activities/agent/network/rule.ts';
import { itWith } from '../support/machine.ts';
import { hasBubblewrap, machine, never, write } from './stand-ins.ts';

const sandboxed = itWith('bubblewrap', hasBubblewrap);
const network = 'restricted';

describe('the rule', () => {
  const rule = allowOnly([
    'Example.com',
    '*.example.org',
    'example.net:8443',
    '[::1]:81',
    ...hostOfUrl('http://127.0.0.1:82/v1'),
  ]);

  it.each([
    ['example.com:443', true],
    ['EXAMPLE.com.:22', true],
    ['sub.example.com:443', false],
    ['notexample.com:443', false],
    ['example.com.test:443', false],
    ['a.b.example.org:443', true],
    ['example.org:443', false],
    ['notexample.org:443', false],
    ['example.net:8443', true],
    ['example.net:443', false],
    ['[0:0::1]:81', true],
    ['127.1:82', true],
    ['127.0.0.1:83', false],
  ])('for %s says %s', (authority, isAllowed) => {
    expect(rule.allowsHost(parseDestination(authority)!)).toBe(isAllowed);
  });

  it.each(['', 'example.com:65536', 'example.com@other.test:443', 'other.test/.example.org:443', 'a b:1', '[::1:80'])(
    'finds no destination in "%s"',
    (authority) => expect(parseDestination(authority)).toBeNull(),
  );

  it('lets only a name that is written out lead to this machine or its link', () => {
    const addresses = ['127.0.0.2', '0.0.0.0', '169.254.1.1', '::1', '::ffff:127.0.0.1', 'fe80::1', '192.0.2.1'];
    const allowedFor = (host) => addresses.filter((address) => rule.allowsAddress({ host, port: 443 }, address));
    expect(allowedFor('a.example.org')).toEqual(['192.0.2.1']);
    expect(allowedFor('example.com')).toEqual(addresses);
  });
});

const closers: (() => void)[] = [];
afterAll(() => closers.forEach((close) => close()));

async function startServer() {
  const seen: string[] = [];
  const server = createServer((request, response) => request.pipe(response));
  server.on('connection', () => seen.push('connection'));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  closers.push(() => server.close().closeAllConnections());
  return { server, seen, host: `127.0.0.1:${(server.address() as AddressInfo).port}` };
}

/** The three ways in which a program may call a server. Each gives the status and the echo, or the error's code. */
const CALLS = `
const http = require('node:http');
const { hostname, port } = new URL(env.HTTPS_PROXY);
const send = (...to) => new Promise((done) => http.request(...to)
  .on('response', async (got) => done(got.statusCode === 200 ? await require('node:stream/consumers').text(got) : got.statusCode))
  .on('error', (error) => done(error.code)).end('echo'));
const direct = (host) => send('http://' + host, { method: 'POST' });
const proxied = (host) => send({ hostname, port, method: 'POST', path: 'http://' + host + '/' });
const tunnelled = (host) => new Promise((done) => http.request({ hostname, port, method: 'CONNECT', path: host })
  .on('connect', (got, socket) => done(got.statusCode === 200 ? send({ method: 'POST', createConnection: () => socket }) : got.statusCode)).end());
const call = (host) => Promise.all([direct, proxied, tunnelled].map((way) => way(host)));
const main = (body) => body().then(() => process.exit());
`;

describe('on a restricted network', () => {
  sandboxed('an agent reaches what is allowed and its own servers, and a refused host is named', async () => {
    const [allowed, other] = [await startServer(), await startServer()];
    const host = machine({ sandbox: true });
    const command = host.script(
      'agent',
      `${CALLS} main(async () => {
         const own = http.createServer((request, response) => request.pipe(response)).listen(0, '127.0.0.1');
         await require('node:events').once(own, 'listening');
         for (const to of ['${allowed.host}', '127.0.0.1:' + own.address().port, '${other.host}']) report(await call(to));
         answer('fixed');
       })`,
    );

    const outcome = await host.work({ command, network, allowHosts: [allowed.host] });

    expect(host.reports()).toEqual([
      ['echo', 'echo', 'echo'],
      ['echo', 'echo', 'echo'],
      ['ECONNREFUSED', 403, 403],
    ]);
    expect(other.seen).toEqual([]);
    expect(outcome).toMatchObject({ outcome: 'finished', usage: { refusedHosts: [other.host] } });
    expect(host.transcripts()[0]).toContain(`refused hosts =====\n${other.host}`);
  });

  sandboxed('an allowed server that is down gives no status that could pass for its own', async () => {
    const down = await startServer();
    await once(down.server.close(), 'close');
    const host = machine({ sandbox: true });
    const command = host.script('agent', `${CALLS} main(async () => report(await proxied('${down.host}')))`);
    const { usage } = await host.work({ command, network, allowHosts: [down.host] });
    expect([host.reports(), usage.refusedHosts]).toEqual([['ECONNRESET'], undefined]);
  });

  sandboxed('verify is held to the same list, and its failure says what was refused', async () => {
    const other = await startServer();
    const host = machine({ sandbox: true });
    const verify = host.script('verify', `${CALLS} call('${other.host}').then(() => process.exit(3))`);
    expect(await host.agents({ verify, network }).verify(host.checkout, never)).toMatchObject({
      ok: false,
      output: expect.stringContaining(`exited with code 3.\nThe closed network refused ${other.host}`),
    });
    expect(other.seen).toEqual([]);
  });

  sandboxed(
    "an allowed host is reached through the machine's own proxy, whose login the agent does not get",
    async () => {
      const outer = await startServer();
      const asked: unknown[] = [];
      outer.server.on('connect', ({ url, headers }, socket) => {
        asked.push([url, atob(headers['proxy-authorization']!.replace('Basic ', ''))]);
        socket.write('HTTP/1.1 200 OK\r\n\r\n');
        outer.server.emit('connection', socket);
      });
      const host = machine({ sandbox: true });
      host.env['HTTPS_PROXY'] = `http://me:made-up@${outer.host}`;
      // This machine under another spelling, since its usual names never go through a proxy.
      const target = outer.host.replace('127.0.0.1', '[::ffff:7f00:1]');
      const command = host.script(
        'agent',
        `${CALLS} main(async () => report([await tunnelled('${target}'), env.HTTPS_PROXY.includes('@')]))`,
      );

      await host.work({ command, network, allowHosts: [target] });

      expect(host.reports()).toEqual([['echo', false]]);
      expect(asked).toEqual([[target, 'me:made-up']]);
    },
  );

  sandboxed('the home folder shows only toolchains and agent.allowPaths', async () => {
    const host = machine({ sandbox: true });
    const at = (name: string) => join(host.home, name);
    const hidden = [
      'notes',
      '.npmrc',
      '.cargo/credentials.toml',
      '.local/share/app/token',
      'agents/token',
      '.config/gh/hosts.yml',
      '.claude/.credentials.json',
    ];
    const shown = [
      '.config/tool',
      '.cargo/bin/cargo',
      '.rustup/settings.toml',
      '.nvm/v20/include/node/node.h',
      '.nvm/v20/share/data',
      '.local/lib/module.py',
      'apps/1.0/node_modules/helper/index.js',
    ];
    for (const name of [...hidden, ...shown, '.nvm/v20/bin/npm', '.local/bin/other']) write(at(name), 'there');
    host.script('tool.cjs', `console.log('works')`, at('apps/1.0/node_modules/tool'));
    symlinkSync('1.0', at('apps/current'));
    symlinkSync('../../apps/current/node_modules/tool/tool.cjs', at('.local/bin/tool'));
    host.env['PATH'] = [host.bin, host.home, ...['.cargo/bin', '.nvm/v20/bin', '.local/bin'].map(at)].join(':');
    const script = host.script(
      'agent.cjs',
      `report(${JSON.stringify([...hidden, ...shown])}.filter((name) => fs.existsSync(env.HOME + '/' + name)));
       report(String(execFileSync('tool'))); fs.mkdirSync(env.HOME + '/.cache/new', { recursive: true }); answer('fixed');`,
      at('agents'),
    );

    const outcome = await host.work({
      command: [process.execPath, ...script, at('notes')],
      network,
      allowPaths: ['~/.config'],
    });

    expect(outcome).toMatchObject({ outcome: 'finished' });
    expect(host.reports()).toEqual([shown, 'works\n']);
  });

  it.each([
    ['off', /agent\.network is restricted.*agent\.sandbox is off/],
    ['auto', /agent\.network is restricted, but .*(bwrap was not found|Linux)/],
  ] as const)('nothing runs when the sandbox is %s and there is none', async (sandbox, why) => {
    const host = machine();
    const command = host.script('agent', `fs.writeFileSync('ran', '')`);
    const agents = host.agents({ sandbox, network, command, verify: command });

    expect(await agents.work(host.request(), never)).toMatchObject({
      outcome: 'blocked',
      reason: expect.stringMatching(why),
    });
    expect(await agents.verify(host.checkout, never)).toEqual({ ok: false, output: expect.stringMatching(why) });
    expect((await agents.inspect()).sandbox.status).toBe('fail');
    expect(readdirSync(host.workdir)).toEqual(['cart.js']);
  });
});
