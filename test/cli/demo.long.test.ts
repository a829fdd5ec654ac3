// INBOX_SCREENSHOT=docs/images/inbox.png keeps the page for the README.
import { writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect, it, jest } from '@jest/globals';
import { chromium } from 'playwright-core';
import { hasBubblewrap } from '../agent/stand-ins.ts';
import { linkOf } from '../inbox/support.ts';
import { runCli, startCli } from '../support/cli.ts';
import { cleanEnv, findProgram, itWith, tempDir } from '../support/machine.ts';
import { temporalBinary } from '../support/temporal.ts';
import { until } from '../support/wait.ts';

jest.setTimeout(300_000);

const executablePath = findProgram('chromium') ?? findProgram('chromium-browser');
const itInChromium = itWith('Chromium and bubblewrap', executablePath && hasBubblewrap);
const machine = () => cleanEnv({ TEMPORAL_CLI_PATH: temporalBinary() });

itInChromium('mends formatting with no agent, proves a fix, and takes the answer from the page', async () => {
  const cli = startCli(['demo', '--inbox'], { env: machine() });
  await until('it asks', () => cli.output.stdout.includes('Your inbox'), 200_000);
  expect(cli.output.stdout).toContain('A fix is ready. It was made by a tool, proven by "node format.mjs --check"');
  expect(cli.output.stdout).toContain('made by the agent, proven by "node test.mjs"');

  const browser = await chromium.launch({ executablePath, env: cleanEnv() });
  try {
    const page = await browser.newPage({ viewport: { width: 1200, height: 900 }, deviceScaleFactor: 1.5 });
    page.setDefaultTimeout(90_000);
    await page.goto(await linkOf(cli));
    await page.getByText('expected 0, received -5').waitFor();
    const ready = page.getByRole('region', { name: 'Ready for review' });
    await ready.getByText(': made by a tool, proven by').waitFor();
    if (process.env['INBOX_SCREENSHOT'])
      await page.screenshot({ path: process.env['INBOX_SCREENSHOT'], fullPage: true });
    await page.getByRole('textbox').fill('Keep the test');
    await page.getByRole('button', { name: 'Retry' }).click();
    await ready.getByRole('link', { name: 'Stop at a total of 0' }).waitFor();
  } finally {
    await browser.close();
  }
  await cli.printed(/Ctrl-C ends/);
  expect(await cli.kill('SIGINT')).toMatchObject({ code: 0, stderr: '' });
});

it('runs unattended where the sandbox does not work, and claims no proof', async () => {
  const [env, bin] = [machine(), tempDir()];
  writeFileSync(join(bin, 'bwrap'), '#!/bin/sh\nexit 1\n', { mode: 0o755 });
  const { code, stdout, stderr } = await runCli(['demo'], {
    env: { ...env, PATH: `${bin}${delimiter}${env['PATH']}` },
  });

  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  expect(stdout).toMatch(/no fix is proven[^]*#1: ready[^]*tests are skipped[^]*answered retry[^]*#2: ready/);
  expect(stdout).not.toContain('proven by');
});
