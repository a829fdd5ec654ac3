import { isUtf8 } from 'node:buffer';
import * as z from 'zod/mini';
import { GitHubError } from '../../core/api/github-error.ts';
import { repoName } from '../../core/model/refs.ts';
import { shortSha } from '../../core/basics/text.ts';
import { type Repo, type RepoClient, repoPath } from '../client.ts';
import { missingRepository } from '../parsing/missing.ts';
import { maybe } from '../parsing/shapes.ts';
import type { CallOptions } from '../transport/sender.ts';

const FILES_PER_QUERY = 20;
const SYMLINK = '120000';

/** `mode` is as git spells it: `100644`, or `100755` for an executable. Text that is not UTF-8 counts as binary. */
export type FileContents = { text: string; mode: string } | { refusal: 'binary' | 'truncated' | 'missing' | 'symlink' };

const blob = z.object({ content: z.string(), encoding: z.literal('base64') });

/** Over REST, because GraphQL gives only text, decoded by its own guess. */
export async function readBlob(
  client: RepoClient,
  repo: Repo,
  oid: string,
  options?: CallOptions,
): Promise<Uint8Array> {
  const { content } = await client.rest('GET', `${repoPath(repo)}/git/blobs/${encodeURIComponent(oid)}`, blob, options);
  return Buffer.from(content, 'base64');
}

const treeEntry = z.object({
  oid: z.string(),
  type: z.string(),
  mode: z.number(),
  object: maybe(
    z.object({
      text: maybe(z.string()),
      byteSize: maybe(z.number()),
      isBinary: maybe(z.boolean()),
      isTruncated: maybe(z.boolean()),
    }),
  ),
});
type TreeEntry = z.infer<typeof treeEntry>;

const answer = z.object({ repository: maybe(z.object({ object: maybe(z.record(z.string(), maybe(treeEntry))) })) });

/** Each path's file at a commit. Written back as UTF-8, a text gives the very bytes that were read. */
export async function readFiles(
  client: RepoClient,
  repo: Repo,
  sha: string,
  paths: readonly string[],
  options?: CallOptions,
): Promise<Map<string, FileContents>> {
  const files = new Map<string, FileContents>();
  const unread = [...new Set(paths)];
  while (unread.length > 0) {
    const batch = unread.splice(0, FILES_PER_QUERY);
    const variables = Object.fromEntries(batch.map((path, index) => [alias(index), path]));
    const { repository } = await client.query(
      documentFor(Object.keys(variables)),
      { owner: repo.owner, name: repo.name, sha, ...variables },
      answer,
      { ...options, tolerate: ({ type }) => type === 'NOT_FOUND' },
    );
    if (!repository) throw missingRepository(repo);
    if (!repository.object) throw new GitHubError('not-found', `${repoName(repo)} has no commit ${shortSha(sha)}.`);
    for (const [index, path] of batch.entries()) {
      const entry = repository.object[alias(index)] ?? null;
      files.set(path, await contentsOf(entry, (oid) => readBlob(client, repo, oid, options)));
    }
  }
  return files;
}

function alias(index: number): string {
  return `file${index}`;
}

function documentFor(aliases: string[]): string {
  const entry = '{ oid type mode object { ... on Blob { text byteSize isBinary isTruncated } } }';
  return `
    query Files($owner: String!, $name: String!, $sha: GitObjectID!, ${aliases.map((key) => `$${key}: String!`).join(', ')}) {
      rateLimit { cost }
      repository(owner: $owner, name: $name) {
        object(oid: $sha) { ... on Commit { ${aliases.map((key) => `${key}: file(path: $${key}) ${entry}`).join('\n')} } }
      }
    }`;
}

async function contentsOf(
  entry: TreeEntry | null,
  bytesOf: (oid: string) => Promise<Uint8Array>,
): Promise<FileContents> {
  if (entry?.type !== 'blob' || !entry.object) return { refusal: 'missing' };
  const mode = entry.mode.toString(8);
  const { text, byteSize, isBinary, isTruncated } = entry.object;
  if (mode === SYMLINK) return { refusal: 'symlink' };
  if (isBinary) return { refusal: 'binary' };
  if (isTruncated) return { refusal: 'truncated' };
  // Either sign means that GitHub may have converted the text, or dropped a byte order mark.
  if (text !== null && Buffer.byteLength(text) === byteSize && !text.includes('\ufffd')) return { text, mode };
  const bytes = await bytesOf(entry.oid);
  return isUtf8(bytes) ? { text: Buffer.from(bytes).toString(), mode } : { refusal: 'binary' };
}
