// Whole fixes on Node projects, beyond the few in test/scenarios/proof.long.test.ts.
import { afterAll, expect, jest } from '@jest/globals';
import { hasBubblewrap } from '../agent/stand-ins.ts';
import { given, stop, written } from '../scenarios/support.ts';
import { writes } from '../support/agent.ts';
import { itWith } from '../support/machine.ts';
import { useWorld } from '../support/world.ts';
import { startRegistry } from './registry.ts';
import { ciRunning, failedStep, originsIn, PATIENCE_MS, workflow, WORKFLOW } from './support.ts';

const registry = await startRegistry(['tax', 'tip', 'vat']);
afterAll(() => registry.close());
jest.setTimeout(PATIENCE_MS);
const world = useWorld({
  patienceMs: PATIENCE_MS,
  settings: { agent: { sandbox: 'required', allowHosts: [registry.host] } },
});
const test = itWith('bubblewrap', hasBubblewrap).concurrent;

const STEP = 'node --test';
const price = (value: string) => ({ 'price.js': `module.exports = ${value};\n` });
const SHOP = {
  ...price('110'),
  [WORKFLOW]: workflow([STEP]),
  'price.test.js': `require('assert').strictEqual(require('./price.js'), 110);\n`,
};
const failsUntil =
  (path: string, output: string) =>
  ({ files, event }) =>
    event === 'push' ? null : ({ test: files[path] ? 'success' : failedStep(STEP, output) } as const);
const lockedIn = (pr) => Object.keys(JSON.parse(pr.file('package-lock.json')).packages).slice(1);

test('npm settles a conflict in its lock file, with no agent', async () => {
  const needing = (more: string[], dev: string[]) => {
    const devDependencies = Object.fromEntries(dev.map((name) => [name, '1.0.0']));
    return registry.project(more, { license: 'MIT', version: '1.0.0', devDependencies });
  };
  const repo = world.createRepo({ files: { ...SHOP, ...needing([], []) } });
  const pr = repo.openPullRequest({ draft: true, files: needing(['tax'], []) });
  repo.pushToBase({ files: needing([], ['tip']) });

  const state = await (await world.watch(pr)).ends();

  expect(lockedIn(pr)).toEqual(['node_modules/tax', 'node_modules/tip']);
  expect(originsIn(state)).toEqual([{ madeBy: ['tool'], proven: true, commands: [STEP] }]);
});

test('the agent resolves a manifest, and npm then its lock file', async () => {
  const agent = writes({ 'package.json': registry.project(['tax', 'tip'])['package.json'] });
  const repo = world.createRepo({ files: { ...SHOP, ...registry.project([]) }, agent });
  const pr = repo.openPullRequest({ draft: true, files: registry.project(['tax']) });
  repo.pushToBase({ files: registry.project(['tip']) });

  const state = await (await world.watch(pr)).ends();

  expect(repo.agentRuns().map(({ task }) => task.items[0].text.split('\n').slice(1))).toEqual([['package.json']]);
  expect(lockedIn(pr)).toEqual(['node_modules/tax', 'node_modules/tip']);
  expect(originsIn(state)).toEqual([{ madeBy: ['agent', 'tool'], proven: true, commands: [STEP] }]);
});

test('the agent finds dependencies installed, and one that it adds is locked and installed for the proof', async () => {
  const seen: unknown[] = [];
  const agent = (run) => {
    seen.push(run.read('node_modules/tax/index.js'));
    return writes({ 'package.json': registry.project(['tax', 'vat'])['package.json'], mended: '' + run.number })(run);
  };
  const ci = failsUntil('mended', "# Error: Cannot find module 'vat'");
  const repo = world.createRepo({ files: { ...SHOP, ...registry.project(['tax']) }, ci, agent });
  const pr = repo.openPullRequest({ draft: true, files: price("require('vat') && 110") });

  const state = await (await world.watch(pr)).ends();

  expect(seen).toEqual(["module.exports = 'tax';\n"]);
  expect([lockedIn(pr), pr.file('node_modules/tax/index.js')]).toEqual([
    ['node_modules/tax', 'node_modules/vat'],
    undefined,
  ]);
  expect(originsIn(state)).toEqual([{ madeBy: ['agent', 'tool'], proven: true, commands: [STEP] }]);
});

test('an edit of a dependency, which no commit would carry, proves nothing', async () => {
  const agent = writes({ 'node_modules/tax/index.js': 'module.exports = 110;', 'note.md': 'Mended\n' });
  const ci = failsUntil('never', '# AssertionError [ERR_ASSERTION]: Expected values to be strictly equal:');
  const repo = world.createRepo({ files: { ...SHOP, ...registry.project(['tax']) }, ci, agent });
  const pr = repo.openPullRequest({ draft: true, files: price("require('tax')") });
  const shepherd = await world.watch(pr, { iterate: { fixAttemptsPerThread: 1 } });

  await shepherd.asks('fix-thrash');

  expect([written(pr), given(repo)]).toEqual(['comment', ['check', 'check check', 'check check']]);
  await stop(shepherd);
});

test('when set-up fails the fix goes on, unproven, and says both', async () => {
  const files = { ...SHOP, ...registry.project(['tax']), 'package.json': '{"dependencies":{"absent":"1.0.0"}}' };
  const ci = failsUntil('mended', '# AssertionError [ERR_ASSERTION]: Expected values to be strictly equal:');
  const repo = world.createRepo({ files, ci, agent: writes({ mended: 'yes' }) });
  const pr = repo.openPullRequest({ draft: true, files: price("require('absent')") });

  await (await world.watch(pr)).ends();

  expect(pr.body).toMatch(/unproven: .*for another reason.*Cannot find module.*Set-up failed: "npm ci" exited/);
  expect(repo.agentRuns()[0].prompt).toContain('Set-up failed');
});

test('a stale generated file is made again by its generator, however large', async () => {
  const check = 'git diff --exit-code';
  const generate = `require('fs').writeFileSync('table.txt', (require('./price.js') + '\\n').repeat(1200));`;
  const files = {
    ...price('1'),
    'generate.js': generate,
    'table.txt': '1\n'.repeat(1200),
    [WORKFLOW]: workflow(['node generate.js', check]),
  };
  const repo = world.createRepo({
    files,
    ci: ciRunning(check, { before: 'git init -q && git add . && node generate.js' }),
  });
  const pr = repo.openPullRequest({ draft: true, files: price('2') });

  const state = await (await world.watch(pr)).ends();

  expect(pr.file('table.txt')).toBe('2\n'.repeat(1200));
  expect(originsIn(state)).toEqual([{ madeBy: ['tool'], proven: true, commands: [check] }]);
});

test('a fix for feedback that breaks a quick step goes back to the agent', async () => {
  const agent = (run) => writes(price(run.number === 1 ? '100 + 1' : '100 + 10'))(run);
  const repo = world.createRepo({ files: SHOP, agent });
  const pr = repo.openPullRequest({ draft: true, files: price('55 * 2') });
  pr.reviewComment({ path: 'price.js', line: 1, body: 'Please show the tax apart.' });

  const state = await (await world.watch(pr)).ends();

  expect([given(repo), pr.writes('push').length]).toEqual([['thread', 'thread check'], 1]);
  expect(originsIn(state)).toEqual([{ madeBy: ['agent'], proven: true, commands: [STEP] }]);
});

test('files that were pushed in vain are not pushed again, and the agent is told of each attempt', async () => {
  const agent = (run) => writes({ 'price.js': `broken ${run.number % 2}\n` }, { summary: `Try ${run.number}` })(run);
  const repo = world.createRepo({ agent });
  const pr = repo.openPullRequest({ draft: true, files: { 'price.js': 'broken\n' } });
  const shepherd = await world.watch(pr);

  const { escalation } = await shepherd.asks('fix-thrash');

  expect(pr.writes('push')).toHaveLength(2);
  expect(escalation!.tried.at(-1)!.text).toContain('already tried');
  expect(repo.agentRuns()[2].task.attempts).toMatchObject(
    ['Try 1', 'Try 2'].map((summary) => ({
      summary,
      outcome: 'pushed',
      detail: expect.stringContaining('failed again'),
    })),
  );
  await stop(shepherd);
});
