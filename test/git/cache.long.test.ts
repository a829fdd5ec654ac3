import { spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { mkdirSync, readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { expect, it } from '@jest/globals';
import { tempDir } from '../support/machine.ts';
import { agent, MERGE, openPullRequest, shell } from './support.ts';

const edit = agent({ b: 'b\n' });
const packs = (cacheDir) => shell(cacheDir, 'find repositories -name "*.pack" | sort').split('\n');
const cachedBytes = (cacheDir) => Number(shell(cacheDir, 'find repositories -type f -exec cat {} + | wc -c'));

it('downloads no file from old history, and nothing twice', async () => {
  const pr = openPullRequest({ base: { old: randomBytes(300_000) } });
  pr.commit('main', { old: null });
  await pr.author('feature', 'git rebase -q origin/main');
  await pr.propose(edit);
  const first = packs(pr.cacheDir);
  await pr.propose(edit);
  expect(packs(pr.cacheDir)).toEqual(first);
  expect(cachedBytes(pr.cacheDir)).toBeLessThan(20_000);
});

it.each([
  [
    'its packs are cut short',
    'for file in */*.pack; do chmod u+w $file; head -c 40 $file > cut; cat cut > $file; done; rm cut',
  ],
  ['its indexes are garbage', 'for file in */*.idx; do chmod u+w $file; echo garbage > $file; done'],
  [
    'a pack has a damaged object',
    'for file in */*.pack; do chmod u+w $file; printf XXXXXXXX | dd of=$file bs=1 seek=20 conv=notrunc; done',
  ],
  ['its packs are gone', 'rm -f */*.pack'],
])('is rebuilt when %s', async (_, damage) => {
  const pr = openPullRequest();
  await pr.propose(edit);
  shell(join(pr.cacheDir, 'repositories'), damage);
  await pr.fix(edit);
  expect(pr.remote('diff --name-only HEAD^ HEAD')).toBe('b');
});

it('can be deleted while the agent works', async () => {
  const pr = openPullRequest();
  await pr.fix(agent(`rm -r ${pr.cacheDir}/repositories; echo b > b`));
  expect(pr.read('b')).toBe('b\n');
});

it('serves several jobs at once', async () => {
  const pr = openPullRequest();
  pr.commit('main', { c: 'c\n' });
  const results = await Promise.all(
    ['1', '2', '3', '4'].map((name) => pr.propose(agent({ [name]: '' }), { update: MERGE })),
  );
  expect(results.map(({ change }) => change.diff.match(/^diff.*/gm))).toEqual(
    ['1', '2', '3', '4'].map((name) => [`diff --git a/${name} b/${name}`]),
  );
});

it('evicts the repository that was used longest ago', async () => {
  const git = { cacheDir: tempDir(), maxCacheBytes: 250_000 };
  const open = () => openPullRequest({ base: { big: randomBytes(100_000) }, git });
  const [first, second, third] = [open(), open(), open()];
  await first.propose(null);
  const firstPacks = packs(git.cacheDir);
  for (const pr of [second, first, third]) await pr.propose(null);
  expect(readdirSync(join(git.cacheDir, 'repositories'))).toHaveLength(2);
  expect(packs(git.cacheDir)).toEqual(expect.arrayContaining(firstPacks));
  expect(cachedBytes(git.cacheDir)).toBeLessThan(250_000);
});

it('combines its packs when there are many', async () => {
  const pr = openPullRequest();
  for (let round = 0; round < 9; round++) {
    pr.commit('feature', { round: `${round}\n` });
    await pr.propose(null);
  }
  const combined = packs(pr.cacheDir);
  expect(combined).toHaveLength(3);
  await pr.propose(null);
  expect(packs(pr.cacheDir)).toEqual(combined);
});

it("removes a dead process's work folder, and leaves a live one's", async () => {
  const pr = openPullRequest();
  const work = join(pr.cacheDir, 'work');
  await pr.propose(async ({ workdir }) => {
    const live = basename(dirname(workdir));
    mkdirSync(join(work, live.replace(`-${process.pid}-`, `-${spawnSync('true').pid}-`), 'git/index.lock'), {
      recursive: true,
    });
    await pr.propose(null);
    expect(readdirSync(work)).toEqual([live]);
    return null;
  });
  expect.assertions(1);
});
