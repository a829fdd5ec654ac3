// WEB_UI_SCREENSHOT=docs/images/web-ui.png keeps the page for the README.
import { expect } from '@jest/globals';
import { chromium } from 'playwright-core';
import { workflowUrl } from '../../worker/temporal/index.ts';
import { findProgram, itWith, cleanEnv } from '../support/machine.ts';
import { until } from '../support/wait.ts';
import { useWorld } from '../support/world.ts';

const world = useWorld({ ui: true });
const executablePath = findProgram('chromium') ?? findProgram('chromium-browser');

const itInChromium = itWith('Chromium', executablePath);

itInChromium(
  'lists what waits for a person, shows the question as text, and takes the answer',
  async () => {
    const repo = world.createRepo({
      agent: (run) => ({ ...run.all('needs_human', 'That changes the public API.'), costUsd: 0.31 }),
    });
    const title = 'Show prices & tax in <b>, not *italics*';
    const pr = repo.openPullRequest({ title, draft: true, files: { 'price.js': 'new\n' } });
    pr.reviewComment({ path: 'price.js', line: 1, body: 'Should prices be in cents?' });
    const shepherd = await world.watch(pr);
    await shepherd.asks('needs-human');
    const query = "PrPhase = 'escalated' AND PrAuthor = 'author'";
    await until('it is indexed', async () => (await world.client.workflow.count(query)).count);

    const browser = await chromium.launch({ executablePath, env: cleanEnv() });
    try {
      const page = await browser.newPage({ viewport: { width: 1680, height: 960 } });
      page.setDefaultTimeout(60_000);
      const { uiUrl } = world.temporal;
      await page.route(
        (url) => url.hostname !== new URL(uiUrl).hostname,
        (route) => route.abort(),
      );
      const { workflowId, runId } = await shepherd.handle.describe();
      await page.goto(`${uiUrl}/namespaces/default/workflows?query=${encodeURIComponent(query)}`);
      await page.getByRole('link', { name: workflowId }).waitFor();

      await page.goto(workflowUrl({ uiUrl, namespace: 'default' }, workflowId, runId));
      const details = await until('the details are shown', async () => {
        const texts = await Promise.all(
          page.frames().map((frame) =>
            frame
              .locator('body')
              .innerText()
              .catch(() => ''),
          ),
        );
        return texts.find((text) => text.includes('Needs a decision'));
      });
      for (const text of [title, 'That changes the public API.', '"skip"', '$0.31 of $20.00'])
        expect(details).toContain(text);
      if (process.env['WEB_UI_SCREENSHOT']) await page.screenshot({ path: process.env['WEB_UI_SCREENSHOT'] });

      await page.getByRole('button', { name: 'More Actions' }).click();
      await page.getByRole('menuitem', { name: 'Send a Signal' }).click();
      await page.getByTestId('signal-select-button').filter({ visible: true }).click();
      await page.getByRole('option', { name: 'decide' }).click();
      await page.locator('.cm-content:visible').last().fill('"skip"');
      await page.getByRole('button', { name: 'Submit' }).click();

      const { answers } = await shepherd.ends('ready');
      expect(answers).toMatchObject([{ decision: 'skip', refusal: null }]);
      expect(pr.writes('resolveReviewThread')).toEqual([]);
    } finally {
      await browser.close();
    }
  },
  180_000,
);
