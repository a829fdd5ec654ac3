import { once } from 'node:events';
import { request } from 'node:http';
import { afterAll, beforeAll, expect, it } from '@jest/globals';
import { chromium } from 'playwright-core';
import { startSimulator, type Simulator } from '../../simulator/index.ts';
import { cleanEnv, findProgram, itWith } from '../support/machine.ts';
import { taxTool } from './support.ts';

const executablePath = findProgram('chromium');
const itInChromium = itWith('Chromium', executablePath);
const JSON_TYPE = { 'content-type': 'application/json' };
let github: Simulator;
let url: string;

beforeAll(async () => {
  github = await startSimulator();
  const tool = taxTool({ ...github.env(), GITHUB_REPO: 'acme/tax' });
  const [address] = await Promise.all([
    tool.start('dashboard', '--port=0', '--confirm=acme/tax').printed(/http:\S+/),
    tool.run('setup', '--confirm=acme/tax'),
  ]);
  url = address[0];
});
afterAll(() => github.close());

it.each([
  [403, { ...JSON_TYPE, origin: 'https://example.com' }, {}],
  [403, { ...JSON_TYPE, 'sec-fetch-site': 'cross-site' }, {}],
  [403, { ...JSON_TYPE, host: 'example.com' }, {}],
  [403, { 'content-type': 'text/plain' }, {}],
  [400, JSON_TYPE, { repo: 'acme/other' }],
  [400, JSON_TYPE, { settings: { maxConcurrency: 51 } }],
])('answers %d to a start with %j and %j', async (status, headers, body) => {
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:/);
  const sent = request(`${url}api/runs`, { method: 'POST', headers }).end(JSON.stringify(body));
  const [response] = await once(sent, 'response');
  expect(response.resume().statusCode).toBe(status);
  expect(await (await fetch(`${url}api/runs`)).json()).toMatchObject({ runs: [] });
});

itInChromium('starts, follows, stops, shows and compares runs', async () => {
  const browser = await chromium.launch({ executablePath, env: cleanEnv() });
  try {
    const page = await browser.newPage({ viewport: { width: 1360, height: 900 } });
    page.setDefaultTimeout(60_000);
    const [errors, answers]: [unknown[], Promise<string>[]] = [[], []];
    page.on('pageerror', (error) => errors.push(error));
    page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
    page.on('response', (response) => answers.push(response.text().catch(() => '')));
    const heading = (text: string) => page.locator('main > div > header', { hasText: text }).waitFor();
    const card = (name: string) => page.getByRole('region', { name, exact: true });
    const drawnCharts = () =>
      page.$$eval('canvas', (all) =>
        all
          .filter((canvas) =>
            canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data.some(Boolean),
          )
          .map(({ ariaLabel }) => ariaLabel),
      );
    await page.goto(url);

    await page.getByLabel('Preset').selectOption('Quick');
    await page.getByText('Custom settings').click();
    expect(await page.getByLabel('Parallel cycles').inputValue()).toBe('2');
    for (const label of ['agent work', 'Request latency', 'compute mergeability', 'run the workflow'])
      await page.getByLabel(label).fill('0');
    await page.getByRole('button', { name: 'Start run' }).click();
    await heading('Run 1finished');
    expect(await page.locator('.source').textContent()).toContain('SIMULATED');
    expect(await card('Step latency').innerText()).toMatch(/^merge\twrite\t4(\t[\d,]+ ms){3}$/m);
    await page.getByLabel('Step', { exact: true }).selectOption('open_issue');
    expect(await drawnCharts()).toEqual([
      ...['The parts of a mean cycle', "The distribution of one step's latency", 'Requests left over time'],
      ...['The latency of each step', 'The median write at each concurrency'],
    ]);
    const isClipped = (all) => all.some((each) => each.scrollWidth > each.clientWidth);
    expect(await page.$$eval('.card', isClipped)).toBe(false);

    // The simulator holds back the second cycle, so the page is seen with a run under way.
    const repo = github.repo('acme/tax');
    let release = () => {};
    repo.faults.before(() => new Promise<void>((resolve) => (release = resolve)), { operation: /merge$/, skip: 1 });
    await page.getByLabel('Against').selectOption('real');
    await page.getByLabel('Sequential cycles').fill('500');
    await page.getByRole('button', { name: 'Start run' }).click();
    await page.getByText('1 of 502 cycles').waitFor();
    await heading('Run 2running');
    await card('Cost of a cycle').waitFor();
    await page.getByRole('button', { name: 'Stop run' }).click();
    release();
    await heading('Run 2interrupted');
    expect(repo.branches()).toHaveLength(1);

    await page.getByLabel('Compare run 1').check();
    await heading('Runs 1, 2');
    expect(await card('Settings that differ').innerText()).toContain('--sequential-cycles\t2\t500');
    expect(await drawnCharts()).toHaveLength(4);

    expect(errors).toEqual([]);
    expect((await Promise.all(answers)).join()).toContain('acme/tax');
    expect((await Promise.all(answers)).join()).not.toContain(github.token());
  } finally {
    await browser.close();
  }
});
