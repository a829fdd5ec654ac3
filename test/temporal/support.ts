import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer, type AddressInfo, type Server } from 'node:net';
import { join } from 'node:path';
import { afterEach } from '@jest/globals';
import { openTemporal } from '../../worker/temporal/index.ts';
import { cleanEnv, tempDir } from '../support/machine.ts';
import { temporalBinary, THRIFTY_SERVER } from '../support/temporal.ts';

const cleanUps: (() => unknown)[] = [];
afterEach(async () => {
  for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
});

export function afterTest(cleanUp: () => unknown) {
  cleanUps.push(cleanUp);
}

export function stateEnv(root = tempDir()) {
  return {
    root,
    env: cleanEnv({ ...THRIFTY_SERVER, PR_SHEPHERD_STATE_DIR: root, TEMPORAL_CLI_PATH: temporalBinary() }),
  };
}

export async function open(env: Record<string, string>) {
  const access = await openTemporal({ env });
  afterTest(() => access.close());
  return access;
}

export function readJson(file: string) {
  return JSON.parse(readFileSync(file, 'utf8'));
}

export function announcement(root: string) {
  const name = readdirSync(join(root, 'lock')).find((file) => file.endsWith('.json'));
  return readJson(join(root, 'lock', name!));
}

export function script(folder: string, name: string, body: string) {
  const path = join(folder, name);
  writeFileSync(path, `#!/bin/sh\n${body}\n`, { mode: 0o755 });
  return path;
}

export const printVersion = (cli: string, server = cli === '1.9.1' ? '1.32.0' : '1.0.0') =>
  `echo "temporal version ${cli} (Server ${server}, UI 2.0.0)"`;

/** Listens on a free loopback port until the test ends. */
export async function listen(server: Server) {
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  afterTest(() => server.close());
  return (server.address() as AddressInfo).port;
}

/** Some other program: it holds a port, says nothing, and counts who calls. */
export async function bystander() {
  const seen = { port: 0, connections: 0 };
  seen.port = await listen(
    createServer((socket) => {
      seen.connections++;
      socket.on('error', () => {}).resume();
      afterTest(() => socket.destroy());
    }),
  );
  return seen;
}
