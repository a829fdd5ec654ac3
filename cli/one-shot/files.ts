// The files that the one-shot commands keep for each pull request.
import { readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { oneShotDir } from '../../config/environment.ts';
import { DAY } from '../../core/basics/duration.ts';
import type { Session } from './session.ts';

const KEPT_MS = 30 * DAY;

export function fileOf({ ref, place }: Session, kind: 'state' | 'seen' | 'snapshot' | 'diagnoses'): string {
  const name = [ref.host, ref.owner, ref.name, ref.number].map(encodeURIComponent).join('+').toLowerCase();
  return join(oneShotDir(place.env), `${name}.${kind}.json`);
}

/** Removes what has not been written for a month. */
export function pruneFiles({ place }: Session): void {
  const folder = oneShotDir(place.env);
  try {
    for (const name of readdirSync(folder).filter((name) => name.includes('.json'))) {
      const file = join(folder, name);
      if (Date.now() - statSync(file).mtimeMs > KEPT_MS) rmSync(file, { recursive: true, force: true });
    }
  } catch {
    // There is no folder yet, or another process is at work in it. A later run will prune.
  }
}
