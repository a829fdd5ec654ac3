// Commits with no edit of ours in them, which travel like a fix because they may need a person's approval.
import type { Change } from '../../core/model/fix.ts';
import { createBundle, type Span } from './bundle.ts';
import { listCommits, readCommit } from './history.ts';
import { fetchTips } from './remote.ts';
import { commit, withRepository, type GitJob, type Repository } from './repository.ts';
import { findKeyProblem, withSigningRules } from './signing.ts';
import type { Branch, Proposed, Update } from './types.ts';

export async function carry(repo: Repository, span: Span, update: Update | null): Promise<Change> {
  const copied = span.baseSha ? await listCommits(repo, span.fromSha, [span.baseSha]) : [];
  const bundle = await createBundle(
    repo,
    span,
    copied.map(({ sha }) => sha),
  );
  return withSigningRules(repo, { ...span, bundle, diff: '', holds: [], fingerprints: [] }, update);
}

export function proposeEmptyCommit(job: GitJob, branch: Branch, text: string): Promise<Proposed> {
  return withRepository(job, branch, async (repo) => {
    if ((await fetchTips(repo))?.head !== branch.headSha) return { outcome: 'stale' };
    const problem = await findKeyProblem(repo);
    if (problem) return { outcome: 'refused', reason: problem };
    const head = await readCommit(repo, branch.headSha);
    const { sha } = await commit(repo, { tree: head.tree, parents: [head.sha], text, type: 'ci' });
    return { outcome: 'proposed', change: await carry(repo, { fromSha: head.sha, toSha: sha, baseSha: null }, null) };
  });
}
