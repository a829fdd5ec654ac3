// Sets the checkout up for the agent: suggestions applied, the base brought in, conflicts marked.
import type { Conflict } from '../../core/change/guards/conflict-markers.ts';
import { list } from '../../core/basics/text.ts';
import { lendGitDir, snapshot, SUBMODULE_MODE } from './checkout.ts';
import { markConflicts } from './conflicts.ts';
import { commit, type Commit, type Repository } from './repository.ts';
import type { Update } from './types.ts';
import { finishCleanly, startUpdate } from './update.ts';

export interface Stage {
  /** The last commit that stands without the agent. It lacks the base while there are conflicts. */
  tip: Commit;
  /** The files as the agent finds them, markers included. */
  tree: string;
  conflicts: Conflict[];
  readOnlyPaths: string[];
  commitEdits(tree: string, summary: string): Promise<Commit>;
}

export async function setStage(
  repo: Repository,
  head: Commit,
  base: string,
  update: Update | null,
): Promise<Stage | { blocked: string }> {
  const pending = update && (await startUpdate(repo, head.sha, base, update));
  if (pending && pending.unmerged.length > 0) {
    const submodules = pending.unmerged.filter(({ ours, theirs }) =>
      [ours?.mode, theirs?.mode].includes(SUBMODULE_MODE),
    );
    if (submodules.length > 0) {
      return {
        blocked: `The submodule ${list(submodules.map(({ path }) => path))} conflicts with the base. Resolve that by hand.`,
      };
    }
    const conflicts = await markConflicts(repo, pending.unmerged);
    // Before the snapshot, which clears the conflicts that the agent's `git status` should show.
    const readOnlyPaths = await lendGitDir(repo, head.sha, base);
    const { tree } = await snapshot(repo);
    return { tip: head, tree, conflicts, readOnlyPaths, commitEdits: pending.finish };
  }

  const tip = pending ? await finishCleanly(repo, pending) : head;
  return {
    tip,
    tree: tip.tree,
    conflicts: [],
    readOnlyPaths: await lendGitDir(repo, tip.sha, base),
    commitEdits: (tree, text) => commit(repo, { tree, parents: [tip.sha], text }),
  };
}
