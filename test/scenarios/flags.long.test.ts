import { describe, expect, it } from '@jest/globals';
import { writes } from '../support/agent.ts';
import { runCli } from '../support/cli.ts';
import { useWorld } from '../support/world.ts';
import { FIX, GREEN, RED, stop, written } from './support.ts';

const world = useWorld();

const MERGE = { actions: { autoMerge: 'squash' } } as const;
const TEST_FILE = "it('adds tax', () => {\n  expect(total()).toBe(110);\n});\n";
const FILES = { 'price.js': 'old\n', 'price.test.js': TEST_FILE };
const SILENCED = { 'price.js': '// eslint-disable-next-line no-undef\nfixed\n' };

describe('a flag', () => {
  it.concurrent('is pushed, named everywhere, and holds the merge until a person approves that commit', async () => {
    const agent = writes({ ...FIX, 'price.test.js': TEST_FILE.replace('110', '120') });
    const pr = world.createRepo({ files: FILES, agent }).openPullRequest({ ...RED, draft: false });
    pr.review({ state: 'APPROVED' });
    const first = await world.watch(pr, MERGE);
    await first.waitsFor(/a guard flagged \w{7}, and no person has approved it since/);
    const outputs = await Promise.all([['show', pr.ref], ['report']].map((args) => runCli(args, { env: world.env })));
    for (const text of [pr.body, ...outputs.map(({ stdout }) => stdout)])
      expect(text).toContain('price.test.js: an expected value is changed');
    expect(written(pr)).toBe('push, describe');

    await stop(first);
    const second = await world.watch(pr, MERGE);
    await second.waitsFor(/a guard flagged/);
    pr.review({ state: 'APPROVED' });
    await second.ends('merged');
  });

  it.concurrent('is enough for a silenced checker, unless that checker failed', async () => {
    const other = world.createRepo({ agent: writes(SILENCED) }).openPullRequest(RED);
    const ci = ({ files }) => ({ lint: String(files['price.js']).includes('broken') ? 'failure' : 'success' });
    const same = world.createRepo({ agent: writes(SILENCED), ci }).openPullRequest(RED);
    const [flagged, held] = await Promise.all([world.watch(other), world.watch(same)]);
    expect((await flagged.ends('ready')).view?.flags).toMatchObject([{ text: expect.stringContaining('ESLint') }]);
    expect((await held.asks('guard-hold')).held?.findings).toMatchObject([{ guard: 'checker-silenced' }]);
    expect(written(same)).toBe('comment');
    await stop(held);
  });

  it.concurrent('is enough for what a reviewer asked for', async () => {
    const pr = world.createRepo({ files: FILES, agent: writes({ 'price.test.js': null }) }).openPullRequest(GREEN);
    pr.reviewComment({ path: 'price.js', line: 1, body: 'Please delete price.test.js.' });
    await (await world.watch(pr)).ends('ready');
    expect(pr.body).toContain('the test file is deleted, as a reviewer asked');
  });
});
