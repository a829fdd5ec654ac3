import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from '@jest/globals';
import { tempDir } from '../support/machine.ts';
import { useScenes } from './support.ts';

const scene = useScenes();
const RUNNING = { ci: () => ({ test: 'running' }) };
const modeOf = (path) => statSync(path).mode & 0o777;

describe('the read cache', () => {
  it.concurrent('answers again and says so, until it is turned off or runs out', async () => {
    const { repo, pr, json } = scene({ repo: RUNNING });
    await json('check', pr.ref);
    pr.setCheck('test', 'success');
    expect(await json('check', pr.ref)).toMatchObject({ code: 2, cacheAgeSeconds: expect.any(Number) });
    expect(repo.requests()).toHaveLength(1);
    expect(await json('check', '--cache-ttl=0.001', pr.ref)).toMatchObject({ code: 0, cacheAgeSeconds: null });
  });

  it.concurrent('never says READY', async () => {
    const { pr, json } = scene();
    expect((await json('check', pr.ref)).code).toBe(0);
    pr.setCheck('test', 'running');
    expect((await json('check', pr.ref)).code).toBe(2);
  });

  it.concurrent('is dropped by a local commit and by resolve', async () => {
    const { pr, json, thread, checkOut, git } = scene();
    const { id } = thread('Mend this.');
    checkOut();
    await json('check', '1');
    git('commit', '--allow-empty', '-m', 'Mend');
    expect(await json('check', '1')).toMatchObject({ code: 3, cacheAgeSeconds: null });
    await json('resolve', pr.ref, '--resolve-thread-ids', id);
    expect((await json('check', '1')).code).toBe(0);
  });
});

describe('the cache and the state', () => {
  it.concurrent('are private, and are rebuilt when corrupt', async () => {
    const parent = tempDir();
    const { pr, json, iterate, thread } = scene({ env: { PR_SHEPHERD_CACHE_DIR: parent } });
    thread('Mend this.');
    const both = async () => [(await iterate()).action, (await json('check', pr.ref)).cacheAgeSeconds];
    await both();
    const folder = join(parent, 'one-shot');
    const files = readdirSync(folder).map((name) => join(folder, name));
    expect([folder, ...files].map(modeOf)).toEqual([0o700, 0o600, 0o600, 0o600]);

    const [seen, snapshot, state] = files.toSorted();
    writeFileSync(seen, 'null');
    writeFileSync(snapshot, readFileSync(snapshot, 'utf8').slice(0, 99));
    writeFileSync(state, readFileSync(state, 'utf8').replace(/"attempts":\{.*?\}/, '"attempts":null'));
    expect((await json('check', pr.ref)).cacheAgeSeconds).toBeNull();
    expect(await both()).toEqual(['fix_code', null]);
    for (const file of files) expect(JSON.parse(readFileSync(file, 'utf8')).data).toBeTruthy();
    expect(readFileSync(state, 'utf8')).not.toContain('"attempts":null');
  });

  it.concurrent('lose no count when several runs overlap', async () => {
    const { pr, json, iterate, thread } = scene({ config: 'iterate.fixAttemptsPerThread: 2' });
    thread('Mend this.');
    const check = () => json('check', pr.ref);
    const results = await Promise.all([iterate(), check(), iterate(), check(), iterate()]);
    expect(results.map(({ action, status }) => String(action ?? status)).toSorted()).toEqual([
      ...['UNRESOLVED_COMMENTS', 'UNRESOLVED_COMMENTS', 'escalate', 'fix_code', 'fix_code'],
    ]);
  });

  it.concurrent('stop iterate with a mend when they cannot be written, and do not stop check', async () => {
    const { pr, env, home, run } = scene();
    env['PR_SHEPHERD_STATE_DIR'] = join(home, '.pr-shepherdrc.yml');
    expect((await run('check', pr.ref)).code).toBe(0);
    expect(await run('iterate', pr.ref)).toMatchObject({ code: 1, stderr: expect.stringContaining('CACHE_DIR') });
  });
});

describe('the debug log', () => {
  it.concurrent('is where log-file says, holds requests, results and errors, and no token', async () => {
    const { repo, pr, env, logFile, run, json } = scene();
    pr.comment(`It fails with ${env['GH_TOKEN']}, why?`);
    await run('check', pr.ref);
    await run('check', `${repo.fullName}#99`);
    expect(await json('log-file')).toEqual({ code: 0, path: logFile });
    const log = readFileSync(logFile, 'utf8');
    expect(log).toMatch(/pr-shepherd check [^]*query Snapshot: 200[^]*It fails with \[redacted\][^]*#99 was not found/);
    expect(log).not.toContain(env['GH_TOKEN']);
    expect(modeOf(logFile)).toBe(0o600);
  });

  it.concurrent('caps each entry and the whole file', async () => {
    const { pr, logFile, run } = scene({ env: { PR_SHEPHERD_LOG_MAX_BODY: '20' } });
    mkdirSync(dirname(logFile), { recursive: true });
    writeFileSync(logFile, 'old\n'.repeat(1_310_720));
    await run('monitor', pr.ref);
    expect(readFileSync(logFile, 'utf8')).toMatch(/^.*monitor.*\n.*result\n.{19}…\n$/);
    expect(existsSync(`${logFile}.1`)).toBe(true);
  });

  it.concurrent.each([{ PR_SHEPHERD_LOG_DISABLED: '1' }, { CI: 'true' }])('is off with %j', async (env) => {
    const { pr, logFile, run } = scene({ env });
    expect([(await run('monitor', pr.ref)).code, existsSync(logFile)]).toEqual([0, false]);
  });
});
