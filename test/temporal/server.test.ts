import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from '@jest/globals';
import { appendCapped } from '../../worker/capped-log.ts';
import { startServer } from '../../worker/temporal/index.ts';
import { freePort } from '../../worker/temporal/ports.ts';
import { tempDir } from '../support/machine.ts';
import { temporalBinary } from '../support/temporal.ts';
import { afterTest, bystander, open, script } from './support.ts';

async function start(options) {
  const server = await startServer({ binary: temporalBinary(), ...options });
  afterTest(() => server.stop());
  return server;
}

describe('startServer', () => {
  it('restarts on the same port and database under a connected client, with dynamic config', async () => {
    const database = join(tempDir(), 'temporal.db');
    const first = await start({ database });
    const { client } = await open({ TEMPORAL_ADDRESS: first.address });
    const handle = await client.workflow.start('any', { workflowId: 'a-long-name', taskQueue: 'none' });
    await first.stop();

    await start({ database, port: first.port, extraArgs: ['--dynamic-config-value=limit.maxIDLength=100'] });
    expect((await handle.describe()).status.name).toBe('RUNNING');
    const tooLong = client.workflow.start('any', { workflowId: 'x'.repeat(101), taskQueue: 'none' });
    await expect(tooLong).rejects.toMatchObject({
      cause: { details: expect.stringMatching(/101\/100|exceeds limit/) },
    });
    await client.workflow.start('any', { workflowId: 'x'.repeat(100), taskQueue: 'none' });
  });

  it('takes another port when it loses a race for the one it chose', async () => {
    const [taken, folder] = [await bystander(), tempDir()];
    const loser = `mkdir '${folder}/lost' 2>/dev/null && set -- "$@" --port=${taken.port}; exec '${temporalBinary()}' "$@"`;
    const server = await start({ binary: script(folder, 'temporal', loser) });
    expect((await open({ TEMPORAL_ADDRESS: server.address })).role).toBe('external');
    expect(taken.connections).toBe(0);
  });

  it('keeps to the preferred ports with a CLI that has no news feed to turn off', async () => {
    const refusal = `echo 'Error: unknown flag: --ui-disable-news-fetch' >&2; exit 1`;
    const older = `case "$*" in *--ui-disable-news-fetch*) ${refusal};; esac; exec '${temporalBinary()}' "$@"`;
    const ports = { port: await freePort(), uiPort: await freePort() };
    expect(
      await start({ binary: script(tempDir(), 'temporal', older), ui: true, preferredPorts: [ports] }),
    ).toMatchObject(ports);
  });

  it('fails when the port that it was given is taken', async () => {
    const { port } = await bystander();
    await expect(start({ port })).rejects.toThrow(/address already in use/);
  });
});

it('prefers ports in order, and passes over a taken one without calling it', async () => {
  const [taken, free] = [await bystander(), await freePort()];
  expect(await freePort([taken.port, free])).toBe(free);
  expect(await freePort([taken.port])).not.toBe(taken.port);
  expect(taken.connections).toBe(0);
});

it('keeps only the newest two files of the log', () => {
  const logs = join(tempDir(), 'logs');
  for (const letter of 'abcde') appendCapped(join(logs, 'temporal.log'), letter.repeat(5), 10);
  const files = readdirSync(logs).map((name) => readFileSync(join(logs, name), 'utf8'));
  expect(files).toEqual(['eeeee', 'cccccddddd']);
});
