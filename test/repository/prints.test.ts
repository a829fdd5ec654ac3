import { afterAll, beforeAll, expect, it } from '@jest/globals';
import { changedParts } from '../../core/repository/prints.ts';
import { createGitHub } from '../../github/client.ts';
import { readGlances } from '../../github/repository/sweep.ts';
import { startSimulator } from '../../simulator/index.ts';

let github: Awaited<ReturnType<typeof startSimulator>>;
let repos = 0;
beforeAll(async () => void (github = await startSimulator()));
afterAll(() => github.close());

function scene(token = github.token()) {
  const repo = github.createRepo(`acme/shop-${++repos}`, { files: { 'a.js': 'old\n' } });
  const pr = repo.openPullRequest({ files: { 'a.js': 'new\n' } });
  const thread = pr.reviewComment({ path: 'a.js', line: 1, body: 'Why?' });
  const ref = { host: 'github.com', owner: repo.owner, name: repo.name };
  const client = createGitHub({ env: { ...github.env(), GH_TOKEN: token }, writeSpacingMs: 0 }).for(ref);
  const read = (page: Parameters<typeof readGlances>[2]) => readGlances(client, ref, page);
  const print = async () => (await read({ numbers: [1], withDetails: true })).prints[1]!;
  return { repo, pr, thread, ref, client, read, print };
}

type Change = (at: ReturnType<typeof scene>) => unknown;
const nothing: Change = () => {};
const failing: Change = ({ pr }) => pr.startRun({ test: 'failure' });
const baseMoves: Change = ({ repo }) => repo.pushToBase({ files: { 'b.js': 'x\n' } });

const failsAgain: Change = async ({ client, pr, repo }) => {
  await client.rest('POST', `/repos/${repo.fullName}/actions/runs/${pr.runs()[0]!.id}/rerun-failed-jobs`, null);
  pr.setCheck('test', 'failure');
};

it.each<[string, string, Change, Change]>([
  ['a push', 'activity', nothing, ({ pr }) => pr.push({ files: { 'a.js': 'newer\n' } })],
  ['a label', 'activity', nothing, ({ pr }) => pr.label('bug')],
  ['a reply in a thread', 'activity', nothing, ({ thread }) => thread.reply('Because.')],
  ['a resolved thread', 'details', nothing, ({ thread }) => thread.resolve()],
  ['a status', 'checks', failing, ({ pr }) => pr.setStatus('deploy', 'pending')],
  ['a rerun that fails again', 'checks', failing, failsAgain],
  ['a run that fails to start', 'details', nothing, ({ pr }) => pr.startRun('startup_failure')],
  ['a conflict', 'merging', nothing, ({ repo }) => repo.pushToBase({ files: { 'a.js': 'other\n' } })],
  ['the base moving under a failure', 'merging', failing, baseMoves],
])('sees %s', async (_name, part, before, change) => {
  const at = scene();
  before(at);
  const known = await at.print();
  await change(at);
  expect(changedParts(known, await at.print())).toContain(part);
});

it('sees nothing in the base moving under a healthy one, while GitHub works out mergeability', async () => {
  const at = scene();
  const known = await at.print();
  baseMoves(at);
  expect(changedParts(known, await at.print())).toEqual([]);
  at.pr.pinMergeable('UNKNOWN');
  expect(changedParts(known, await at.print())).toEqual([]);
});

it('sees checks with a token that may not read them', async () => {
  const at = scene(github.createToken('shepherd', { fineGrained: true }));
  at.pr.setCheck('test', 'running');
  const known = await at.print();
  at.pr.setCheck('test', 'success');
  expect(changedParts(known, await at.print())).toContain('checks');
});

it('spends one point on each of the largest pages, and passes over a number that is no pull request', async () => {
  const { repo, read } = scene();
  await read({ cursor: null, size: 100, withDetails: false });
  await read({ cursor: null, size: 49, withDetails: true });
  const { prints } = await read({ numbers: Array.from({ length: 49 }, (_, index) => index + 1), withDetails: true });
  expect(Object.keys(prints)).toEqual(['1']);
  expect(repo.requests().map(({ points }) => points)).toEqual([1, 1, 1]);
});
