// The morning as it is on a laptop: `watch` has ended with a question, and nothing runs until `inbox` does.
import { afterAll, beforeAll, expect, it } from '@jest/globals';
import { startSimulator } from '../../simulator/index.ts';
import { RED } from '../scenarios/support.ts';
import { startAgents, writes } from '../support/agent.ts';
import { laptop } from '../support/laptop.ts';
import { until } from '../support/wait.ts';
import { priceCi } from '../support/world.ts';
import { GUARDED, linkOf, send, SKIPPING } from './support.ts';

let github, agents, machine, pr, cli, link, row, approval;
const api = (route: string) => `${link}api/${route}?workflowId=${encodeURIComponent(row?.workflowId)}`;
const get = async (route: string) => JSON.parse((await send(api(route))).text);

beforeAll(async () => {
  [github, agents] = await Promise.all([startSimulator(), startAgents()]);
  agents.script('acme/shop', writes(SKIPPING));
  pr = github.createRepo('acme/shop', { files: GUARDED, ci: priceCi }).openPullRequest({ ...RED, title: 'Add tax' });
  machine = laptop(github, { agent: agents.command });
  await machine.run('watch', pr.ref);
  cli = machine.start('inbox');
  link = await linkOf(cli);
  row = await until('the question is listed', async () =>
    (await get('listing')).rows.find(({ standing }) => standing === 'question'),
  );
  const { escalation } = await get('particulars');
  approval = { decision: 'approve', question: escalation.id, head: escalation.sha };
}, 240_000);

afterAll(async () => {
  agents.close();
  await github.close();
});

it('lists the pull request by its title, on a page that may load nothing from elsewhere', async () => {
  expect(link).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/[\w-]{32}\/$/);
  expect(row).toMatchObject({ pr: 'acme/shop#1', title: 'Add tax', webUrl: expect.stringContaining('/workflows/') });
  const { status, headers } = await send(link);
  expect(status).toBe(200);
  expect(headers['content-security-policy']).toMatch(/^default-src 'none'; script-src 'self';/);
});

it.each(['/', '/main.js', '/api/listing', `/${'x'.repeat(32)}/api/listing`, `/${'é'.repeat(32)}/`])(
  'shows nothing at %s, without the secret',
  async (path) => {
    expect(await send(new URL(path, link))).toMatchObject({
      status: 403,
      text: expect.stringContaining('Open the link'),
    });
  },
);

it.each([
  [403, {}, { origin: 'https://example.com' }],
  [403, {}, { origin: 'http://127.0.0.1:1' }],
  [403, {}, { origin: 'null' }],
  [403, {}, { 'sec-fetch-site': 'same-site' }],
  [403, {}, { host: 'example.com' }],
  [415, {}, { 'content-type': 'text/plain' }],
  [413, { padding: 'x'.repeat(70_000) }, {}],
  [400, { message: 'x'.repeat(4001) }, {}],
  [400, { decision: 'merge' }, {}],
  [400, { question: undefined }, {}],
  [400, { head: undefined }, {}],
  [409, { question: 'an earlier one' }, {}],
  [409, { head: 'a'.repeat(40) }, {}],
  [409, { decision: 'stop', head: 'a'.repeat(40) }, {}],
])('refuses a bad answer with %d (%#)', async (status, change, headers) => {
  expect(await send(api('answer'), { ...approval, ...change }, headers)).toMatchObject({ status });
  expect(pr.writes('push')).toEqual([]);
});

it('names what is wrong with a body, a pull request or a port', async () => {
  expect(await send(api('answer'), '{')).toMatchObject({ status: 400, text: 'The body is not JSON.' });
  for (const id of ['acme%2Fshop%239', row.workflowId.replace('#1', '')])
    expect(await send(`${link}api/particulars?workflowId=${id}`)).toMatchObject({ status: 404 });
  const second = await machine.run('inbox', '--port', new URL(link).port);
  expect(second).toMatchObject({ code: 1, stderr: expect.stringContaining('Give another --port') });
});

it('pushes what is approved, takes the answer once, and leaves nothing running', async () => {
  expect(await send(api('answer'), approval, { origin: new URL(link).origin })).toMatchObject({ status: 200 });
  expect(await send(api('answer'), approval)).toMatchObject({ status: 409 });
  await until('it is ready', async () => (await get('listing')).rows[0].standing === 'ready');
  expect(pr.headSha).toBe(approval.head);
  expect((await get('particulars')).changes).toMatchObject([{ url: `${pr.url}/commits/${pr.headSha.slice(0, 7)}` }]);
  expect(await cli.kill('SIGINT')).toMatchObject({ code: 0 });
  expect(machine.runsServer()).toBe(false);
});
