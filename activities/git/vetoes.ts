// Reads what became of our earlier commits from the branch itself, so that a veto outlives a workflow's memory.
import { parseDiff, type FileDiff } from '../../core/change/guards/diff.ts';
import type { PastCommit } from '../../core/change/guards/reverts.ts';
import { listCommits, type BranchCommit } from './history.ts';
import { fetchBlobs, fetchCommit } from './remote.ts';
import { git, type Repository } from './repository.ts';
import { diffEntries } from './trees.ts';

const MAX_PATHS = 500;
const MAX_DROPPED = 50;

/** What our commits that were force-pushed away, and each commit since our first, did to the given files. */
export async function readHistory(repo: Repository, commits: BranchCommit[], files: FileDiff[]): Promise<PastCommit[]> {
  if (files.length === 0) return [];
  const paths = files.slice(0, MAX_PATHS).map(({ path }) => path);
  const dropped = await loadDropped(repo, paths);
  // Any commit of a rewritten branch may hold what was ours.
  const first = dropped.length > 0 ? 0 : commits.findIndex(({ ours }) => ours);
  if (first < 0) return [];
  const past = [...dropped, ...commits.slice(first)];
  const input = past.map(({ sha }) => `${sha}\n`).join('');
  const diff = ['diff-tree', '-r', '-p', '--text', '--no-ext-diff', '--no-textconv', '--stdin', '--always'];
  const output = await git(repo, [...diff, '--', ...paths], { input });
  const patches = `\n${output}`.split(/\n[0-9a-f]{40}(?=\n|$)/).slice(1);
  return past.map(({ ours }, index) => ({
    ours,
    dropped: index < dropped.length,
    files: parseDiff(patches[index] ?? ''),
  }));
}

async function loadDropped(repo: Repository, paths: string[]): Promise<BranchCommit[]> {
  const { baseUrl, headSha, formerHeads = [] } = repo.branch;
  const found = new Map<string, BranchCommit>();
  for (const former of formerHeads) {
    if (!(await fetchCommit(repo, baseUrl, former))) continue;
    for (const one of await listCommits(repo, former, [headSha, 'refs/fetched/base']))
      if (one.ours && one.parents.length === 1) found.set(one.sha, one);
  }
  const dropped = [...found.values()].slice(-MAX_DROPPED);
  const blobs: string[] = [];
  for (const { sha } of dropped) {
    const entries = await diffEntries(repo, `${sha}^`, sha, paths);
    blobs.push(...entries.flatMap(({ oldBlob, blob }) => [oldBlob, blob]).filter((id) => /[^0]/.test(id)));
  }
  return blobs.length > 0 && (await fetchBlobs(repo, baseUrl, blobs)) ? dropped : [];
}
