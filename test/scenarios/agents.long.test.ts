import { existsSync, readFileSync } from 'node:fs';
import { describe, expect, it } from '@jest/globals';
import { hasBubblewrap } from '../agent/stand-ins.ts';
import { writes, type AgentRun } from '../support/agent.ts';
import { itWith } from '../support/machine.ts';
import { until } from '../support/wait.ts';
import { FAILING_TEST, useWorld } from '../support/world.ts';
import { busyAtFirst, FIX, given, GREEN, RED, stop, suggestion, written } from './support.ts';

// `agent.verify` runs the branch's own `verify.sh`, so that each scenario can say what passes.
const world = useWorld({
  settings: {
    agent: {
      sandbox: 'auto',
      concurrency: 2,
      model: 'usual',
      evaluator: { model: 'judge' },
      routes: [{ pattern: 'error TS\\d+', model: 'typist', prompt: 'Never cast to any.' }],
      verify: ['sh', '-c', 'test ! -f verify.sh || . ./verify.sh'],
    },
  },
});

const REMARK = { path: 'price.js', line: 1 };
const NO_SLOPPY = { 'price.js': 'old\n', 'verify.sh': '! grep sloppy price.js\n' };
const modelOf = ({ task }: AgentRun) => (task as { model?: string }).model;

describe('specialists', () => {
  it.concurrent('the evaluator settles feedback, and the fixer gets only what is to be addressed', async () => {
    const repo = world.createRepo({
      agent: (run) =>
        modelOf(run) === 'judge'
          ? { items: run.task.items.map(({ id, text }) => ({ id, verdict: text.split(' ').at(-1), note: 'Judged.' })) }
          : writes({ 'more.js': 'more\n' })(run),
    });
    const pr = repo.openPullRequest(GREEN);
    const threads = ['address', 'acknowledged', 'needs_human'].map((verdict) =>
      pr.reviewComment({ ...REMARK, body: `Judge this ${verdict}` }),
    );
    const shepherd = await world.watch(pr);
    await shepherd.asks('needs-human');

    expect(given(repo)).toEqual(['thread thread thread', 'thread']);
    expect(threads.map((thread) => [thread.comments()[1]?.body.slice(0, 5), thread.isResolved])).toEqual([
      ['Fixed', true],
      ['Noted', false],
      [undefined, false],
    ]);
    expect(written(pr)).toBe('push, describe, reply, reply, resolve, comment');
    await stop(shepherd);
  });

  it.concurrent('a route takes the failures that match it, and both fixes go into one push', async () => {
    const typeError = { conclusion: 'failure', log: 'a.ts(1,1): error TS2322: Not assignable.' } as const;
    const repo = world.createRepo({
      ci: ({ files, event }) => ({
        types: files['typist.js'] || event === 'push' ? 'success' : typeError,
        test: files['usual.js'] || event === 'push' ? 'success' : FAILING_TEST,
      }),
      agent: (run) => writes({ [`${modelOf(run)}.js`]: 'fixed\n' })(run),
    });
    const pr = repo.openPullRequest(GREEN);
    await (await world.watch(pr)).ends('ready');

    const runs = repo.agentRuns();
    expect(runs.map((run) => [modelOf(run), run.task.items.map(({ name }) => name)])).toEqual([
      ['typist', ['types']],
      ['usual', ['test']],
    ]);
    expect(runs.map(({ prompt }) => prompt.includes('Never cast to any.'))).toEqual([true, false]);
    expect(written(pr)).toBe('push, describe, ready');
  });
});

describe('agent.verify', () => {
  it.concurrent('sends its failure back to the agent before anything is pushed', async () => {
    const repo = world.createRepo({
      files: NO_SLOPPY,
      agent: (run) => writes(run.number === 1 ? { 'price.js': 'a sloppy fix\n' } : FIX)(run),
    });
    const pr = repo.openPullRequest(RED);
    const { transcripts } = await (await world.watch(pr)).ends('ready');

    expect(repo.agentRuns()[1].task.items[1]).toMatchObject({
      id: 'agent.verify',
      text: expect.stringContaining('a sloppy fix'),
    });
    expect([pr.file('price.js'), written(pr)]).toEqual(['fixed\n', 'push, describe, ready']);
    expect(transcripts.map((path) => readFileSync(path, 'utf8').includes('Expected: 110'))).toEqual([
      true,
      false,
      true,
      false,
    ]);
  });

  it.concurrent('keeps a suggestion that fails it from being pushed, and the agent gets the thread', async () => {
    const repo = world.createRepo({ files: NO_SLOPPY, agent: (run) => run.all('acknowledged', 'It fails the build.') });
    const pr = repo.openPullRequest(GREEN);
    pr.reviewComment({ ...REMARK, body: suggestion('sloppy\n') });
    await (await world.watch(pr)).ends('ready');
    expect([written(pr), given(repo)]).toEqual(['describe, reply, ready', ['thread']]);
  });
});

const test = itWith('bubblewrap', hasBubblewrap);
test('verifies out of sight of the worker and its credentials', async () => {
  const repo = world.createRepo({
    files: {
      'price.js': 'old\n',
      'verify.sh': `test -z "$GH_TOKEN$TEMPORAL_ADDRESS" && test ! -e /proc/${process.pid} && test ! -e "$(cat transcript)"`,
    },
    agent: writes(FIX),
  });
  // A first pull request leaves a transcript in the state folder, for the second to look for.
  const first = repo.openPullRequest({ ...RED, files: { ...RED.files, 'verify.sh': null } });
  const [transcript] = (await (await world.watch(first)).ends('ready')).transcripts;
  const pr = repo.openPullRequest({ ...RED, files: { ...RED.files, transcript } });
  const { spent } = await (await world.watch(pr)).ends('ready');
  expect([existsSync(transcript), spent.agentRuns, written(pr)]).toEqual([true, 1, 'push, describe, ready']);
});

// Alone, because it takes every slot.
it('runs no more agents than agent.concurrency, and quick steps do not wait for them', async () => {
  const repos = [1, 2, 3].map(() => world.createRepo({ agent: busyAtFirst() }));
  const shepherds = await Promise.all(repos.map((repo) => world.watch(repo.openPullRequest(RED))));
  const started = () => repos.filter((repo) => repo.agentRuns().length > 0);
  await Promise.all(shepherds.map((shepherd) => shepherd.waitsFor(/^Fixing/)));
  await until('two agents work', () => started().length >= 2);

  await (await world.watch(world.createRepo().openPullRequest(GREEN))).ends('ready');
  expect(started()).toHaveLength(2);

  started()[0].pullRequest(1).close();
  await until('the third has its turn', () => started().length === 3);
  await Promise.all(shepherds.map(({ handle }) => handle.signal('decide', 'stop').catch(() => {})));
  await until('all have ended', () => repos.every((repo) => repo.agentRuns()[0].hasEnded));
  expect(repos.flatMap((repo) => repo.writes())).toEqual([]);
});
