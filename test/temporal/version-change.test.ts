import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from '@jest/globals';
import Database from 'libsql';
import { openTemporal } from '../../worker/temporal/index.ts';
import { tempDir } from '../support/machine.ts';
import { temporalBinary } from '../support/temporal.ts';
import { open, printVersion, readJson, script, stateEnv } from './support.ts';

/** Says that it has these versions, and then does `body`. */
const claiming = (cli: string, server: string, body = `exec '${temporalBinary()}' "$@"`) => ({
  TEMPORAL_CLI_PATH: script(
    tempDir(),
    'temporal',
    `[ "$1" = --version ] && ${printVersion(cli, server)} && exit\n${body}`,
  ),
});

function folderOf(manifest: object) {
  const { root, env } = stateEnv();
  writeFileSync(join(root, 'state.json'), JSON.stringify({ format: 1, ...manifest }));
  writeFileSync(join(root, 'temporal.db'), 'precious');
  return { root, env };
}

function schemaOf(file: string) {
  const database = new Database(file);
  const rows = database.prepare('select sql from sqlite_master where sql is not null order by name').raw().all();
  database.close();
  return createHash('sha256').update(rows.join('\n')).digest('hex').slice(0, 16);
}

it('opens a folder under the other tested server, and leaves a copy that opens too', async () => {
  const { root, env } = stateEnv();
  const official = claiming('1.9.1', '1.32.0');
  const first = await open({ ...env, ...official });
  await first.client.workflow.start('any', { workflowId: 'kept', taskQueue: 'none' });
  await first.close();

  const progress: string[] = [];
  const onProgress = (text: string) => progress.push(text);
  const second = await openTemporal({ env: { ...env, ...claiming('0.0.0-DEV', '1.31.0') }, onProgress });
  await second.client.workflow.getHandle('kept').terminate();
  await second.close();
  const [backup] = readdirSync(join(root, 'backups')).map((name) => join(root, 'backups', name));
  expect(progress).toEqual([expect.stringContaining(backup)]);
  expect(readJson(join(root, 'state.json'))).toMatchObject({ temporal: '0.0.0-DEV', server: '1.31.0' });

  const restored = await open({ ...stateEnv(backup).env, ...official });
  expect((await restored.client.workflow.getHandle('kept').describe()).status.name).toBe('RUNNING');
  // Run this with TEMPORAL_CLI_PATH before a server joins TESTED_SERVERS: all of them must make the same tables.
  expect(schemaOf(join(root, 'temporal.db'))).toBe('f703a9ef5dbc3906');
});

it.each([
  [{ temporal: '1.9.1' }, '1.9.1', '1.32.0', 0],
  [{ temporal: '1.9.1' }, '0.0.0-DEV', '1.31.0', 1],
  [{ temporal: '1.4.0' }, '1.4.0', '1.28.0', 0],
  [{ temporal: '0.0.0-DEV' }, '0.0.0-DEV', '1.31.0', 1],
  [{ temporal: '0.0.0-DEV', server: '1.31.0' }, '1.9.1', '1.32.0', 1],
  [{ temporal: '2.0.0', server: '1.40.0' }, '0.0.0-DEV', '1.40.0', 0],
])(
  'gives %j to CLI %s with server %s after %i copies, however often it fails',
  async (manifest, cli, server, copies) => {
    const { root, env } = folderOf(manifest);
    const failing = { ...env, ...claiming(cli, server, 'exit 1') };
    await expect(openTemporal({ env: failing })).rejects.toThrow(/did not start/);
    await expect(openTemporal({ env: failing })).rejects.toThrow(/did not start/);
    const databases = readdirSync(root, { recursive: true, encoding: 'utf8' }).filter((path) => path.endsWith('.db'));
    expect(databases.map((path) => readFileSync(join(root, path), 'utf8'))).toEqual(Array(copies + 1).fill('precious'));
  },
);

it.each([
  [{ temporal: '1.9.1' }, '2.0.0', '1.40.0'],
  [{ temporal: '0.0.0-DEV' }, '1.9.1', '1.32.0'],
  [{ temporal: '0.0.0-DEV', server: '1.31.0' }, '0.0.0-DEV', '1.40.0'],
])('keeps %j from CLI %s with server %s', async (manifest, cli, server) => {
  const { root, env } = folderOf(manifest);
  await expect(openTemporal({ env: { ...env, ...claiming(cli, server) } })).rejects.toThrow(/not known to share/);
  expect(readdirSync(root)).toEqual(['state.json', 'temporal.db']);
});

it('starts no other server when the database cannot be copied', async () => {
  const { root, env } = folderOf({ temporal: '1.9.1' });
  writeFileSync(join(root, 'backups'), 'in the way');
  const opening = openTemporal({ env: { ...env, ...claiming('0.0.0-DEV', '1.31.0') } });
  await expect(opening).rejects.toThrow(/could not be copied aside/);
  expect(readJson(join(root, 'state.json'))).toEqual({ format: 1, temporal: '1.9.1' });
});
