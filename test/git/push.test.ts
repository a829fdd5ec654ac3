import { chmodSync, readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { describe, expect, it } from '@jest/globals';
import { findProgram, tempDir } from '../support/machine.ts';
import { until } from '../support/wait.ts';
import { agent, github, openPullRequest, REBASE, TOKEN, writeFiles } from './support.ts';

async function proposed(options = {}) {
  const pr = openPullRequest(options);
  return { pr, branch: pr.branch(), change: (await pr.propose(agent({ b: 'b\n' }))).change };
}

/** A worker whose git first runs `script`. */
function workerWith(pr, script: string) {
  const bin = tempDir();
  writeFiles(bin, { git: `#!/bin/sh\n${script}\nexec ${findProgram('git')} "$@"\n` });
  chmodSync(join(bin, 'git'), 0o755);
  return pr.worker({ env: { PATH: `${bin}:/usr/bin:/bin`, GH_TOKEN: TOKEN } });
}

async function withServer(handler, test) {
  const server = createServer(handler).listen(0, '127.0.0.1');
  await until('it listens', () => server.listening);
  try {
    await test(`http://127.0.0.1:${server.address().port}`);
  } finally {
    server.close().closeAllConnections();
  }
}

describe('a push', () => {
  it('counts as done when the remote is at or beyond it', async () => {
    const { pr, branch, change } = await proposed();
    const pushed = { outcome: 'pushed', sha: change.toSha };
    expect([await pr.push(change, branch), await pr.push(change, branch)]).toEqual([pushed, pushed]);
    const later = pr.commit('feature', { c: 'c\n' });
    expect(await pr.push(change, branch)).toEqual(pushed);
    expect(pr.head()).toBe(later);
  });

  it('is not sent twice when its answer was lost', async () => {
    const { pr, branch, change } = await proposed();
    pr.origin.faults.next('502', { operation: 'push', afterEffect: true });
    await expect(pr.push(change, branch)).rejects.toThrow(/502/);
    expect(await pr.push(change, branch)).toEqual({ outcome: 'pushed', sha: change.toSha });
    expect(pr.pushes()).toHaveLength(1);
  });

  it('takes a rate limit for a passing failure, and not for a refusal', async () => {
    const { pr, branch, change } = await proposed();
    pr.origin.faults.next('secondary-limit', { operation: 'git-receive-pack' });
    await expect(pr.push(change, branch)).rejects.toThrow(/403/);
    expect(await pr.push(change, branch)).toEqual({ outcome: 'pushed', sha: change.toSha });
  });

  describe.each([
    ['moves', (pr) => pr.commit('feature', { c: 'c\n' })],
    ['is deleted', (pr) => pr.origin.deleteBranch('feature')],
  ])('to a branch that %s', (_, interfere) => {
    it.each([
      ['after the fetch', { operation: 'advertise', skip: 1 }],
      ['during the push', { operation: 'push' }],
    ])('%s writes nothing', async (_, moment) => {
      const { pr, branch, change } = await proposed();
      pr.origin.faults.before(() => interfere(pr), moment);
      const push = () => pr.worker().pushChange(branch, change, pr.signal);
      expect([await push(), await push()]).toEqual([{ outcome: 'stale' }, { outcome: 'stale' }]);
      expect(pr.pushes()).toEqual([]);
    });
  });

  it("is refused, with the server's reason, for protection, a missing scope or a missing permission", async () => {
    const pr = openPullRequest({ name: 'fix-timeout' });
    pr.commit('main', { c: 'c\n' });
    const refused = (reason) => ({ outcome: 'refused', reason: expect.stringMatching(reason) });
    pr.origin.configure({ protectedBranches: ['fix-timeout'] });
    expect(await pr.update(REBASE)).toEqual(refused(/protected/i));

    pr.origin.configure({ protectedBranches: [] });
    const { change } = await pr.propose(agent({ '.github/workflows/ci.yml': 'a\n' }));
    const token = github.createToken('shepherd', { scopes: ['repo'] });
    expect(await pr.push(change, pr.branch({ token }))).toEqual(refused(/workflow/));

    pr.origin.grant('shepherd', 'read');
    expect(await pr.update(REBASE)).toEqual(refused(/Permission to .* denied/));
    expect(pr.pushes()).toEqual([]);
  });

  it('is stale when the fork was deleted', async () => {
    const { pr, branch, change } = await proposed({ fork: true });
    pr.origin.delete();
    expect(await pr.push(change, branch)).toEqual({ outcome: 'stale' });
  });

  it.each(['--force/-x', 'é/日本語\'"$(x)";&@#', '@', 'refs/heads/x', 'tagged'])(
    'reaches a branch called %s, and no other ref',
    async (name) => {
      const pr = openPullRequest({ name });
      pr.remote('tag tagged refs/heads/main');
      pr.commit('main', { c: 'c\n' }, 'Base');
      const others = () => pr.remote('for-each-ref refs/heads/main refs/tags');
      const before = others();
      await pr.update(REBASE);
      expect([pr.subjects(), others()]).toEqual([['Base', 'Feature'], before]);
    },
  );
});

describe('the token', () => {
  it('is in the environment of fetches alone, and a plain fix takes few processes', async () => {
    const pr = openPullRequest();
    const log = join(tempDir(), 'log');
    const encoded = Buffer.from(`x-access-token:${TOKEN}`).toString('base64');
    const worker = workerWith(pr, `echo "$* $(env | grep -c -e ${TOKEN} -e ${encoded})" >> ${log}`);
    const edit = agent(`if grep -r -e ${TOKEN} -e ${encoded} ${pr.cacheDir}; then exit 1; fi; echo b > b`);
    expect((await worker.proposeFix(pr.request(), edit, pr.signal)).change).not.toBeNull();

    const commands = readFileSync(log, 'utf8').trim().split('\n');
    expect(commands.filter((line) => !line.endsWith(' 0')).map((line) => line.split(' ')[0])).toEqual([
      'fetch',
      'fetch',
    ]);
    expect(commands.filter((line) => line.includes(TOKEN) || line.includes(encoded))).toEqual([]);
    expect(commands.length).toBeLessThanOrEqual(12);
  });

  it('throws when it has expired, and keeps the cache', async () => {
    const { pr, change } = await proposed();
    await expect(pr.worker().pushChange(pr.branch({ token: 'expired' }), change, pr.signal)).rejects.toThrow(
      /refused the token/,
    );
    expect(readdirSync(join(pr.cacheDir, 'repositories'))).toHaveLength(1);
  });

  it('follows no redirect and stays out of errors', async () => {
    const pr = openPullRequest();
    const at = (url) => pr.update(REBASE, pr.branch({ baseUrl: url, headUrl: url }));
    pr.origin.faults.next({
      status: 301,
      body: '',
      headers: { location: `${pr.origin.url}.git/info/refs?service=git-upload-pack` },
    });
    await expect(pr.update(REBASE)).rejects.toThrow(/301/);
    pr.origin.faults.next({ status: 503, body: `Bad ${TOKEN}`, headers: { 'content-type': 'text/plain' } });
    await expect(pr.update(REBASE)).rejects.toThrow(/Bad \[redacted].*503/);
    for (const url of [`file://${tempDir()}`, pr.origin.cloneUrl()])
      await expect(at(url)).rejects.toThrow(/must be https or http/);
  });
});

describe('a server that never answers', () => {
  it('is given up on, and reached through the configured proxy', async () => {
    const pr = openPullRequest();
    const asked = [];
    await withServer(
      (request) => asked.push(request.url),
      async (proxy) => {
        const worker = pr.worker({ env: { ...pr.env, http_proxy: proxy, GIT_HTTP_LOW_SPEED_TIME: '1' } });
        await expect(worker.updateBranch(pr.branch(), REBASE, pr.signal)).rejects.toThrow(/too slow/);
      },
    );
    expect(asked).toEqual([expect.stringContaining(pr.origin.url)]);
  });

  it("loses git's connection when the job is aborted", async () => {
    const pr = openPullRequest();
    const controller = new AbortController();
    let socket;
    await withServer(
      (request) => {
        socket = request.socket;
        controller.abort(new Error('Stopped'));
      },
      async (url) => {
        await expect(
          pr.worker().updateBranch(pr.branch({ baseUrl: url, headUrl: url }), REBASE, controller.signal),
        ).rejects.toThrow('Stopped');
        await until('the connection closes', () => socket.destroyed);
      },
    );
  });
});
