// Has GitHub make our commits again through its API, which signs them. They get other ids, so they are known by their trees.
import { isUtf8 } from 'node:buffer';
import type { Span } from './bundle.ts';
import { listCommits, type BranchCommit } from './history.ts';
import { git, type Repository } from './repository.ts';
import { runGit } from './run.ts';
import { diffEntries, type ChangedEntry } from './trees.ts';
import type { MakeCommit, PushResult } from './types.ts';

/** The API knows no modes, links or submodules. */
const PLAIN_OR_ABSENT = ['100644', '000000'];

function entriesOf(repo: Repository, { sha }: BranchCommit): Promise<ChangedEntry[]> {
  return diffEntries(repo, `${sha}^`, sha);
}

/** The API adds one commit with one parent, so it cannot merge or rebase. */
export async function canRemake(repo: Repository, { fromSha, toSha, baseSha }: Span): Promise<boolean> {
  if (baseSha) return false;
  for (const commit of await listCommits(repo, toSha, [fromSha])) {
    const isPlain = ({ oldMode, mode, path }: ChangedEntry): boolean =>
      [oldMode, mode].every((one) => PLAIN_OR_ABSENT.includes(one)) && isUtf8(Buffer.from(path, 'latin1'));
    if (!(await entriesOf(repo, commit)).every(isPlain)) return false;
  }
  return true;
}

/** Goes on from wherever an earlier try got to. `head` is the branch's tip now, which has `fromSha`. */
export async function remake(repo: Repository, span: Span, head: string, makeCommit: MakeCommit): Promise<PushResult> {
  const { fromSha, toSha } = span;
  const landed = await listCommits(repo, head, [fromSha]);
  let tip = fromSha;
  for (const commit of await listCommits(repo, toSha, [fromSha])) {
    const copy = landed.find(({ ours, tree, parents }) => ours && tree === commit.tree && parents[0] === tip);
    if (copy) tip = copy.sha;
    else if (landed.some(({ parents }) => parents.includes(tip))) return { outcome: 'stale' };
    else tip = await makeCommit({ expectedHeadSha: tip, ...(await describe(repo, commit)) });
  }
  return { outcome: 'pushed', sha: tip };
}

async function describe(
  repo: Repository,
  commit: BranchCommit,
): Promise<Omit<Parameters<MakeCommit>[0], 'expectedHeadSha'>> {
  const [headline = '', ...body] = (await git(repo, ['log', '-1', '--format=%B', commit.sha, '--'])).split('\n');
  const files: { path: string; text: Buffer }[] = [];
  const deletions: string[] = [];
  for (const entry of await entriesOf(repo, commit)) {
    const path = Buffer.from(entry.path, 'latin1').toString();
    if (entry.status === 'D') deletions.push(path);
    else files.push({ path, text: (await runGit(repo, ['cat-file', 'blob', entry.blob])).stdout });
  }
  return { headline, body: body.join('\n').trim(), files, deletions };
}
