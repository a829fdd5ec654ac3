import { expect, it } from '@jest/globals';
import { buildReport } from '../../core/report/report.ts';
import { writes } from '../support/agent.ts';
import { runCli } from '../support/cli.ts';
import { cleanEnv } from '../support/machine.ts';
import { until } from '../support/wait.ts';
import { useWorld } from '../support/world.ts';

const world = useWorld();
const report = (...args: string[]) => runCli(['report', ...args], { env: world.env });

it('puts questions first, and says what was done and what it cost', async () => {
  const mended = world.createRepo({ agent: writes({ 'price.js': 'fixed\n' }) });
  const ready = mended.openPullRequest({ draft: true, files: { 'price.js': 'broken\n' } });
  const running = mended.openPullRequest();
  running.setCheck('slow', 'running');
  const disputed = world.createRepo({ agent: (run) => ({ ...run.all('needs_human', 'A redesign.'), costUsd: 1 }) });
  const asking = disputed.openPullRequest({ title: '<b>@all</b> \u001b[2J', files: { 'price.js': 'new\n' } });
  asking.reviewComment({ path: 'price.js', line: 1, body: 'Start again.' });
  await Promise.all([
    world.watch(ready).then((shepherd) => shepherd.ends('ready')),
    world.watch(running).then((shepherd) => shepherd.waitsFor(/slow/)),
    world.watch(asking).then((shepherd) => shepherd.asks('needs-human')),
  ]);

  const json = await until('all three are indexed', async () => {
    const found = JSON.parse((await report('--format', 'json')).stdout);
    return found.pullRequests.length === 3 && found;
  });
  expect(json).toMatchObject({ paused: false, spent: { agentRuns: 2, costUsd: 1.25 } });
  expect(json.pullRequests).toMatchObject([
    { pr: asking.ref, standing: 'question', escalation: { triggers: ['needs-human'] }, spent: { costUsd: 1 } },
    { pr: ready.ref, standing: 'ready', outcome: 'ready', spent: { agentRuns: 1, costUsd: 0.25 } },
    { pr: running.ref, standing: 'working', done: [] },
  ]);
  expect(json.pullRequests[1].done.at(-1).text).toBe('Marked ready for review.');

  const { stdout } = await report();
  expect(stdout.match(/^##? .*/gm)).toEqual([
    '# The last 12h',
    '## Questions for you',
    '## Ready for review',
    '## Still at work',
  ]);
  expect(stdout).toContain(`\`pr-shepherd decide ${asking.ref} skip --head ${asking.headSha}\``);
  for (const markup of ['<b>', '@all', '\u001b']) expect(stdout).not.toContain(markup);

  // What still runs is told however short the span, but not what it did and cost before.
  const lately = await until('the ended one is indexed as such', async () => {
    const found = JSON.parse((await report('--since', '1ms', '--format', 'json')).stdout);
    return found.pullRequests.length === 2 && found;
  });
  expect(lately.spent).toEqual({ turns: 0, agentRuns: 0, costUsd: 0 });
  expect(lately.pullRequests).toMatchObject([{ standing: 'question', done: [] }, { standing: 'working' }]);
});

it('counts a pull request once when it was handed over twice, or renamed', () => {
  const spent = { turns: 1, agentRuns: 1, costUsd: 0.1 };
  const run = (text, more) => ({ pr: 'a/b#1', spent, timeline: [{ at: 5, action: null, text, spent }], ...more });
  const runs = [
    run('first', { outcome: 'expired' }),
    run('second', { pr: 'a/old#1', outcome: 'stopped', movedTo: 'a/b#1' }),
    run('second', { outcome: null }),
  ];
  expect(buildReport(runs, { since: 0, now: 9, isWorking: false })).toMatchObject({
    paused: true,
    pullRequests: [{ standing: 'working', done: [{ text: 'first' }, { text: 'second' }], spent: { costUsd: 0.2 } }],
  });
});

it('has nothing to tell where nothing has run, and wants a unit', async () => {
  const env = cleanEnv();
  expect((await runCli(['report'], { env })).stdout).toBe('No pull request was shepherded in the last 12h.\n');
  expect(await runCli(['report', '--since', '12'], { env })).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('such as'),
  });
});
