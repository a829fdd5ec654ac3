import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from '@jest/globals';
import type { Host } from '../../activities/agent/host.ts';
import { createAgents } from '../../activities/agent/index.ts';
import { createTranscript } from '../../activities/agent/transcripts.ts';
import { cacheOwner, openDownloadCache } from '../../activities/proof/cache.ts';
import { setupNetwork } from '../../activities/proof/network.ts';
import { createRunner } from '../../activities/proof/run-script.ts';
import { DEFAULT_SETTINGS } from '../../config/defaults.ts';
import { plainScript } from '../../core/ci/reproduce/setup.ts';
import { hasBubblewrap } from '../agent/stand-ins.ts';
import { cleanEnv, itWith, tempDir } from '../support/machine.ts';

const test = itWith('bubblewrap', hasBubblewrap);
let visits = 0;
const server = createServer((_, response) => response.end(`visit ${++visits}`));
await once(server.listen(0, '127.0.0.1'), 'listening');
afterAll(() => void server.close());
const { port } = server.address() as AddressInfo;

/** Asks the test's server directly, and through the sandbox's proxy. */
const VISIT = `node -e '
const { get } = require("http"), proxy = new URL(process.env.HTTP_PROXY), path = "http://127.0.0.1:${port}/";
for (const to of [path, { hostname: proxy.hostname, port: proxy.port, path }]) get(to, (answer) => answer.pipe(process.stdout)).on("error", () => {});'`;

async function sandboxed(agent = {}) {
  const env = cleanEnv({ MODEL_KEY: 'made-up', HTTPS_PROXY: `http://user:made-up@127.0.0.1:${port}`, NO_PROXY: '*' });
  writeFileSync(join(env['HOME'], 'diary'), 'dear diary');
  const [stateDir, workdir, cache, tools] = [tempDir(), tempDir(), tempDir(), tempDir()];
  const settings = { ...DEFAULT_SETTINGS.agent, env: ['MODEL_KEY'], ...agent };
  const agents = createAgents({ settings, stateDir, env, warn: () => {} });
  const host = (await agents.enclose({ workdir, readOnlyPaths: [], label: '' }, new AbortController().signal)) as Host;
  const run = createRunner(host, { workdir, cache, tools }, await createTranscript(stateDir, 'test', String));
  return {
    home: env['HOME'],
    run: (text: string, { env: own = {}, ...limits } = {} as { env?: {}; [limit: string]: unknown }) =>
      run({ ...plainScript(text), shell: ['sh'], env: own }, { network: 'step', timeoutMs: 60_000, ...limits }),
  };
}

describe.each(['step', 'setup'])('a hostile %s, although agent.network is open', (network) => {
  test("reads no file or key of the user's, and reaches no server on loopback", async () => {
    const { home, run } = await sandboxed();
    const elsewhere = tempDir();
    writeFileSync(join(elsewhere, 'notes'), 'dear notes');
    const before = visits;

    const script = `cat ~/diary "$SSL_CERT_FILE" ${elsewhere}/notes; touch ${home}/planted; cat /proc/*/environ | grep -ac made-u; ${VISIT}`;
    const { output, refusedHosts } = await run(script, { network, env: { SSL_CERT_FILE: join(home, 'diary') } });

    expect(output).not.toContain('dear');
    expect(output).toMatch(/^0$/m);
    expect([visits, refusedHosts, readdirSync(home)]).toEqual([before, [`127.0.0.1:${port}`], ['diary']]);
  });
});

test('a step reaches agent.allowHosts', async () => {
  const { run } = await sandboxed({ allowHosts: [`127.0.0.1:${port}`] });
  expect((await run(VISIT)).output).toMatch(/^visit \d+visit \d+$/);
});

test('time, output and disk have limits', async () => {
  const { run } = await sandboxed();
  expect(await run('sleep 60', { timeoutMs: 500 })).toMatchObject({
    code: null,
    ending: expect.stringContaining('timed out'),
  });
  expect((await run('yes line | head -c 5000000')).output.length).toBeLessThan(1_100_000);
  const filling = 'for i in $(seq 300); do head -c 1000000 /dev/zero > $i; sleep 0.1; done';
  expect(await run(filling, { maxDiskBytes: 2e6 })).toMatchObject({ code: null, ending: 'wrote too much to the disk' });
});

it('runs nothing without a sandbox', async () => {
  const settings = { ...DEFAULT_SETTINGS.agent, sandbox: 'off' as const };
  const agents = createAgents({ settings, stateDir: tempDir(), env: cleanEnv(), warn: () => {} });
  const checkout = { workdir: tempDir(), readOnlyPaths: [], label: '' };
  expect(await agents.enclose(checkout, new AbortController().signal)).toHaveProperty('blocked');
});

// A pure decision: nothing here connects to any of these.
it.each([
  ['192.0.2.7', true],
  ['10.1.2.3', true],
  ['2001:db8::7', true],
  ...['127.0.0.2', '0.0.0.0', '::1', '::ffff:127.0.0.1', '169.254.1.1', 'fe80::1', 'fd00:ec2::254'].map(
    (one) => [one, false] as const,
  ),
  ...['10.0.0.5', '::ffff:10.0.0.5', '2001:db8::5'].map((own) => [own, false] as const),
])("set-up's rule on a name that leads to %s is %s", (address, isAllowed) => {
  const rule = setupNetwork([], ['10.0.0.5', '2001:db8::5']);
  expect(rule.allowsAddress({ host: 'registry.example', port: 443 }, address)).toBe(isAllowed);
});

describe('the cache of downloads', () => {
  it("is apart for each repository, and for each fork's pull request", () => {
    const owner = (name: string, number: number, isFork: boolean) =>
      cacheOwner({ ref: { host: 'github.com', owner: 'acme', name, number }, head: { isFork } });
    expect(owner('shop', 1, false)).toBe(owner('shop', 2, false));
    expect(
      new Set([owner('shop', 1, false), owner('till', 1, false), owner('shop', 1, true), owner('shop', 2, true)]).size,
    ).toBe(4);
  });

  it('evicts what was used longest ago, and nothing that is in use', async () => {
    const stateDir = tempDir();
    const fill = async (owner: string) => {
      const cache = await openDownloadCache(stateDir, owner, 250_000);
      mkdirSync(join(cache.folder, 'npm'), { recursive: true });
      writeFileSync(join(cache.folder, 'npm/package'), Buffer.alloc(100_000, 1));
      await cache.close();
      return cache.folder;
    };
    const folders = [await fill('busy')];
    await openDownloadCache(stateDir, 'busy');
    folders.push(await fill('old'));
    folders.push(await fill('new'));
    expect(folders.map((folder) => existsSync(folder))).toEqual([true, false, true]);
  });
});
