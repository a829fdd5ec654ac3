// The commands that reach the network, and so the only ones that get the token. To every other command the repository
// is no partial clone, so none of them can fetch a missing file behind our back.
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { oneLine } from '../../core/basics/text.ts';
import { checkSha, gitLines, type Repository } from './repository.ts';
import { GitError, runGit, type Output, type RunOptions } from './run.ts';
import type { PushResult } from './types.ts';

/** The network's or the server's failure, which says nothing against the cache. */
export class RemoteError extends Error {
  override name = 'RemoteError';
  kind: 'transient' | 'auth' = 'transient';
}

const STALL_SECONDS = 120;

const UNAUTHORIZED = /could not read (?:Username|Password)|Authentication failed/;
const REMOTE_FAILURE =
  /unable to access|RPC failed|hung up|unexpected disconnect|early EOF|remote error|expected flush|repository '.*' not found/i;
const NO_SUCH_REF = /couldn't find remote ref|not our ref|unadvertised object/;
const NO_SUCH_REPOSITORY = /repository '.*' not found/;
/** GitHub's rules and protections have codes. */
const RULE = /\bGH0\d\d:|refusing to allow/;
const FORBIDDEN = /(?:returned error:|HTTP) 40[34]|repository '.*' not found/;
const MOVED = /\(stale info\)|but expected|incorrect old value|unable to resolve reference|reference does not exist/;
const PASSING =
  /rate limit|internal (?:server )?error|try again|timed out|(?:cannot|failed to) lock|failed to update ref|unpacker error|commit_refs|\(failure\)|\(failed\)/i;

async function runRemote(repo: Repository, url: string, args: string[], options: RunOptions): Promise<Output> {
  const { protocol, username, password } = new URL(url);
  if (!/^https?:$/.test(protocol) || username || password) {
    throw new Error("A repository's URL must be https or http, and hold no credentials.");
  }
  const { token } = repo.branch;
  const credentials = Buffer.from(`x-access-token:${token}`).toString('base64');
  const config = {
    'remote.origin.url': url,
    'remote.origin.promisor': 'true',
    'remote.origin.partialCloneFilter': 'blob:none',
    'http.extraHeader': `Authorization: Basic ${credentials}`,
    // Git would send the header on to wherever it is redirected.
    'http.followRedirects': 'false',
    'http.lowSpeedLimit': '1',
    'http.lowSpeedTime': String(STALL_SECONDS),
    ...options.config,
  };
  const env = { GIT_ALLOW_PROTOCOL: protocol.slice(0, -1) };
  return runGit(repo, args, { ...options, config, env, hide: [token, credentials], allow: [1, 128] });
}

function failure(command: string, stderr: string): Error {
  // With no terminal to ask, git reports a 401 as a missing user name.
  if (UNAUTHORIZED.test(stderr))
    return Object.assign(new RemoteError(`git ${command} failed: the server refused the token.`), { kind: 'auth' });
  const error = new GitError(command, stderr);
  return REMOTE_FAILURE.test(stderr) || PASSING.test(stderr) ? new RemoteError(error.message) : error;
}

/** False when the remote lacks one of them. */
async function fetch(
  repo: Repository,
  url: string,
  wanted: string[],
  config: RunOptions['config'] = {},
): Promise<boolean> {
  const args = [
    'fetch',
    '-q',
    '--no-tags',
    '--no-write-fetch-head',
    '--no-recurse-submodules',
    '--filter=blob:none',
    '--stdin',
    'origin',
  ];
  const { code, stderr } = await runRemote(repo, url, args, { input: `${wanted.join('\n')}\n`, config });
  if (code === 0) return true;
  // A fork can be deleted while its pull request lives on.
  if (NO_SUCH_REF.test(stderr) || (url !== repo.branch.baseUrl && NO_SUCH_REPOSITORY.test(stderr))) return false;
  throw failure('fetch', stderr);
}

/** Fetches both branches' commits and trees, without files. Null when either branch is gone. */
export async function fetchTips(repo: Repository): Promise<{ head: string; base: string } | null> {
  const { baseUrl, headUrl, baseName, name } = repo.branch;
  const [head, base] = [`+refs/heads/${name}:refs/fetched/head`, `+refs/heads/${baseName}:refs/fetched/base`];
  const found =
    baseUrl === headUrl
      ? await fetch(repo, baseUrl, [base, head])
      : (await fetch(repo, baseUrl, [base])) && (await fetch(repo, headUrl, [head]));
  if (!found) return null;
  const read = async (ref: string): Promise<string> =>
    (await readFile(join(repo.gitDir, 'refs/fetched', ref), 'utf8')).trim();
  const tips = { head: await read('head'), base: await read('base') };
  await repo.cache.save(repo, [tips.head, tips.base]);
  return tips;
}

/** For a commit that may be on no branch any more. False when the server no longer has it. */
export function fetchCommit(repo: Repository, url: string, sha: string): Promise<boolean> {
  return fetch(repo, url, [checkSha(sha)]);
}

/** False when the server no longer has one of them. */
export function fetchBlobs(repo: Repository, url: string, blobs: string[]): Promise<boolean> {
  // Told which commits we have, the server would take it that we have their files too.
  return fetch(repo, url, blobs, { 'fetch.negotiationAlgorithm': 'noop' });
}

/** Downloads in one request the files that the given `git rev-list` revisions hold and that are not here yet. */
export async function fetchFiles(repo: Repository, url: string, revisions: string[]): Promise<void> {
  const input = `${revisions.join('\n')}\n`;
  const missing = await gitLines(repo, ['rev-list', '--objects', '--quiet', '--missing=print', '--stdin'], { input });
  if (missing.length === 0) return;
  const blobs = missing.map((line) => line.slice('?'.length));
  if (!(await fetchBlobs(repo, url, blobs))) {
    throw new GitError('fetch', 'the server no longer has files of a commit that it sent');
  }
  await repo.cache.save(repo, []);
}

/** The lease makes the push fail unless the branch exists and is still at `fromSha`. */
export async function pushWithLease(repo: Repository, fromSha: string, toSha: string): Promise<PushResult> {
  const ref = `refs/heads/${repo.branch.name}`;
  const args = [
    'push',
    '--porcelain',
    '--no-verify',
    `--force-with-lease=${ref}:${fromSha}`,
    'origin',
    `${toSha}:${ref}`,
  ];
  const { code, stdout, stderr } = await runRemote(repo, repo.branch.headUrl, args, {});
  if (code === 0) return { outcome: 'pushed', sha: toSha };

  const rejection = /^!\t[^\t]*\t(.*)$/m.exec(stdout.toString())?.[1] ?? '';
  const said = `${stderr}\n${rejection}`;
  // Another try at the same push may have got there first.
  if (said.includes(`is at ${toSha}`)) return { outcome: 'pushed', sha: toSha };
  if (MOVED.test(said)) return { outcome: 'stale' };
  // GitHub says why it denies a push. A 403 with no reason comes from a rate limit or a proxy.
  const denied = rejection.startsWith('[remote rejected]') || (FORBIDDEN.test(stderr) && /^remote: /m.test(stderr));
  if (!RULE.test(said) && (!denied || PASSING.test(said))) throw failure('push', said);
  const reason = said
    .replace(/^(?:error: failed to push|hint:).*$|^remote:/gm, '')
    .replaceAll(repo.branch.token, '[redacted]');
  return { outcome: 'refused', reason: oneLine(reason, 500) };
}
