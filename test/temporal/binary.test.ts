import { execFileSync } from 'node:child_process';
import { appendFileSync, mkdirSync, readdirSync, readFileSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { dirname, join } from 'node:path';
import { describe, expect, it } from '@jest/globals';
import { cacheDir } from '../../config/environment.ts';
import { findTemporalBinary } from '../../worker/temporal/index.ts';
import { tempDir } from '../support/machine.ts';
import { listen, printVersion, script } from './support.ts';

/** A machine with nothing on its PATH, and a download site that serves `version`, or 404. `faults` go by request. */
async function machine(version?: string, faults: Record<number, number | 'cut'> = {}) {
  const [bin, packed] = [tempDir(), tempDir()];
  script(packed, 'temporal', printVersion(version ?? ''));
  const archive = execFileSync('tar', ['-czf', '-', 'temporal'], { cwd: packed });
  const requests: string[] = [];
  const port = await listen(
    createServer((request, response) => {
      requests.push(request.url!);
      response.setHeader('connection', 'close');
      const fault = faults[requests.length];
      if (fault === 'cut') response.writeHead(200, { 'content-length': 1000 }).write('half', () => response.destroy());
      else if (fault) response.writeHead(fault).end();
      else if (!version) response.writeHead(404).end();
      else if (request.url === '/cli.tar.gz') response.end(archive);
      else response.end(JSON.stringify({ archiveUrl: `${downloadSite}/cli.tar.gz`, fileToExtract: 'temporal' }));
    }),
  );
  const downloadSite = `http://127.0.0.1:${port}`;
  const env = { HOME: tempDir(), PATH: bin };
  const progress: string[] = [];
  return {
    bin,
    requests,
    progress,
    cached: join(cacheDir(env), 'temporal/1.9.1/temporal'),
    find: (extra = {}) =>
      findTemporalBinary({
        env: { ...env, ...extra },
        downloadSite,
        onProgress: (text) => progress.push(text),
      }),
  };
}

/** Stands in for a conda installer, whose fifth argument is the prefix. */
function installer(bin: string, name: string, server = '1.31.0') {
  const built = script(tempDir(), 'temporal', printVersion('0.0.0-DEV', server));
  const record = `echo "$* $CONDA_SSL_VERIFY [$GH_TOKEN]" >'${bin}/call'`;
  script(bin, name, `${record}; /bin/mkdir -p "$5/bin"; /bin/ln -s '${built}' "$5/bin/temporal"`);
  return built;
}

describe('finding the Temporal CLI', () => {
  it('takes TEMPORAL_CLI_PATH at any version, then the cache, then PATH', async () => {
    const { bin, cached, find, requests } = await machine();
    const onPath = script(bin, 'temporal', printVersion('1.9.1'));
    expect(await find()).toEqual({ path: onPath, cli: '1.9.1', server: '1.32.0' });

    mkdirSync(dirname(cached), { recursive: true });
    writeFileSync(cached, '');
    expect((await find()).path).toBe(cached);

    const chosen = script(tempDir(), 'temporal', printVersion('1.4.0'));
    expect(await find({ TEMPORAL_CLI_PATH: chosen })).toEqual({ path: chosen, cli: '1.4.0', server: '1.0.0' });
    expect(requests).toEqual([]);
  });

  it('does not fall back from a wrong TEMPORAL_CLI_PATH', async () => {
    const { bin, find } = await machine('1.9.1');
    await expect(find({ TEMPORAL_CLI_PATH: join(bin, 'absent') })).rejects.toThrow(/there is no such file/);
    await expect(find({ TEMPORAL_CLI_PATH: bin })).rejects.toThrow(/not an executable file/);
    await expect(find({ TEMPORAL_CLI_PATH: script(bin, 'other', 'echo hi') })).rejects.toThrow(/not the Temporal CLI/);
  });

  it('asks a binary for its version once, and again when it has changed', async () => {
    const { bin, find } = await machine();
    const padding = '#'.repeat(2 ** 20);
    const path = script(bin, 'temporal', `printf x >>'${bin}/runs'; ${printVersion('1.9.1')}; exit\n${padding}`);
    await find();
    await find();
    expect(readFileSync(join(bin, 'runs'), 'utf8')).toBe('x');
    appendFileSync(path, '#');
    await find();
    expect(readFileSync(join(bin, 'runs'), 'utf8')).toBe('xx');
  });

  it('downloads it when PATH has another version, safely when several do so at once', async () => {
    const { bin, cached, find, requests, progress } = await machine('1.9.1');
    script(bin, 'temporal', printVersion('1.4.0'));
    const found = await Promise.all([find(), find(), find()]);
    expect(found.map(({ path }) => path)).toEqual([cached, cached, cached]);
    expect(execFileSync(cached, { encoding: 'utf8' })).toContain('1.9.1');
    expect(readdirSync(dirname(cached))).toEqual(['temporal']);
    expect(requests[0]).toMatch(/^\/cli\/v1\.9\.1\?platform=(linux|darwin)&arch=(amd64|arm64)&format=tar\.gz$/);
    expect(progress).toEqual(expect.arrayContaining([expect.stringMatching(/^Fetching Temporal/), 'Downloaded 100%']));
  });

  it('clears away what an interrupted fetch left, but not a fetch that may still run', async () => {
    const { cached, find } = await machine('1.9.1');
    for (const age of ['old', 'new']) mkdirSync(`${cached}-fetch-${age}`, { recursive: true });
    utimesSync(`${cached}-fetch-old`, 0, 0);
    await find();
    expect(readdirSync(dirname(cached))).toEqual(['temporal', 'temporal-fetch-new']);
  });

  it("knows a binary on PATH by its server's version", async () => {
    const { bin, find } = await machine();
    const path = script(bin, 'temporal', printVersion('0.0.0-DEV', '1.31.0'));
    expect(await find()).toEqual({ path, cli: '0.0.0-DEV', server: '1.31.0' });
    script(bin, 'temporal', printVersion('0.0.0-DEV', '1.40.0'));
    await expect(find()).rejects.toThrow(/Could not get/);
  });

  it('asks again after a passing fault of either request, and leaves conda alone', async () => {
    const { bin, cached, find, requests } = await machine('1.9.1', { 1: 503, 2: 429, 4: 'cut' });
    installer(bin, 'micromamba');
    expect((await find()).path).toBe(cached);
    expect(requests).toHaveLength(5);
    expect(readdirSync(bin)).toEqual(['micromamba']);
  });

  it('gives the download four tries', async () => {
    const { find, requests } = await machine('1.9.1', { 1: 503, 2: 503, 3: 503, 4: 502 });
    await expect(find()).rejects.toThrow(/HTTP 502\n/);
    expect(requests).toHaveLength(4);
  });

  it.each(['micromamba', 'mamba', 'conda'])('falls back on %s, with its settings and no token', async (name) => {
    const { bin, find, requests } = await machine();
    const built = installer(bin, name);
    const found = await find({ CONDA_SSL_VERIFY: 'ca.pem', GH_TOKEN: 'secret' });
    expect(readFileSync(join(bin, 'call'), 'utf8')).toMatch(
      /^create .* --override-channels --channel conda-forge temporalio-cli=1\.7\.0 ca\.pem \[\]/,
    );
    rmSync(built);
    expect(execFileSync(found.path, { encoding: 'utf8' })).toContain(`Server ${found.server}`);
    expect(readdirSync(dirname(found.path))).toEqual(['temporal']);
    expect(await find()).toEqual(found);
    expect(requests).toHaveLength(1);
  });

  it('tries each installer, and says how each failed', async () => {
    const { bin, find } = await machine();
    script(bin, 'micromamba', 'echo "nothing provides it" >&2; exit 1');
    script(bin, 'conda', 'echo "no network" >&2; exit 1');
    await expect(find()).rejects.toThrow(/HTTP 404\n.*micromamba: nothing provides it; conda: no network\n/);
    installer(bin, 'mamba');
    expect((await find()).server).toBe('1.31.0');
  });

  it('caches no other server than it asked for, from either source', async () => {
    const { bin, cached, find } = await machine('2.0.0');
    installer(bin, 'conda', '1.40.0');
    await expect(find()).rejects.toThrow(/gave server 1\.0\.0, not 1\.32\.0\n.*gave server 1\.40\.0, not 1\.31\.0/);
    expect(readdirSync(join(cached, '../..'), { recursive: true })).toEqual(['1.9.1', 'conda-forge-1.7.0']);
  });
});
