import { ConfigError } from '../config/error.ts';
import { MAX_CONFIG_BYTES } from '../config/files.ts';
import { parseRepositoryConfig } from '../config/repository.ts';
import { repoName, type RepoRef } from '../core/model/refs.ts';
import type { SettingsLayer } from '../core/model/settings.ts';
import type { Snapshot } from '../core/model/snapshot.ts';
import type { GitHub } from '../github/client.ts';
import { readBlob } from '../github/repository/contents.ts';
import { createMemo, type Memo } from '../github/transport/memo.ts';

interface RepositoryConfig {
  /** Empty when the file is broken: nothing runs on half a file. */
  layer: SettingsLayer;
  warnings: string[];
  error: string | null;
}

export type ReadRepositoryConfig = (repo: RepoRef, file: Snapshot['configFile']) => Promise<RepositoryConfig>;

const memos = new WeakMap<GitHub, Memo<RepositoryConfig>>();

/** Reads the file on a repository's default branch, once for each version of it, however many readers a client has. */
export function createRepositoryConfigReader(github: GitHub): ReadRepositoryConfig {
  const configs = memos.get(github) ?? createMemo<RepositoryConfig>();
  memos.set(github, configs);

  async function read(
    repo: RepoRef,
    { name, oid, byteSize }: NonNullable<Snapshot['configFile']>,
  ): Promise<RepositoryConfig> {
    if (byteSize > MAX_CONFIG_BYTES) return { layer: {}, warnings: [], error: `${name} is over 1 MB. Shorten it.` };
    try {
      return { ...(await parseRepositoryConfig(await readBlob(github.for(repo), repo, oid), name)), error: null };
    } catch (error) {
      if (error instanceof ConfigError) return { layer: {}, warnings: [], error: error.message };
      throw error;
    }
  }

  return async (repo, file) =>
    file
      ? configs.get(`${repoName(repo)} ${file.name} ${file.oid}`, () => read(repo, file))
      : { layer: {}, warnings: [], error: null };
}
