import { chmodSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from '@jest/globals';
import { parseTarget, resolveRepository } from '../../cli/target/target.ts';
import { userFolders } from '../config/folders.ts';
import { findProgram } from '../support/machine.ts';

const SHOP = { host: 'github.com', owner: 'acme', name: 'shop' };
const ORIGIN = { 'remote.origin.url': 'git@github.com:acme/shop.git' };
const FORK = {
  'remote.origin.url': 'git@github.com:author/shop.git',
  'remote.upstream.url': 'https://github.com/acme/shop',
};
const nowhere = userFolders();
const withEnv = (place, extra) => ({ ...place, env: { ...place.env, ...extra } });

/** A repository on the branch `fix`, with these git settings. */
function checkout(settings) {
  const user = userFolders();
  user.git('init', '--template=', '--initial-branch=fix');
  for (const [name, value] of Object.entries(settings)) user.git('config', name, value);
  return user;
}

describe('an argument', () => {
  it.each([
    'acme/shop#42',
    ' https://github.com/acme/shop/pull/42\n',
    'https://github.com/acme/shop/pull/42/',
    'https://github.com/acme/shop/pull/42/files?w=1#diff-7',
    'https://github.com/acme/shop/pull/42#issuecomment-7',
    'https://github.com/acme/shop/pull/42.diff',
    'http://WWW.GitHub.com/acme/shop/issues/42',
    'github.com/acme/shop/pull/42',
  ])('needs no checkout when it is %j', async (argument) => {
    expect(await parseTarget(argument, nowhere)).toEqual({ ref: { ...SHOP, number: 42 } });
  });

  it.each(['42', '#42', ' 42 '])("is in the checkout's repository when it is %j", async (argument) => {
    expect(await parseTarget(argument, checkout(ORIGIN))).toEqual({ ref: { ...SHOP, number: 42 } });
  });

  it.each([
    '',
    '1e3',
    '-1',
    '4.2',
    '0x2a',
    'fix',
    'acme/shop',
    'acme/..#1',
    'a b/c#1',
    'https://github.com/acme/shop/pull/4x',
  ])('is refused when it is %j', (argument) =>
    expect(parseTarget(argument, nowhere)).rejects.toThrow(/is not a pull request or issue\. Give 42/),
  );

  it.each(['0', 'acme/shop#0', '2147483648'])('is out of range when it is %j', (argument) =>
    expect(parseTarget(argument, nowhere)).rejects.toThrow('from 1 to 2147483647'),
  );

  it.each(['acme/shop', 'acme/shop/', 'https://github.com/acme/shop/pull/1', 'git@github.com:acme/shop.git'])(
    'names a repository when it is %j',
    async (argument) => expect(await resolveRepository(argument, nowhere)).toEqual(SHOP),
  );

  it('is quoted without its credentials', () =>
    expect(resolveRepository('https://user:s3cret@github.com/acme', nowhere)).rejects.toThrow(
      '"https://github.com/acme" is not a repository',
    ));
});

describe('the host', () => {
  const link = 'https://git.example.com/acme/shop/pull/42';

  it.each([link, 'https://github.com@git.example.com/acme/shop/pull/42'])('never comes from the URL %s', (url) =>
    expect(parseTarget(url, nowhere)).rejects.toThrow('set GH_HOST=git.example.com'),
  );

  it('never comes from a remote', async () => {
    const place = checkout({ 'remote.origin.url': 'https://user:s3cret@git.example.com/acme/shop.git' });
    await expect(parseTarget('42', place)).rejects.toThrow(/^(?!.*s3cret).*set GH_HOST=git.example.com/);
    const proxied = withEnv(place, { GITHUB_API_URL: 'http://127.0.0.1:8123' });
    expect(await resolveRepository(undefined, proxied)).toEqual({ ...SHOP, host: '127.0.0.1:8123' });
  });

  it.each([
    [{ GH_HOST: 'git.example.com' }, 'git.example.com'],
    [{ GITHUB_API_URL: 'http://127.0.0.1:8123' }, '127.0.0.1:8123'],
  ])('comes from %j', async (env, host) => {
    expect(await parseTarget(link, withEnv(nowhere, env))).toEqual({ ref: { ...SHOP, host, number: 42 } });
  });

  it('does not take github.com for an alias of an Enterprise Server', () =>
    expect(parseTarget('42', withEnv(checkout(ORIGIN), { GH_HOST: 'git.example.com' }))).rejects.toThrow(
      'is on github.com',
    ));
});

describe('remotes', () => {
  it.each([
    { 'remote.origin.url': 'ssh://git@ssh.github.com:443/acme/shop.git' },
    { 'remote.origin.url': 'https://user:token@github.com:443/acme/shop.git/' },
    { 'remote.origin.url': 'https://github.com/prefix/acme/shop' },
    { 'remote.origin.url': 'git@github.com-work:acme/shop.git' },
    { 'remote.origin.url': 'work:acme/shop' },
    { 'remote.origin.url': 'a:shop', 'url.https://github.com/acme/.insteadOf': 'a:' },
    { 'remote.origin.url': 'https://github.com/acme/shop', 'url./srv/mirror/.insteadOf': 'https://github.com/acme/' },
    { 'remote.only.url': 'https://github.com/acme/shop' },
    FORK,
    { ...ORIGIN, 'remote.upstream.url': 'git@git.example.com:vendor/shop.git' },
    { ...ORIGIN, 'remote.upstream.url': 'git@github.com:vendor/shop.git', 'remote.origin.gh-resolved': 'base' },
  ])('finds the repository from %j', async (settings) => {
    expect(await resolveRepository(undefined, checkout(settings))).toEqual(SHOP);
  });

  it.each([
    ['is not in a git repository', () => nowhere],
    ['has no remote', () => checkout({})],
    ['does not name a GitHub repository', () => checkout({ 'remote.origin.url': '/srv/acme/shop.git' })],
    ['git was not found', () => withEnv(nowhere, { PATH: nowhere.cwd })],
  ])('says "%s"', (message, place) => expect(parseTarget(undefined, place())).rejects.toThrow(message));
});

describe('the current branch', () => {
  const tracks = (remote, ref) => ({ 'branch.fix.remote': remote, 'branch.fix.merge': `refs/${ref}` });

  it.each([
    ['tracks nothing', ORIGIN, 'acme', 'fix'],
    ['tracks another name', { ...ORIGIN, ...tracks('origin', 'heads/team/fix-2') }, 'acme', 'team/fix-2'],
    ['was started from main', { ...ORIGIN, ...tracks('origin', 'heads/main') }, 'acme', 'fix'],
    ['tracks a local branch', { ...ORIGIN, ...tracks('.', 'heads/other') }, 'acme', 'fix'],
    ['is in a fork', { ...FORK, ...tracks('origin', 'heads/fix') }, 'author', 'fix'],
    ["was started from upstream's main", { ...FORK, ...tracks('upstream', 'heads/main') }, 'author', 'fix'],
    [
      'is pushed elsewhere',
      { ...FORK, ...tracks('upstream', 'heads/v2'), 'remote.pushDefault': 'origin' },
      'author',
      'fix',
    ],
    [
      "tracks a contributor's main",
      { ...ORIGIN, ...tracks('git@github.com:guest/shop', 'heads/main') },
      'guest',
      'main',
    ],
  ])('is found when it %s', async (_case, settings, headOwner, name) => {
    expect(await parseTarget(undefined, checkout(settings))).toEqual({ repo: SHOP, branch: { name, headOwner } });
  });

  it('keeps its own name when it was pushed under it', async () => {
    const user = checkout({ ...ORIGIN, ...tracks('origin', 'heads/parent') });
    user.git('commit', '--allow-empty', '-m', 'Start');
    user.git('update-ref', 'refs/remotes/origin/fix', 'HEAD');
    expect(await parseTarget(undefined, user)).toMatchObject({ branch: { name: 'fix' } });
  });

  it('is the pull request whose head it tracks', async () => {
    const user = checkout({ ...ORIGIN, ...tracks('origin', 'pull/42/head') });
    expect(await parseTarget(undefined, user)).toEqual({ ref: { ...SHOP, number: 42 } });
  });

  it("is found in a worktree's subfolder with one git process", async () => {
    const user = checkout(ORIGIN);
    user.git('commit', '--allow-empty', '-m', 'Start');
    user.git('worktree', 'add', '-b', 'second', '../second');
    const spy = user.write('../bin/git', `#!/bin/sh\necho "$1" >> "$HOME/calls"\nexec '${findProgram('git')}' "$@"`);
    chmodSync(spy, 0o755);
    const place = { cwd: dirname(user.write('../second/src/a.ts', '')), env: { ...user.env, PATH: dirname(spy) } };
    expect(await parseTarget(undefined, place)).toEqual({ repo: SHOP, branch: { name: 'second', headOwner: 'acme' } });
    expect(readFileSync(join(user.env.HOME, 'calls'), 'utf8')).toBe('config\n');
  });

  it('is missing when HEAD is detached, where a number still works', async () => {
    const user = checkout(ORIGIN);
    user.git('commit', '--allow-empty', '-m', 'Start');
    user.git('switch', '--detach');
    await expect(parseTarget(undefined, user)).rejects.toThrow('HEAD is detached');
    expect(await parseTarget('42', user)).toEqual({ ref: { ...SHOP, number: 42 } });
  });
});
