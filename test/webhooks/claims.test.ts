import { expect, it } from '@jest/globals';
import { confirmedBy } from '../../core/model/claims.ts';
import { isUsedEvent, readHints } from '../../webhooks/events.ts';
import { useSimulator } from '../github/simulated.ts';
import { startChat } from '../support/chat.ts';

const setUp = useSimulator();
const sink = await startChat();

function scene() {
  const { simulator, repo, read } = setUp({ files: { 'a.js': 'old\n' } });
  const pr = repo.openPullRequest({ draft: true, files: { 'a.js': 'new\n' } });
  const thread = pr.reviewComment({ path: 'a.js', line: 1, body: 'Why?' });
  pr.setCheck('test', 'running');
  repo.addWebhook({ url: sink.url, secret: 'secret' });
  async function claims() {
    await simulator.delivered();
    const hints = repo
      .deliveries()
      .flatMap(({ event, payload }) => (isUsedEvent(event) ? readHints(event, payload) : []));
    return hints.flatMap(({ claim }) => claim ?? []);
  }
  return { pr, thread, claims, confirmed: async () => confirmedBy(await read(pr)) };
}

type Change = (at: ReturnType<typeof scene>) => unknown;

it.each<[string, number, Change]>([
  ['a push', 1, ({ pr }) => pr.push({ files: { 'a.js': 'newer\n' } })],
  ['marking ready', 1, ({ pr }) => pr.markReady()],
  ['a new description', 1, ({ pr }) => pr.edit({ body: 'Better.' })],
  ['a new title', 1, ({ pr }) => pr.edit({ title: 'Better' })],
  ['the review that carries a reply', 1, ({ thread }) => thread.reply('Because.')],
  ['a resolved thread', 1, ({ thread }) => thread.resolve()],
  ['the end of a job, its suite and its run', 3, ({ pr }) => pr.setCheck('test', 'failure')],
])('%s is confirmed by a read after it, and not by one before', async (_what, count, change) => {
  const at = scene();
  const before = await at.confirmed();
  change(at);
  const [claims, after] = [await at.claims(), await at.confirmed()];
  expect(claims).toHaveLength(count);
  expect(claims.filter((claim) => before.includes(claim))).toEqual([]);
  expect(after).toEqual(expect.arrayContaining(claims));
});

it.each<[string, Change]>([
  ['a change request', ({ pr }) => pr.review({ state: 'CHANGES_REQUESTED', body: 'No.' })],
  ['a push that another has replaced', ({ pr }) => ['1\n', '2\n'].map((text) => pr.push({ files: { 'a.js': text } }))],
])('%s is not confirmed', async (_what, change) => {
  const at = scene();
  change(at);
  const [claim] = await at.claims();
  expect(claim).toBeDefined();
  expect(await at.confirmed()).not.toContain(claim);
});
