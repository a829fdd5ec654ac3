import { execFileSync } from 'node:child_process';
import { afterAll, beforeAll, expect, it } from '@jest/globals';
import { startSimulator } from '../../simulator/index.ts';
import { runCli } from '../support/cli.ts';
import { laptop } from '../support/laptop.ts';
import { cleanEnv, tempDir } from '../support/machine.ts';

let github;
let prs;

beforeAll(async () => {
  github = await startSimulator();
  const [shop, api, old] = ['shop', 'api', 'old'].map((name) =>
    github.createRepo(`acme/${name}`, { ci: () => ({ test: 'success' }) }),
  );
  const open = (repo, author) =>
    repo.openPullRequest({ author, draft: true, title: `By ${author}`, files: { a: 'a' } });
  prs = { shop: open(shop, 'shepherd'), api: open(api, 'shepherd'), theirs: open(shop, 'other') };
  open(shop, 'shepherd').close();
  open(old, 'shepherd');
  old.archive();
  shop.rename('store');
});
afterAll(() => github.close());

function checkout(remote) {
  const cwd = tempDir();
  execFileSync('git', ['init', '-q'], { cwd, env: cleanEnv() });
  if (remote) execFileSync('git', ['remote', 'add', 'origin', remote], { cwd, env: cleanEnv() });
  return cwd;
}
const mine = (args, { env = github.env(), cwd } = {}) =>
  runCli(['watch', '--mine', ...args], { env: cleanEnv(env), cwd });

it('takes those of the checkout, whose remote has a former name', async () => {
  const { stdout, stderr } = await mine(['--dry-run', '--format', 'json'], {
    cwd: checkout(`${github.url}/acme/shop`),
  });
  expect(JSON.parse(stdout)).toMatchObject({ pr: 'acme/store#1', action: 'mark_ready' });
  expect(stderr).toContain('Your open pull requests in acme/store:\n  acme/store#1  By shepherd\n');
});

it('lists and hands over all of them outside a checkout', async () => {
  const { code, stdout } = await laptop(github).run('watch', '--mine');
  expect(stdout).toMatch(/^Your open pull requests on \S+\n {2}acme\/store#1 .*\n {2}acme\/api#1 .*\n\S/);
  expect([code, prs.shop.isDraft, prs.api.isDraft, prs.theirs.isDraft]).toEqual([0, false, false, true]);
});

it('starts nothing when there are none', async () => {
  expect(await mine([], { env: github.env('idle') })).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('You have no open pull request'),
  });
});

it('refuses names, an App, and a checkout that has no remote', async () => {
  const runs = await Promise.all([
    mine(['7']),
    mine([], { env: github.createApp().env() }),
    mine([], { cwd: checkout() }),
  ]);
  expect(runs).toMatchObject(
    ['name none', 'your own login', 'has no remote'].map((text) => ({
      code: 1,
      stderr: expect.stringContaining(text),
    })),
  );
});
