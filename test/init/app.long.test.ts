// APP_SCREENSHOTS=FOLDER keeps pictures of the pages.
import { createHmac } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect } from '@jest/globals';
import { chromium } from 'playwright-core';
import { startSimulator } from '../../simulator/index.ts';
import { runCli, startCli } from '../support/cli.ts';
import { cleanEnv, findProgram, itWith } from '../support/machine.ts';
import { startTemporal } from '../support/temporal.ts';
import { newMachine } from './support.ts';

const executablePath = findProgram('chromium') ?? findProgram('chromium-browser');
const itInChromium = itWith('Chromium', executablePath);
const closing = [];
let browser;
afterAll(() => Promise.all([browser, ...closing].map((one) => one?.close())));

async function begin(args, { enterprise = false } = {}) {
  const github = await startSimulator({ enterprise });
  closing.push(github);
  github.createRepo('acme/shop');
  const { env } = newMachine();
  const server = enterprise ? { GH_HOST: github.url } : { GITHUB_API_URL: github.apiUrl };
  const cli = startCli(['init', '--app', ...args], { env: { ...env, ...server } });
  const [link] = await cli.printed(/http:\S+state=\w{48}/);
  browser ??= await chromium.launch({ executablePath, env: cleanEnv() });
  const page = await browser.newPage({ viewport: { width: 900, height: 860 } });
  await page.goto(link);
  return { github, env, cli, link, page, folder: join(env.HOME, '.config/pr-shepherd/app') };
}

async function create(page, owner) {
  await page.getByRole('button', { name: /^Continue to/ }).click();
  await page.getByLabel('GitHub App name').fill('Night Shift');
  await page.getByRole('button', { name: `Create GitHub App for ${owner}` }).click();
}

async function picture(page, name) {
  const folder = process.env['APP_SCREENSHOTS'];
  if (folder) await page.screenshot({ path: join(folder, `${name}.png`), fullPage: true });
}

itInChromium(
  "creates an organization's App on Enterprise Server, after which serve needs no variable",
  async () => {
    const hook = 'https://ci.example.com/webhooks?a=1&amp;b';
    const { github, env, cli, page, folder } = await begin(['--org', 'acme', '--webhook-url', hook], {
      enterprise: true,
    });
    await picture(page, 'start');
    expect(JSON.parse(await page.locator('[name=manifest]').inputValue())).toMatchObject({
      public: false,
      hook_attributes: { url: hook, active: true },
      default_events: expect.arrayContaining(['check_run', 'issue_comment', 'pull_request_review_thread', 'push']),
    });
    await create(page, 'acme');
    await page.waitForURL(`${github.url}/github-apps/night-shift/installations/new`);
    const { code, stdout, stderr } = await cli.exited;
    expect([code, github.problems]).toEqual([0, []]);
    const modes = ['.', ...readdirSync(folder)].map((name) => statSync(join(folder, name)).mode & 0o777);
    expect(modes).toEqual([0o700, 0o600, 0o600, 0o600]);
    const secret = readFileSync(join(folder, 'webhook-secret'), 'utf8');
    expect(stdout + stderr).not.toMatch(new RegExp(`${secret}|PRIVATE KEY`));

    const bare = { env: { ...env, ...(await startTemporal()).env } };
    expect((await runCli(['doctor', 'acme/shop'], bare)).stdout).toContain('The App has every permission');
    expect((await runCli(['preview', 'acme/shop'], bare)).stdout).toContain('acme/shop has no open pull request');
    const serve = startCli(['serve', '--port', '0'], bare);
    const [, url] = await serve.printed(/Webhooks: POST (\S+)/);
    const ping = async (key) => {
      const signature = `sha256=${createHmac('sha256', key).update('{}').digest('hex')}`;
      const headers = {
        'content-type': 'application/json',
        'x-github-event': 'ping',
        'x-hub-signature-256': signature,
      };
      return (await fetch(url, { method: 'POST', headers, body: '{}' })).status;
    };
    expect([await ping(secret), await ping('another')]).toEqual([200, 401]);
    await serve.kill('SIGTERM');
    expect((await runCli(['init', '--app'], bare)).stderr).toContain('An App is already set up');
  },
  180_000,
);

itInChromium(
  "refuses a foreign state and an unknown code, outlasts an outage, and creates a user's App",
  async () => {
    const { github, cli, link, page, folder } = await begin([]);
    const back = link.replace('/start', '/created');
    for (const foreign of [
      link.slice(0, -1),
      `${back.slice(0, -48)}${'0'.repeat(48)}&code=1`,
      `${back.split('?')[0]}?code=1`,
    ])
      expect((await page.goto(foreign)).status()).toBe(403);
    expect(github.requests()).toEqual([]);
    await page.goto(`${back}&code=unknown`);
    expect(await page.locator('main').innerText()).toContain('GitHub does not know this code');
    await picture(page, 'problem');

    await page.emulateMedia({ colorScheme: 'dark' });
    await page.setViewportSize({ width: 360, height: 740 });
    await page.goto(link);
    await picture(page, 'narrow');
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(360);
    const outage = github.faults.outage('503', { operation: /conversions/ });
    await create(page, 'shepherd');
    await page.getByText('Reload this page').waitFor();
    expect(existsSync(folder)).toBe(false);
    outage.mend();
    await page.reload();
    await page.getByRole('heading', { name: 'Install night-shift' }).waitFor();
    expect(await cli.exited).toMatchObject({ code: 0, stdout: expect.stringContaining('With no webhook it polls') });
  },
  180_000,
);
