import { createPrivateKey, generateKeyPairSync } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, it } from '@jest/globals';
import { MINUTE } from '../../../core/basics/duration.ts';
import { startSimulator } from '../../../simulator/index.ts';
import { tempDir } from '../../support/machine.ts';
import { answer, comment, connect, failureOf, readViewer, serve } from '../transport/wire.ts';

const simulator = await startSimulator();
afterAll(() => simulator.close());
const app = simulator.createApp({ slug: 'shepherd-app' });
const shop = simulator.createRepo('acme/shop');
const blog = { owner: 'acme', name: 'blog' };
const elsewhere = { owner: 'other', name: 'shop' };

const asApp = (env = {}) => connect(simulator.apiUrl, { env: { ...app.env(), GH_TOKEN: 'unused', ...env } });

function inFile(content: string | Buffer) {
  const path = join(tempDir(), 'key.pem');
  writeFileSync(path, content);
  return { GITHUB_APP_PRIVATE_KEY: '', GITHUB_APP_PRIVATE_KEY_PATH: path };
}

/** The simulator's App has one installation. This has one for each owner, and the first has met a rate limit. */
async function withInstallations() {
  const ids: Record<string, number> = { acme: 1, other: 2 };
  let grants = 0;
  const { url } = await serve((response, request) => {
    const [, root, owner = '', id] = request.url.split('/');
    const grant = { token: `${id}-${++grants}`, expires_at: new Date(Date.now() + 60 * MINUTE) };
    const granted = request.headers.authorization!.match(/^Bearer (\d+)-/)?.[1];
    const reply = () => {
      if (root === 'repos') return answer(200, { id: ids[owner] });
      if (root === 'app') return Object.values(ids).includes(Number(id)) ? answer(201, grant) : answer(404);
      if (!Object.values(ids).includes(Number(granted))) return answer(401);
      return granted === '1' ? answer(429) : answer(200, { data: { viewer: { login: `installation ${granted}` } } });
    };
    reply()(response, request);
  });
  return { ids, ...asApp({ GITHUB_API_URL: url }) };
}

it('has one token for each installation', async () => {
  const { github, reports } = await withInstallations();
  const [first, second, third] = await Promise.all([shop, blog, elsewhere].map((repo) => github.for(repo).token()));
  expect(second).toBe(first);
  expect(third).not.toBe(first);
  expect(await github.for(shop).token()).toBe(first);
  expect(reports.filter(({ name }) => name === 'POST /app/installations/{id}/access_tokens')).toHaveLength(2);
});

it("keeps one installation's rate limit from the others", async () => {
  const { github } = await withInstallations();
  const limit = await failureOf(readViewer(github.for(shop)));
  expect(await failureOf(readViewer(github.for(blog)))).toBe(limit);
  expect(await readViewer(github.for(elsewhere))).toEqual({ viewer: { login: 'installation 2' } });
});

it('finds its new installation after it was installed again', async () => {
  const { github, ids } = await withInstallations();
  const client = github.for(elsewhere);
  await readViewer(client);
  ids['other'] = 3;
  expect(await failureOf(readViewer(client))).toMatchObject({ kind: 'auth' });
  expect(await readViewer(client)).toEqual({ viewer: { login: 'installation 3' } });
});

it('takes a suspension for a fault of its credentials', async () => {
  const { client } = asApp();
  app.suspend();
  const error = await failureOf(readViewer(client)).finally(() => app.unsuspend());
  expect(error).toMatchObject({ kind: 'auth', message: expect.stringContaining('suspended') });
});

it('knows its name as an author and as a committer, and its permissions', async () => {
  const { github, client } = asApp();
  expect(await client.identity()).toEqual({
    login: 'shepherd-app',
    isApp: true,
    committer: { name: 'shepherd-app[bot]', email: expect.stringMatching(/^\d+\+shepherd-app\[bot\]@/) },
  });
  const access = { login: 'shepherd-app', isApp: true, permissions: { contents: 'write' } };
  expect(await github.describeAccess()).toMatchObject({ ...access, quota: null });
  expect(await github.describeAccess(shop)).toMatchObject({ ...access, quota: { limit: 1_000_000 } });
});

it('renews a rejected token, and writes once', async () => {
  const { client } = asApp();
  const pr = shop.openPullRequest();
  simulator.revoke(await client.token());
  expect(await client.mutate([comment('Done.', pr.id)])).toMatchObject([{ ok: true }]);
  expect(pr.writes()).toHaveLength(1);
});

it('renews only once', async () => {
  const outage = simulator.faults.outage('unauthorized', { kind: 'graphql' });
  const { client, reports } = asApp();
  const error = await failureOf(readViewer(client)).finally(() => outage.mend());
  expect(error.kind).toBe('auth');
  expect(reports.filter(({ kind }) => kind === 'query')).toHaveLength(2);
});

it('does not hand out a token that is about to expire', async () => {
  const { client } = asApp(simulator.createApp({ slug: 'brief-app', tokenLifetimeMs: 5 * MINUTE }).env());
  expect(await client.token()).not.toBe(await client.token());
});

it('says where it is not installed, and goes on once it is', async () => {
  const repo = simulator.createRepo('acme/private');
  const client = asApp().github.for(repo);
  app.uninstall(repo);
  const message = expect.stringContaining('not installed on acme/private');
  expect(await failureOf(readViewer(client))).toMatchObject({ kind: 'auth', message });
  app.install(repo);
  expect(await client.identity()).toMatchObject({ isApp: true });
});

it.each([
  ['with a literal \\n', { GITHUB_APP_PRIVATE_KEY: app.privateKey.replaceAll('\n', '\\n') }],
  ['on one line, in quotes', { GITHUB_APP_PRIVATE_KEY: `"${app.privateKey.replaceAll('\n', ' ')}"` }],
  ['as PKCS #8', inFile(createPrivateKey(app.privateKey).export({ type: 'pkcs8', format: 'pem' }))],
  ['with a byte-order mark and CRLF', inFile(`\ufeff${app.privateKey.replaceAll('\n', '\r\n')}`)],
  ['in UTF-16', inFile(Buffer.from(`\ufeff${app.privateKey}`, 'utf16le'))],
])('takes its key %s', async (_, env) => {
  const { github, client } = asApp(env);
  expect(await github.checkCredentials()).toMatchObject({ source: 'app' });
  expect(await client.identity()).toMatchObject({ login: 'shepherd-app' });
});

it.each([
  ['no id', { GITHUB_APP_ID: '' }, /^GITHUB_APP_ID must be/],
  ['no key', { GITHUB_APP_PRIVATE_KEY: '' }, /Set GITHUB_APP_PRIVATE_KEY or/],
  ['half a key', { GITHUB_APP_PRIVATE_KEY: app.privateKey.slice(0, 200) }, /is not an RSA private key/],
  ['an empty file', inFile(''), /^The file in GITHUB_APP_PRIVATE_KEY_PATH is not/],
  ['the key as a path', { GITHUB_APP_PRIVATE_KEY: '', GITHUB_APP_PRIVATE_KEY_PATH: app.privateKey }, /cannot be read/],
])('refuses %s before any request, without quoting the key', async (_, env, message) => {
  const { github, reports } = asApp(env);
  const error = await failureOf(github.checkCredentials());
  expect(error).toMatchObject({ kind: 'auth', message: expect.stringMatching(message) });
  expect(error.message).not.toContain(app.privateKey.slice(40, 60));
  expect(reports).toEqual([]);
});

it("says when the key is not the App's", async () => {
  const { privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
  const { client } = asApp({ GITHUB_APP_PRIVATE_KEY: privateKey.export({ type: 'pkcs1', format: 'pem' }) });
  expect((await failureOf(client.token())).message).toContain('the private key belongs to the App');
});
