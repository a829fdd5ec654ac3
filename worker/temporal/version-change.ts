// Opening a state folder with another Temporal server than the one that last had it.
import {
  closeSync,
  constants,
  copyFileSync,
  existsSync,
  fsyncSync,
  mkdirSync,
  openSync,
  renameSync,
  rmSync,
} from 'node:fs';
import { basename, join } from 'node:path';
import { messageOf } from '../../core/basics/errors.ts';
import type { TemporalBinary } from './binary.ts';
import { OFFICIAL_BUILD, TESTED_SERVERS, UNSTAMPED } from './release.ts';
import { ELSEWHERE, writeManifest, type Manifest, type StateFolder } from './state-folder.ts';

/** An older manifest has the CLI's version alone. That tells the server's, unless the build was not stamped. */
function serverOf({ server, temporal }: Manifest, binary: TemporalBinary): string | undefined {
  if (server !== undefined || temporal === UNSTAMPED) return server;
  return [binary, OFFICIAL_BUILD].find(({ cli }) => cli === temporal)?.server;
}

export function refuseOtherSchema(folder: StateFolder, manifest: Manifest | null, binary: TemporalBinary): void {
  if (!manifest) return;
  const server = serverOf(manifest, binary);
  const fits =
    server === undefined
      ? manifest.temporal === binary.cli
      : server === binary.server || [server, binary.server].every((version) => TESTED_SERVERS.includes(version));
  if (fits) return;
  const writer = server === undefined ? `Temporal CLI ${manifest.temporal}` : `Temporal server ${server}`;
  throw new Error(
    `The database in ${folder.root} was written by ${writer}. ${binary.path} has server ${binary.server}, which is ` +
      `not known to share its schema and cannot migrate it. Set TEMPORAL_CLI_PATH to a binary of ${writer}, ${ELSEWHERE}`,
  );
}

/** Copies the database aside if `binary` is new to it, and gives the copy's folder. The caller holds the lock. */
export function backUpOnChange(folder: StateFolder, manifest: Manifest, binary: TemporalBinary): string | null {
  const server = serverOf(manifest, binary);
  if (server === binary.server) return null;
  const backup = join(folder.backups, `${new Date().toISOString().replaceAll(':', '')}-server-${server ?? 'unknown'}`);
  const partial = join(folder.backups, 'partial');
  try {
    rmSync(partial, { recursive: true, force: true });
    mkdirSync(partial, { recursive: true });
    // The newest writes are in the WAL file, even after the server has stopped.
    for (const file of [folder.manifest, folder.database, `${folder.database}-wal`].filter((path) =>
      existsSync(path),
    )) {
      copyDurably(file, join(partial, basename(file)));
    }
    renameSync(partial, backup);
  } catch (error) {
    if (existsSync(partial)) rmSync(partial, { recursive: true });
    throw new Error(
      `Temporal server ${binary.server} is new to the database in ${folder.root}, which could not be copied aside ` +
        `first (${messageOf(error)}). Mend that, ${ELSEWHERE}`,
    );
  }
  // Before the server starts, so that one which keeps failing does not fill the disk with copies.
  writeManifest(folder, { ...manifest, temporal: binary.cli, server: binary.server });
  return backup;
}

function copyDurably(from: string, to: string): void {
  copyFileSync(from, to, constants.COPYFILE_FICLONE);
  const fd = openSync(to, 'r');
  try {
    fsyncSync(fd);
  } finally {
    closeSync(fd);
  }
}
