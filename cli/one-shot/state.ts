// What `iterate` remembers about a pull request from one run to the next.
import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { readStored, writeStored } from '../../config/stored.ts';
import { SECOND } from '../../core/basics/duration.ts';
import { codeOf, messageOf } from '../../core/basics/errors.ts';
import type { Asker } from '../../core/model/decision.ts';
import { type Memory, newHeadMemory, newMemory } from '../../core/model/memory.ts';
import { fileOf, pruneFiles } from './files.ts';
import type { Session } from './session.ts';

export interface State {
  memory: Memory;
  /** The checks and conflict that were handed over on this head. The next push is an attempt at them. */
  handedOver: { sha: string; subjects: string[]; askedBy?: Asker } | null;
}

/** Fields that a later release has added get their defaults. */
export function loadState(session: Session): State {
  const stored = readStored<State>(fileOf(session, 'state'));
  const memory = { ...newMemory(Date.now()), ...stored?.memory };
  const head = memory.head && { ...newHeadMemory(memory.head.sha, memory.head.since), ...memory.head };
  return { handedOver: stored?.handedOver ?? null, memory: { ...memory, head } };
}

export function saveState(session: Session, state: State): void {
  // A `/shepherd stop` ends the caller's loop once. Whoever runs `iterate` again has handed the PR over anew.
  writeStored(fileOf(session, 'state'), { ...state, memory: { ...state.memory, stoppedBy: null } });
}

/** Runs for one pull request take turns, or both would send the same rerun and one count would be lost. */
export async function inTurn<Result>(session: Session, work: () => Promise<Result>): Promise<Result> {
  const release = await lock(fileOf(session, 'state'));
  try {
    pruneFiles(session);
    return await work();
  } finally {
    // A lock that was taken over, as after a laptop's sleep, is no longer ours to release.
    await release().catch(() => {});
  }
}

async function lock(file: string): Promise<() => Promise<void>> {
  const { default: lockfile } = await import('proper-lockfile');
  const retries = { retries: 1200, factor: 1, minTimeout: 100 };
  try {
    mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
    const options = { realpath: false, stale: 5 * SECOND, onCompromised: () => {} };
    return await lockfile.lock(file, options).catch((error: unknown) => {
      if (codeOf(error) !== 'ELOCKED') throw error;
      return lockfile.lock(file, { ...options, retries });
    });
  } catch (error) {
    throw new Error(
      codeOf(error) === 'ELOCKED'
        ? 'Another iterate has been at work on this pull request for two minutes. Try again when it has ended.'
        : `iterate cannot keep its state (${messageOf(error)}). Set PR_SHEPHERD_CACHE_DIR to a folder that you can write to.`,
    );
  }
}
