import { setTimeout as pause } from 'node:timers/promises';
import type { Environment } from '../../core/api/endpoints.ts';
import { messageOf } from '../../core/basics/errors.ts';
import type { TemporalAccess } from './access.ts';
import { findTemporalBinary } from './binary.ts';
import { asksForProfile, isExternal } from './choice.ts';
import { joinAsGuest } from './guest.ts';
import { findHolder, tryLock, type Holder } from './lock.ts';
import { startAsOwner } from './owner.ts';
import { START_TIMEOUT_MS } from './server.ts';
import { createPrivately, describeDatabase, stateFolder } from './state-folder.ts';
import { refuseOtherSchema } from './version-change.ts';

interface OpenOptions {
  env: Environment;
  onProgress?: (text: string) => void;
  /** Loads what an owner will need, while its server starts. A failure is left for the real use to meet. */
  preload?: () => Promise<unknown>;
}

const POLL_MS = 10;
// A server whose owner was just killed is announced, yet silent, until its watchdog has run.
const SILENCE_MS = 3000;

/**
 * Reaches Temporal: the one that `TEMPORAL_ADDRESS` or a profile names, else the one that runs in the state folder.
 * When none runs there it starts one, or gives null in the mode `existing`.
 */
export function openTemporal(options: OpenOptions & { mode?: 'start' }): Promise<TemporalAccess>;
export function openTemporal(options: OpenOptions & { mode: 'start' | 'existing' }): Promise<TemporalAccess | null>;
export async function openTemporal(
  options: OpenOptions & { mode?: 'start' | 'existing' },
): Promise<TemporalAccess | null> {
  const { env, mode = 'start' } = options;
  if (isExternal(env)) return (await import('./external.ts')).openExternal(env);
  if (process.platform === 'win32') {
    throw new Error('The embedded Temporal needs Linux or macOS. Use WSL, or set TEMPORAL_ADDRESS.');
  }

  const folder = stateFolder(env);
  if (asksForProfile(env)) {
    options.onProgress?.(
      `The Temporal profile is not used, because ${folder.root} holds the embedded server's workflows. ` +
        'To use it, also set TEMPORAL_ADDRESS, or set PR_SHEPHERD_STATE_DIR to a new folder.',
    );
  }
  for (;;) {
    const manifest = describeDatabase(folder);
    const holder = findHolder(folder.lock);
    if (holder) {
      const access = await waitToJoin(holder, folder.root);
      if (access) return access;
      continue;
    }
    if (mode === 'existing') return null;

    // Before the lock, so that nobody waits for our download, and a refusal changes nothing.
    const binary = await findTemporalBinary(options);
    refuseOtherSchema(folder, manifest, binary);
    createPrivately(folder);
    const lock = tryLock(folder.lock);
    if (lock) return startAsOwner({ ...options, folder, lock, binary });
  }
}

/** Null when the holder has gone in the meantime. */
async function waitToJoin(holder: Holder, root: string): Promise<TemporalAccess | null> {
  const began = Date.now();
  let silentSince: number | undefined;
  while (holder.isAlive()) {
    const attempted = Date.now();
    try {
      const access = await joinAsGuest(holder);
      if (access) return access;
    } catch (error) {
      silentSince ??= attempted;
      if (holder.note() !== null && Date.now() - silentSince > SILENCE_MS) {
        throw new Error(`${messageOf(error)} Resume or end that process, and try again.`, { cause: error });
      }
    }
    if (Date.now() - began > START_TIMEOUT_MS) {
      throw new Error(`Another pr-shepherd holds ${root}, but runs no server. Resume or end it, and try again.`);
    }
    await pause(POLL_MS);
  }
  return null;
}
