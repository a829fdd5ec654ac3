// SAVED_PREVIEW=test/fixtures/previews/simulated.json keeps the file that replay.test.ts reads.
import { copyFileSync, existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from '@jest/globals';
import { replayPreview } from '../../cli/preview/saved.ts';
import { startSimulator } from '../../simulator/index.ts';
import { runCli } from '../support/cli.ts';
import { cleanEnv } from '../support/machine.ts';

let github;
beforeAll(async () => {
  github = await startSimulator();
});
afterAll(() => github.close());

const TOKEN = `ghp_${'a1B2'.repeat(9)}`;
const JOBS = {
  broken: { conclusion: 'failure', log: `Error: PRIVATE-LOG ${TOKEN}\n##[error]Process completed with exit code 1.` },
  lost: { conclusion: 'failure', log: '##[error]The runner has received a shutdown signal. PRIVATE-LOG' },
  slow: 'running',
};
const ci = ({ files }) => ({ test: JOBS[files['state']] ?? 'success' });

async function preview(site, args, config = {}) {
  const env = cleanEnv(site.env());
  writeFileSync(join(env.HOME, '.pr-shepherdrc.yml'), JSON.stringify(config));
  const result = await runCli(['preview', ...args], { env });
  const json = () => JSON.parse(result.stdout);
  return { ...result, home: env.HOME, json, actions: () => json().pullRequests.map(({ action }) => action) };
}

function repoWith(site, name, amount) {
  const repo = site.createRepo(name, { ci });
  for (let made = 0; made < amount; made++) repo.openPullRequest({ draft: true, files: { state: `fine ${made}` } });
  return repo;
}

it.concurrent.each([
  ['agent', { kind: 'command', command: ['/no/such/agent', 'PRIVATE-ARGUMENT'] }],
  ['none', {}],
])('gives each next step past the timers, writes nothing, and saves what replays: %s', async (name, agent) => {
  const repo = github.createRepo(`acme/shop-${name}`, { ci });
  const open = (state, more = {}) => repo.openPullRequest({ files: { state }, body: 'PRIVATE-BODY', ...more });
  open('broken', { title: `Use ${TOKEN} \x1b[2J` });
  open('lost');
  open('slow');
  open('fine', { draft: true });
  const reviewed = open('fine');
  reviewed.reviewComment({ path: 'state', line: 1, body: 'Rename PRIVATE-THREAD, please.' });
  reviewed.review({ state: 'CHANGES_REQUESTED', body: 'Split up PRIVATE-REVIEW.' });
  open('fine').reviewComment({ path: 'state', line: 1, body: '```suggestion\nPRIVATE-SUGGESTION\n```' });
  open('broken', { body: 'PRIVATE-BODY\n\n<!-- pr-shepherd:disabled -->' });
  open('fine').comment('Please document PRIVATE-COMMENT.');
  open('fine');
  open('broken').close();

  const config = { agent, notify: { url: 'http://127.0.0.1:9/PRIVATE-HOOK' } };
  const run = await preview(github, [repo.fullName, '--format', 'json', '--save', 'saved.json'], config);
  const expected = 'fix_code rerun_ci wait mark_ready fix_code fix_code cancel fix_code wait'.split(' ');
  expect(run.actions()).toEqual(expected);
  expect(run.code).toBe(0);
  expect(run.json()).toMatchObject({ repository: repo.fullName, pullRequests: { 0: { pr: `${repo.fullName}#1` } } });
  expect(run.json().pullRequests[0].reason.includes('No agent is configured')).toBe(name === 'none');
  expect(run.stderr).toContain('Read 9 of 9 pull requests.');
  expect(repo.requests({ isWrite: true })).toEqual([]);
  expect(existsSync(join(run.home, '.local'))).toBe(false);

  const file = join(run.home, 'saved.json');
  const text = readFileSync(file, 'utf8');
  expect(text).not.toMatch(/PRIVATE-|ghp_/);
  expect(statSync(file).mode & 0o777).toBe(0o600);
  const saved = JSON.parse(text);
  expect(replayPreview(saved).map(({ action }) => action)).toEqual(expected);
  if (process.env['SAVED_PREVIEW'] && name === 'agent') copyFileSync(file, process.env['SAVED_PREVIEW']);
});

it.concurrent('reads the others when one cannot be read, and keeps a title text', async () => {
  const repo = repoWith(github, 'acme/one-bad', 2);
  repo.openPullRequest({ title: 'Clear \x1b[2J\nthe screen', files: { state: 'broken' } });
  repo.faults.next('not-found', { operation: 'repository', skip: 1, kind: 'graphql', field: 'pullRequest' });
  const { code, stdout, stderr } = await preview(github, [repo.fullName]);
  expect(stdout.match(/^acme\/one-bad#\d +error /gm)).toHaveLength(1);
  expect(stdout).toContain('Clear [2J the screen');
  expect(stdout).toMatch(/3 open pull requests: .*1 error.*Nothing was written/);
  expect(stderr).toContain('1 pull request could not be read');
  expect(code).toBe(0);
});

it.concurrent('waits out a secondary limit', async () => {
  const site = await startSimulator();
  const repo = repoWith(site, 'acme/busy', 6);
  repo.faults.next('secondary-limit', { kind: 'graphql', operation: 'repository', skip: 1, retryAfterSeconds: 1 });
  const run = await preview(site, [repo.fullName, '--format', 'json']).finally(() => site.close());
  expect(run.actions()).toEqual(Array(6).fill('mark_ready'));
  expect(run.stderr).toContain("for GitHub's rate limit");
});

it.concurrent('stops short of the hourly quota, and says which it did not read', async () => {
  const site = await startSimulator({ limits: { points: 40 } });
  const repo = repoWith(site, 'acme/large', 40);
  const run = await preview(site, [repo.fullName, '--format', 'json']).finally(() => site.close());
  expect(run.actions()).toMatchObject({ 0: 'mark_ready', 39: 'error' });
  expect(site.requests({ kind: 'graphql' }).reduce((sum, { points }) => sum + points, 0)).toBeLessThanOrEqual(36);
  expect(run.stderr).toContain('last tenth of the API quota');
  expect(run.code).toBe(1);
});

it.concurrent.each([
  [['acme/nowhere'], 'The repository acme/nowhere was not found'],
  [['acme/nowhere', '--save', 'no/such.json'], 'its folder does not exist'],
  [[], 'is not in a git repository'],
])('refuses %j', async (args, message) => {
  expect(await preview(github, args)).toMatchObject({ code: 1, stdout: '', stderr: expect.stringContaining(message) });
});
