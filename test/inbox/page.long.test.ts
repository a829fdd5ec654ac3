import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { afterAll, afterEach, beforeAll, expect } from '@jest/globals';
import { chromium, type Browser, type Page } from 'playwright-core';
import {
  HEADLINE_MEMO,
  pullRequestStart,
  PULL_REQUEST_WORKFLOW,
  SEARCH_ATTRIBUTES,
  wakeSignal,
} from '../../workflows/contract.ts';
import { GREEN, RED, written } from '../scenarios/support.ts';
import { writes } from '../support/agent.ts';
import { startCli } from '../support/cli.ts';
import { cleanEnv, findProgram, itWith } from '../support/machine.ts';
import { until } from '../support/wait.ts';
import { useWorld } from '../support/world.ts';
import { GUARDED, linkOf, send, SKIPPING } from './support.ts';

const world = useWorld({ ui: true });
const executablePath = findProgram('chromium') ?? findProgram('chromium-browser');
const itInChromium = itWith('Chromium', executablePath);
let browser: Browser | undefined;
let cli: ReturnType<typeof startCli>;
let link: string;
let mishaps: string[] = [];

beforeAll(async () => {
  cli = startCli(['inbox'], { env: world.env });
  link = await linkOf(cli);
  if (executablePath) browser = await chromium.launch({ executablePath, env: cleanEnv() });
});
afterAll(() => browser?.close());
afterEach(async () => {
  for (const context of browser?.contexts() ?? []) await context.close();
  const seen = mishaps;
  mishaps = [];
  if (seen.length > 0) throw new Error(seen.join('\n'));
});

/** A script error, a dialog, a breach of the policy or a request to anywhere else fails the test. */
async function open(filter = '', viewport = { width: 1280, height: 900 }) {
  const page = await browser!.newPage({ viewport });
  page.setDefaultTimeout(60_000);
  page.on('pageerror', (error) => mishaps.push(error.message));
  page.on('dialog', (dialog) => mishaps.push(`A dialog: ${dialog.message()}`));
  page.on('console', (entry) => /Content Security|Trusted/.test(entry.text()) && mishaps.push(entry.text()));
  page.on('request', (request) => request.url().startsWith(link) || mishaps.push(request.url()));
  await page.goto(link);
  await page.getByRole('searchbox').fill(filter);
  return page;
}

function cardOf(page: Page, { ref }: { ref: string }, section = 'Questions') {
  return page.getByRole('region', { name: section }).getByRole('article', { name: ref, exact: true });
}

async function held(fix: Record<string, string> = SKIPPING) {
  const repo = world.createRepo({ files: GUARDED, agent: writes(fix) });
  const pr = repo.openPullRequest(RED);
  const shepherd = await world.watch(pr);
  return { repo, pr, shepherd, state: await shepherd.asks('guard-hold') };
}

itInChromium('starts with advice, shows a held diff when one comes, and pushes it once it is approved', async () => {
  const page = await open();
  await page.getByText('pr-shepherd watch --detach').waitFor();
  const { pr, state } = await held();
  const card = cardOf(page, pr);
  await card.getByText('Expected: 110').waitFor();
  const added = card.getByRole('group', { name: 'Changes to price.test.js' }).locator('.added');
  expect(await added.innerText()).toContain("it.skip('adds tax'");
  expect(await added.locator('mark').allInnerTexts()).toEqual(['.skip']);
  expect(await card.getByRole('link', { name: 'GitHub' }).getAttribute('href')).toBe(pr.url);
  expect(await card.getByRole('link', { name: 'Temporal' }).getAttribute('href')).toContain(world.temporal.uiUrl);
  expect(await page.title()).toMatch(/^\(1\)/);
  expect(written(pr)).toBe('comment');

  await card.getByRole('button', { name: 'Approve' }).click();
  const ready = cardOf(page, pr, 'Ready for review');
  await ready.getByRole('link', { name: `Pushed ${state.held!.sha.slice(0, 7)}` }).waitFor();
  expect(pr.headSha).toBe(state.held!.sha);
  expect(await ready.innerText()).toContain('$0.25, 1 agent run');
});

itInChromium('refuses an answer to a question that has since changed, and keeps the message', async () => {
  const { pr, shepherd, state } = await held();
  const page = await open(pr.ref);
  const card = cardOf(page, pr);
  await card.getByRole('textbox').fill('Fine for now');
  await page.route(/api\/(listing|particulars)/, (route) => route.abort());
  await page.getByText('What you see may be out of date').waitFor();
  pr.push({ files: { 'price.js': 'still broken\n' } });
  await shepherd.reaches(
    'another fix is held',
    (now) => now.escalation && now.held && now.held.sha !== state.held!.sha,
  );

  await card.getByRole('button', { name: 'Approve' }).click();
  await page.getByText(/approve was not taken\. The question is about/).waitFor();
  await page.unrouteAll();
  await card.getByText('This is a new question').waitFor();
  await card.getByText('still broken').waitFor();
  expect(await card.getByRole('textbox').inputValue()).toBe('Fine for now');
  expect(pr.writes('push')).toEqual([]);
});

itInChromium('takes no answer from another origin, even one that knows the link', async () => {
  const { pr, shepherd, state } = await held();
  const site = createServer((_request, response) => response.end()).listen(0, '127.0.0.1');
  await once(site, 'listening');
  const page = await browser!.newPage();
  await page.goto(`http://127.0.0.1:${(site.address() as AddressInfo).port}/`).finally(() => site.close());
  const url = `${link}api/answer?workflowId=${encodeURIComponent(shepherd.handle.workflowId)}`;
  const body = JSON.stringify({ decision: 'approve', question: state.escalation!.id, head: state.escalation!.sha });
  const outcomes = await page.evaluate(
    ([url, body]) =>
      Promise.allSettled([
        fetch(url, { method: 'POST', body, headers: { 'content-type': 'application/json' } }),
        fetch(url, { method: 'POST', body, mode: 'no-cors' }),
      ]).then((all) => all.map(({ status }) => status)),
    [url, body],
  );
  expect(outcomes).toEqual(['rejected', 'rejected']);
  expect((await shepherd.state()).answers).toEqual([]);
  expect(written(pr)).toBe('comment');
  expect(await send(url, body)).toMatchObject({ status: 200 });
});

itInChromium('shows markup in every field as text, and withheld text not at all', async () => {
  const markup = (field: string) => `<img src=x onerror=alert(1)>${field}`;
  const ci = () => ({ [markup('check')]: { conclusion: 'failure', log: `Error: ${markup('log')}` } });
  const fix = { ...SKIPPING, [markup('path')]: `${markup('code')}\u202e\n` };
  const repo = world.createRepo({
    files: GUARDED,
    ci,
    agent: (run) =>
      run.number === 1 ? run.all('needs_human', markup('note')) : writes(fix, { summary: markup('summary') })(run),
  });
  const pr = repo.openPullRequest({ ...RED, title: markup('title') });
  world.github.addUser('stranger', { permission: 'read' });
  pr.reviewComment({ path: 'price.js', line: 1, body: `Rename it ${markup('thread')}` }).reply('STRANGE', {
    by: 'stranger',
  });
  pr.setStatus('lint', 'failure', { description: markup('status'), targetUrl: 'javascript:alert(1)' });
  await (await world.watch(pr)).asks('needs-human');
  const page = await open(pr.ref, { width: 380, height: 800 });
  const card = cardOf(page, pr);
  async function expectText(...fields: string[]) {
    for (const field of fields) await card.getByText(markup(field)).first().waitFor({ state: 'attached' });
    expect(await card.locator('img, a:not([href^="http"])').count()).toBe(0);
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(380);
  }
  await card.getByText('Withheld: its author has no write access').waitFor();
  await expectText('title', 'check', 'log', 'note', 'thread', 'status');
  expect(await page.content()).not.toContain('STRANGE');

  await card.getByRole('textbox').fill(markup('message'));
  await card.getByRole('button', { name: 'Retry' }).click();
  await expectText('path', 'code', 'message');
  await card.getByText('‹U+202E›').waitFor();
});

itInChromium('is answered by keyboard, and gives the message to the agent', async () => {
  const repo = world.createRepo({ agent: (run) => run.all('needs_human', 'Cents or dollars?') });
  const pr = repo.openPullRequest(GREEN);
  pr.reviewComment({ path: 'price.js', line: 1, body: 'Should prices be in cents?' });
  await (await world.watch(pr)).asks('needs-human');
  const page = await open(pr.ref);
  await cardOf(page, pr).getByText('Should prices be in cents?').waitFor();
  for (const key of ['Enter', 'm']) await page.keyboard.press(key);
  await page.keyboard.type('just keep cents');
  await page.waitForResponse(/api\/listing/);
  for (const key of ['Tab', 'Enter']) await page.keyboard.press(key);
  const { task } = await until('the agent runs again', () => repo.agentRuns()[1]);
  expect(task.guidance).toEqual([expect.stringContaining('just keep cents')]);
});

itInChromium('shows all of a long diff and takes an answer while GitHub is down', async () => {
  const long = Array.from({ length: 700 }, (_, at) => `export const price${at} = '${'9'.repeat(80)}';\n`).join('');
  const { repo, pr, shepherd, state } = await held({ ...SKIPPING, 'table.js': long });
  expect(state.held!.diff).not.toContain('price699');
  const outage = repo.faults.outage('503');
  const card = cardOf(await open(pr.ref), pr);
  await card.getByText('Could not read logs and threads from GitHub').waitFor();
  await card.getByRole('button', { name: 'Show more (201 lines left)' }).click();
  await card.getByText('price699').waitFor();
  await card.getByRole('button', { name: 'Approve' }).click();
  await shepherd.reaches('the answer is taken', ({ answers }) => answers.length);
  await cardOf(card.page(), pr, 'Held up').getByText('It has kept trying').waitFor();
  outage.mend();
  await shepherd.ends('ready');
});

itInChromium('writes no headline at a quiet wake-up', async () => {
  const { shepherd } = await held();
  const headlines = async () =>
    (await shepherd.handle.fetchHistory()).events!.filter(
      (event) => event.workflowPropertiesModifiedEventAttributes?.upsertedMemo?.fields?.[HEADLINE_MEMO],
    );
  await shepherd.handle.signal(wakeSignal, {});
  await shepherd.looksAgain();
  expect(await headlines()).toHaveLength(1);
});

itInChromium('asks only about what is on screen, of 1,000 pull requests', async () => {
  // They are in the index as a worker would have left them, on a queue that has none.
  const { client } = world;
  for (let from = 1; from <= 1000; from += 50)
    await Promise.all(
      Array.from({ length: 50 }, (_, at) => from + at).map((number) =>
        client.workflow.start(PULL_REQUEST_WORKFLOW, {
          ...pullRequestStart(
            { ref: { host: 'github.com', owner: 'big', name: 'fleet', number }, enrolment: 'all' },
            'pr-shepherd@absent',
          ),
          memo: {
            [HEADLINE_MEMO]: {
              pr: `big/fleet#${number}`,
              title: `Change no. ${number}.`,
              outcome: null,
              isHeldUp: false,
            },
          },
          typedSearchAttributes: [{ key: SEARCH_ATTRIBUTES.phase, value: number % 10 ? 'watching' : 'escalated' }],
        }),
      ),
    );
  await until(
    'all are indexed',
    async () => (await client.workflow.count("TaskQueue = 'pr-shepherd@absent'")).count === 1000,
  );
  const page = await open('big/fleet');
  const asked = new Set<string>();
  page.on('request', (request) => request.url().includes('particulars') && asked.add(request.url()));
  await page.getByRole('heading', { name: '100 questions for you. 900 are at work.' }).waitFor();
  await cardOf(page, { ref: 'big/fleet#10' }).getByText('It is paused until absent runs').waitFor();
  await page.waitForResponse(/api\/listing/);
  await page.getByRole('searchbox').fill('no. 999.');
  await cardOf(page, { ref: 'big/fleet#999' }, 'At work').getByText('No worker is running').waitFor();
  expect(asked.size).toBeLessThan(12);

  await cli.kill('SIGINT');
  await page.getByText('run it again and open the new link').first().waitFor();
});
