import { chmodSync, existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as z from 'zod';
import { stateDir } from '../../config/environment.ts';
import type { Environment } from '../../core/api/endpoints.ts';
import { codeOf, messageOf } from '../../core/basics/errors.ts';

const FORMAT = 1;
export const ELSEWHERE = 'or set PR_SHEPHERD_STATE_DIR to a new folder. Nothing was changed.';

const Port = z.int().min(1).max(65_535);
const Manifest = z.object({
  format: z.literal(FORMAT),
  /** The version of the Temporal CLI that last opened the database. Null until the database is whole. */
  temporal: z.string().nullable(),
  /** The version of that CLI's server. An older folder lacks it. */
  server: z.string().optional(),
  ports: z.object({ port: Port, uiPort: Port.nullable() }).optional(),
  /** Those known to be registered, so that a start need not ask. */
  searchAttributes: z.array(z.string()).optional(),
});
export type Manifest = z.infer<typeof Manifest>;

export interface StateFolder {
  root: string;
  manifest: string;
  database: string;
  backups: string;
  lock: string;
  log: string;
}

export function stateFolder(env: Environment): StateFolder {
  const root = stateDir(env);
  return {
    root,
    manifest: join(root, 'state.json'),
    database: join(root, 'temporal.db'),
    backups: join(root, 'backups'),
    lock: join(root, 'lock'),
    log: join(root, 'logs', 'temporal.log'),
  };
}

/** Whether the embedded server has ever run in this state folder. */
export function hasDatabase(env: Environment): boolean {
  return describeDatabase(stateFolder(env)) !== null;
}

/** The version of the server that last opened this state folder, where that is recorded. */
export function embeddedServerVersion(env: Environment): string | undefined {
  return describeDatabase(stateFolder(env))?.server;
}

/** Null when there is no finished database. Throws when the folder is not one that this release understands. */
export function describeDatabase(folder: StateFolder): Manifest | null {
  // In this order, because a server that is starting writes the manifest first.
  const present = existsSync(folder.database);
  const manifest = readManifest(folder);
  if (present && !manifest) {
    throw new Error(
      `${folder.manifest} is missing, so it is not known which Temporal wrote ${folder.database}. ` +
        `Restore it from a backup, ${ELSEWHERE}`,
    );
  }
  return present && manifest?.temporal ? manifest : null;
}

/** Other parts of the program may have made the folder first, with the usual mode. */
export function createPrivately({ root }: StateFolder): void {
  try {
    mkdirSync(root, { recursive: true, mode: 0o700 });
    chmodSync(root, 0o700);
  } catch (error) {
    // A mounted volume may be ours to write to, yet belong to somebody else.
    if (codeOf(error) === 'EPERM' && existsSync(root)) return;
    throw unusable(root, error);
  }
}

export function writeManifest(folder: StateFolder, fields: Omit<Manifest, 'format'>): void {
  const draft = `${folder.manifest}.tmp`;
  writeFileSync(draft, `${JSON.stringify({ format: FORMAT, ...fields }, null, 2)}\n`, { flush: true });
  renameSync(draft, folder.manifest);
}

function readManifest({ root, manifest }: StateFolder): Manifest | null {
  let json: unknown;
  try {
    json = JSON.parse(readFileSync(manifest, 'utf8').trim());
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return null;
    if (codeOf(error)) throw unusable(root, error);
  }
  const format = z.object({ format: z.number() }).safeParse(json).data?.format;
  if (format !== undefined && format > FORMAT) {
    throw new Error(
      `The state folder ${root} has format ${format}, and this pr-shepherd reads format ${FORMAT}. ` +
        `Upgrade pr-shepherd, ${ELSEWHERE}`,
    );
  }
  const parsed = Manifest.safeParse(json);
  if (!parsed.success) throw new Error(`${manifest} is damaged. Restore it from a backup, ${ELSEWHERE}`);
  return parsed.data;
}

function unusable(root: string, error: unknown): Error {
  return new Error(`The state folder ${root} cannot be used (${messageOf(error)}). Mend that, ${ELSEWHERE}`);
}
