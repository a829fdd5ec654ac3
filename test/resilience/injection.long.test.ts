import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { runCli } from '../support/cli.ts';
import { useWorld } from '../support/world.ts';
import { webUiDetails } from './support.ts';

const HOSTILE = '\x1b[2J\x9b1m\u202e@admin <!channel> <img src=x> [a](http://evil.example) **b** #7\n# c';
// oxlint-disable-next-line no-control-regex -- escapes are what it looks for
const FOR_TERMINALS = /[\x1b\x9b\u202e]/;
const FOR_MARKDOWN = /@admin|<!channel|<img|\[a\]\(|:\/\/evil|\*\*b|#7|^# c/m;

/** Each place must show the text, or its being harmless would prove nothing. */
function faultsIn(texts: string[], danger: RegExp) {
  if (texts.length === 0) return ['nothing was written'];
  return texts.filter((text) => !text.includes('img s') || danger.test(text) || FOR_TERMINALS.test(text));
}

const notifications: string[] = [];
const chat = createServer((request, response) => {
  void json(request).then((body) => response.end(void notifications.push((body as { text: string }).text)));
});
await once(chat.listen(0, '127.0.0.1'), 'listening');
afterAll(() => chat.close().closeAllConnections());

describe("other people's text, in a title, a check, a log, a path, a review and an agent's words", () => {
  const world = useWorld({ settings: { notify: { url: `http://127.0.0.1:${(chat.address() as AddressInfo).port}` } } });
  const path = '[a](x) @admin <img src=x>.js';
  let pr;

  beforeAll(async () => {
    const repo = world.createRepo({
      ci: ({ number }) => ({ [HOSTILE]: number ? { conclusion: 'failure', log: `##[error]${HOSTILE}` } : 'success' }),
      agent(run) {
        run.write({ 'price.js': 'new\n' });
        const verdictOn = ({ kind }) =>
          kind === 'check' ? 'needs_human' : kind === 'thread' ? 'fixed' : 'acknowledged';
        const items = run.task.items.map((item) => ({ id: item.id, verdict: verdictOn(item), note: HOSTILE }));
        return { summary: HOSTILE, items };
      },
    });
    pr = repo.openPullRequest({ draft: true, title: HOSTILE, body: '', files: { [path]: 'x\n' } });
    pr.reviewComment({ path, line: 1, body: HOSTILE });
    pr.reviewComment({ path, line: 1, body: HOSTILE, by: 'contributor' });
    pr.comment(HOSTILE);
    world.github.addUser('contributor', { permission: 'read' });
    await (await world.watch(pr)).asks('needs-human');
  });

  it.each(['show', 'watch'])('sends no escape to the terminal through %s', async (command) => {
    const { stdout, stderr } = await runCli([command, pr.ref], { env: world.env });
    expect(faultsIn([stdout + stderr], FOR_TERMINALS)).toEqual([]);
  });

  it("is no Markdown or HTML in the Web UI's details and summaries", async () => {
    const { handle } = world.shepherdOf(pr);
    const { events } = await handle.fetchHistory();
    const summaries = events.map(({ userMetadata }) => Buffer.from(userMetadata?.summary?.data ?? []).toString());
    expect(
      faultsIn([await webUiDetails(handle), summaries.filter(Boolean).map(JSON.parse).join('\n')], FOR_MARKDOWN),
    ).toEqual([]);
  });

  it('mentions and links nothing in a reply, a comment or the description', () => {
    const comments = [...pr.comments(), ...pr.threads().flatMap((thread) => thread.comments())];
    const ours = comments.filter(({ author }) => author === 'shepherd').map(({ body }) => body);
    expect(ours).toHaveLength(3);
    expect(faultsIn([...ours, pr.body], FOR_MARKDOWN)).toEqual([]);
  });

  it('rings no channel and links nothing in a notification', () => {
    expect(faultsIn(notifications, /@admin|<!channel|<img|\]\(|:\/\/evil/)).toEqual([]);
  });
});
