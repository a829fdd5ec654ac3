import { resolve } from 'node:path';
import { expect, jest } from '@jest/globals';
import { describeState } from '../../cli/manage/describe-state.ts';
import { describeReport } from '../../core/messages/report.ts';
import { buildReport } from '../../core/report/report.ts';
import { hasBubblewrap } from '../agent/stand-ins.ts';
import { ciRunning, failedStep, originsIn, PATIENCE_MS, workflow, WORKFLOW } from '../proof/support.ts';
import { writes } from '../support/agent.ts';
import { itWith } from '../support/machine.ts';
import { useWorld } from '../support/world.ts';
import { written } from './support.ts';

const PRETTIER = resolve('node_modules/prettier');
jest.setTimeout(PATIENCE_MS);
const world = useWorld({
  patienceMs: PATIENCE_MS,
  settings: { agent: { sandbox: 'required', allowPaths: [PRETTIER] } },
});
const test = itWith('bubblewrap', hasBubblewrap).concurrent;

const STEP = 'node check.js';
const SHOP = {
  [WORKFLOW]: workflow([{ name: 'Test', run: STEP }]),
  'check.js': `require('fs').writeFileSync('report.html', ''); require('assert').strictEqual(require('./price.js'), 110);`,
  'price.js': 'module.exports = 110;\n',
};
const price = (amount: number) => ({ 'price.js': `module.exports = ${amount};\n` });

test('a wrong fix and then a right one make one push, which is shown as proven', async () => {
  const agent = (run) => writes({ 'price.js': `module.exports = 100 + ${5 * run.number};\n` })(run);
  const repo = world.createRepo({ files: SHOP, ci: ciRunning(STEP), agent });
  const pr = repo.openPullRequest({ draft: true, files: price(100) });

  const state = await (await world.watch(pr)).ends();

  expect(written(pr)).toBe('push, describe, ready');
  expect(pr.file('report.html')).toBeUndefined();
  const [first, second] = repo.agentRuns().map(({ task }) => task);
  expect(first).toMatchObject({ base: 'main', changedFiles: ['price.js'], attempts: [] });
  expect(first.items).toMatchObject([{ command: STEP, url: expect.stringContaining('/job/') }]);
  expect(second.items[1]).toMatchObject({ command: STEP, text: expect.stringContaining('105 !== 110') });
  expect(second.attempts).toMatchObject([{ summary: 'Mend it', outcome: 'failed' }]);
  const report = buildReport([state], { since: 0, now: Date.now(), isWorking: true });
  expect(report.pullRequests[0].fixes).toMatchObject([{ sha: pr.headSha, proof: { proven: true, commands: [STEP] } }]);
  for (const text of [pr.body, describeState(state, null), describeReport(report)]) {
    expect(text).toContain(`made by the agent, proven by "${STEP}"`);
  }
});

test('a step that passes here is rerun in CI first, and then the agent is told both facts', async () => {
  const ci = ({ files }) =>
    ({ test: files['mended'] ? 'success' : failedStep(STEP, 'AssertionError: 1 !== 2') }) as const;
  const repo = world.createRepo({
    files: SHOP,
    ci: (run) => (run.event === 'push' ? null : ci(run)),
    agent: writes({ mended: 'yes' }),
  });
  const pr = repo.openPullRequest({ draft: true, files: { 'other.js': '\n' } });

  const state = await (await world.watch(pr)).ends();

  expect(written(pr)).toBe('rerun, push, describe, ready');
  expect(repo.agentRuns().map(({ task }) => task.items[0].text)).toEqual([
    expect.stringMatching(/still fails[^]*passes here/),
  ]);
  expect(originsIn(state)).toMatchObject([{ proven: false, reason: expect.stringContaining('passed here before') }]);
});

test('a Prettier failure costs no agent run, and what set-up wrote is not committed', async () => {
  const install = `mkdir -p node_modules/.bin && ln -s ${PRETTIER}/bin/prettier.cjs node_modules/.bin/prettier`;
  const files = {
    [WORKFLOW]: workflow(['npm run lint']),
    'package.json': JSON.stringify({ scripts: { lint: 'prettier --check src', postinstall: install } }),
    'package-lock.json': JSON.stringify({ lockfileVersion: 3, packages: {} }),
    'elsewhere.js': 'let   a\n',
  };
  const repo = world.createRepo({ files, ci: ciRunning('npm run lint', { before: install }) });
  const pr = repo.openPullRequest({ draft: true, files: { 'src/a.js': 'let   b\n' } });

  const state = await (await world.watch(pr)).ends();

  expect([written(pr), state.spent.agentRuns]).toEqual(['push, describe, ready', 0]);
  expect(['src/a.js', 'elsewhere.js', 'node_modules/.bin/prettier'].map((path) => pr.file(path))).toEqual([
    'let b;\n',
    'let   a\n',
    undefined,
  ]);
  expect(originsIn(state)).toEqual([{ madeBy: ['tool'], proven: true, commands: ['npm run lint'] }]);
});
