import { rmSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import type { Environment } from '../../core/api/endpoints.ts';
import type { TemporalAccess } from './access.ts';
import type { TemporalBinary } from './binary.ts';
import type { Connected } from './connect.ts';
import type { Announcement } from './guest.ts';
import type { Lock } from './lock.ts';
import { startServer, type Server } from './server.ts';
import { describeDatabase, writeManifest, type StateFolder } from './state-folder.ts';
import { backUpOnChange, refuseOtherSchema } from './version-change.ts';

interface Ownership {
  folder: StateFolder;
  lock: Lock;
  binary: TemporalBinary;
  env: Environment;
  onProgress?: (text: string) => void;
  preload?: () => Promise<unknown>;
}

const NAMESPACE = 'default';
const USUAL_PORTS = { port: 7233, uiPort: 8233 };

/** Runs the state folder's server. Takes charge of the lock, and releases it when the server is gone. */
export async function startAsOwner(ownership: Ownership): Promise<TemporalAccess> {
  const { lock } = ownership;
  const { server, connected } = await bringUp(ownership).catch((error: unknown) => {
    lock.release();
    throw error;
  });

  let closing = false;
  const released = server.exited.then(() => lock.release());
  const lost = new Promise<void>((resolve) => void released.then(() => closing || resolve()));
  async function close(): Promise<void> {
    closing = true;
    await connected.close();
    await server.stop();
    await released;
  }
  return { ...connected, uiUrl: server.uiUrl, role: 'owner', lost, close };
}

async function bringUp(ownership: Ownership): Promise<{ server: Server; connected: Connected }> {
  const { folder, lock, binary, env, onProgress, preload } = ownership;
  const manifest = describeDatabase(folder);
  refuseOtherSchema(folder, manifest, binary);
  if (!manifest) beginDatabase(folder);
  const backup = manifest && backUpOnChange(folder, manifest, binary);
  if (backup) onProgress?.(`Moving to Temporal server ${binary.server}. The database as it was is kept in ${backup}.`);

  const server = await startServer({
    binary: binary.path,
    env,
    database: folder.database,
    preferredPorts: manifest?.ports ? [USUAL_PORTS, manifest.ports] : [USUAL_PORTS],
    ui: true,
    logFile: folder.log,
    holdFd: lock.fd,
    // The client takes about as long to load as the server to start.
    onSpawn: () => void Promise.allSettled([import('./connect.ts'), import('./namespace.ts'), preload?.()]),
  });
  const { address, port, uiPort, uiUrl } = server;
  let connected: Connected | undefined;
  try {
    const { connect } = await import('./connect.ts');
    const { prepareNamespace } = await import('./namespace.ts');
    connected = await connect({ address }, NAMESPACE);
    const searchAttributes = await prepareNamespace(connected, manifest);
    const current = {
      ...manifest,
      temporal: binary.cli,
      server: binary.server,
      ports: { port, uiPort },
      searchAttributes,
    };
    if (!isDeepStrictEqual(manifest, current)) writeManifest(folder, current);
    const note: Announcement = { address, namespace: NAMESPACE, uiUrl, ownerPid: process.pid, serverPid: server.pid };
    lock.announce(JSON.stringify(note));
    return { server, connected };
  } catch (error) {
    await connected?.close();
    await server.stop();
    throw error;
  }
}

/** Temporal installs its schema only in a new file, so what an interrupted first start left must go. Nobody used it. */
function beginDatabase(folder: StateFolder): void {
  writeManifest(folder, { temporal: null });
  for (const suffix of ['', '-wal', '-shm', '-journal']) rmSync(folder.database + suffix, { force: true });
}
