import { rmSync } from 'node:fs';
import { readStored, storeIfPossible } from '../../config/stored.ts';
import { fingerprint } from '../../core/basics/fingerprint.ts';
import manifest from '../../package.json' with { type: 'json' };
import { fileOf, pruneFiles } from './files.ts';
import type { Session } from './session.ts';

interface CacheEntry<Value> {
  key: string;
  storedAt: number;
  value: Value;
}

interface Cache<Value> {
  read(): CacheEntry<Value> | null;
  write(value: Value): void;
}

/** An entry is reused within `cache.ttlSeconds`, by the same release, while `dependsOn` stays the same. */
export function openCache<Value>(session: Session, kind: 'snapshot' | 'diagnoses', dependsOn: unknown): Cache<Value> {
  const { ttlMs } = session.settings.cache;
  const file = fileOf(session, kind);
  const key = fingerprint([manifest.version, session.github.endpoints, dependsOn]);
  return {
    read() {
      const entry = ttlMs > 0 ? readStored<CacheEntry<Value>>(file) : null;
      const ageMs = Date.now() - (entry?.storedAt ?? 0);
      return entry?.key === key && ageMs >= 0 && ageMs < ttlMs ? entry : null;
    },
    write(value) {
      if (ttlMs === 0) return;
      storeIfPossible(file, { key, storedAt: Date.now(), value });
      pruneFiles(session);
    },
  };
}

/** For whoever reads afresh or writes to GitHub, so that `check` never goes back in time. */
export function forgetSnapshot(session: Session): void {
  try {
    rmSync(fileOf(session, 'snapshot'), { force: true });
  } catch {
    // Where nothing can be removed, nothing could be stored.
  }
}
