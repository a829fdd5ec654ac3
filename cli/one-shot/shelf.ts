// A one-shot command starts anew each time, so its shelf is a folder.
import { join } from 'node:path';
import { oneShotDir } from '../../config/environment.ts';
import { readStored, storeIfPossible } from '../../config/stored.ts';
import { fingerprint } from '../../core/basics/fingerprint.ts';
import type { Shelf } from '../../github/snapshot/shelf.ts';
import manifest from '../../package.json' with { type: 'json' };
import type { Session } from './session.ts';

/** Its files are pruned with the others. Another release may parse differently, and so shares none. */
export function openShelf({ place, github }: Session): Shelf {
  const scope = [manifest.version, github.endpoints.host];
  const fileOf = (key: string): string => join(oneShotDir(place.env), `${fingerprint([scope, key])}.shelf.json`);
  return {
    read<Value>(key: string): Value | null {
      const entry = readStored<{ key: string; value: Value }>(fileOf(key));
      return entry?.key === key ? entry.value : null;
    },
    write: (key, value) => storeIfPossible(fileOf(key), { key, value }),
  };
}
