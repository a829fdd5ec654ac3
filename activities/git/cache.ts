// A repository's cache is the pack files of a partial clone, and a list of commits that they hold. Git never runs in it.
// Each job hard-links the packs into a repository of its own and links back what it fetched. Packs never change, so
// there is no lock to wait for or to leave behind, and the cache can be deleted under a running job.
import { createHash, randomUUID } from 'node:crypto';
import { copyFile, link, mkdir, readdir, readFile, rename, rm, stat, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { codeOf } from '../../core/basics/errors.ts';
import { ifPresent } from './files.ts';
import { removeFolder } from './folders.ts';
import { runGit, type GitPlace } from './run.ts';

const DEFAULT_MAX_BYTES = 5 * 1024 ** 3;
const MAX_PACKS = 16;
const MAX_TIPS = 20;
/** The index comes last, since it is what makes a pack visible. */
const PACK_PARTS = ['.pack', '.promisor', '.idx'];

export interface CloneCache {
  /** Fills a new repository. False when nothing was cached. */
  restore(place: GitPlace): Promise<boolean>;
  /** Keeps what was fetched, and evicts the repositories used longest ago until the cache fits. */
  save(place: GitPlace, tips: string[]): Promise<void>;
  discard(): Promise<void>;
}

export function openCache(cacheDir: string, url: string, maxBytes = DEFAULT_MAX_BYTES): CloneCache {
  const root = join(cacheDir, 'repositories');
  const folder = join(root, createHash('sha256').update(url).digest('hex').slice(0, 20));
  const tipsFile = join(folder, 'tips');
  const readTips = async (): Promise<string[]> =>
    (await ifPresent(readFile(tipsFile, 'utf8')))?.match(/^[0-9a-f]{40}$/gm) ?? [];

  return {
    async restore({ gitDir }) {
      // Tips are written after their packs and read before them, so none names a commit that is not there yet.
      const tips = await readTips();
      const packs = await listPacks(folder);
      await ifPresent(linkPacks(packs, folder, packFolder(gitDir)));
      // Refs tell the server what it need not send.
      await writeFile(join(gitDir, 'packed-refs'), tips.map((sha) => `${sha} refs/cached/${sha}\n`).join(''));
      return tips.length + packs.length > 0;
    },
    async save(place, tips) {
      const replaced = await compact(place);
      const publish = async (): Promise<void> => {
        await mkdir(folder, { recursive: true, mode: 0o700 });
        await linkPacks(await listPacks(packFolder(place.gitDir)), packFolder(place.gitDir), folder);
        await removePacks(replaced, folder);
        const recent = [...new Set([...tips, ...(await readTips())])].slice(0, MAX_TIPS);
        await writeAtomically(tipsFile, (file) => writeFile(file, recent.join('\n')));
      };
      // Another job may evict the folder meanwhile, which costs a download and nothing more.
      await ifPresent(publish());
      await evict(root, maxBytes);
    },
    discard: () => removeFolder(folder),
  };
}

const packFolder = (gitDir: string): string => join(gitDir, 'objects', 'pack');

/** Only fetched packs have a `.promisor` file, so nothing that a job made itself is ever cached. */
async function listPacks(folder: string): Promise<string[]> {
  const names = (await ifPresent(readdir(folder))) ?? [];
  const packs = names.filter((name) => name.endsWith('.idx')).map((name) => basename(name, '.idx'));
  return packs.filter((pack) => PACK_PARTS.every((part) => names.includes(pack + part)));
}

async function linkPacks(packs: string[], from: string, to: string): Promise<void> {
  for (const name of packs.flatMap((pack) => PACK_PARTS.map((part) => pack + part))) {
    await link(join(from, name), join(to, name)).catch(async (error: unknown) => {
      // Some file systems have no hard links.
      if (codeOf(error) !== 'EEXIST') await writeAtomically(join(to, name), (file) => copyFile(join(from, name), file));
    });
  }
}

async function removePacks(packs: string[], folder: string): Promise<void> {
  for (const pack of packs)
    for (const part of PACK_PARTS.toReversed()) await rm(join(folder, pack + part), { force: true });
}

async function writeAtomically(path: string, write: (file: string) => Promise<void>): Promise<void> {
  const file = join(dirname(path), `${randomUUID()}.tmp`);
  await write(file);
  await rename(file, path);
}

/** Every fetch adds a pack. When there are many, all but the largest become one. Returns those that it replaced. */
async function compact(place: GitPlace): Promise<string[]> {
  const folder = packFolder(place.gitDir);
  const packs = await listPacks(folder);
  if (packs.length <= MAX_PACKS) return [];
  const sizes = await Promise.all(packs.map((pack) => sizeOf(join(folder, `${pack}.pack`))));
  const small = packs.toSpliced(sizes.indexOf(Math.max(...sizes)), 1);
  const input = small.map((pack) => `${pack}.pack\n`).join('');
  const { stdout } = await runGit(
    place,
    ['pack-objects', '-q', '--stdin-packs', '--delta-base-offset', join(folder, 'pack')],
    { input },
  );
  const combined = `pack-${stdout.toString().trim()}`;
  await writeFile(join(folder, `${combined}.promisor`), '');
  const replaced = small.filter((pack) => pack !== combined);
  await removePacks(replaced, folder);
  return replaced;
}

async function sizeOf(file: string): Promise<number> {
  return (await ifPresent(stat(file)))?.size ?? 0;
}

async function evict(root: string, maxBytes: number): Promise<void> {
  const measure = async (name: string): Promise<{ folder: string; usedAt: number; bytes: number }> => {
    const folder = join(root, name);
    const files = (await ifPresent(readdir(folder))) ?? [];
    const sizes = await Promise.all(files.map((file) => sizeOf(join(folder, file))));
    return { folder, usedAt: (await ifPresent(stat(folder)))?.mtimeMs ?? 0, bytes: sizes.reduce((a, b) => a + b, 0) };
  };
  const entries = await Promise.all(((await ifPresent(readdir(root))) ?? []).map(measure));
  let kept = 0;
  for (const { folder, bytes } of entries.toSorted((a, b) => b.usedAt - a.usedAt)) {
    if (kept + bytes > maxBytes) await removeFolder(folder);
    else kept += bytes;
  }
}
