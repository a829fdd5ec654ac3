import { commitsBetween, entryAt, isAncestor, readCommit } from '../git/commits.ts';
import { HEADS, NO_COMMIT } from '../git/refs.ts';
import { ACTIONS_BOT, authorize, canPush } from './accounts.ts';
import { triggerWorkflows } from './ci.ts';
import { closePull, retarget, synchronize } from './pulls.ts';
import { Refusal } from './refusal.ts';
import { isProtected, openPullsFrom, pullsOf, tipOf } from './repos.ts';
import { addToTimeline } from './topics.ts';
import type { Account, Repo, Token } from './types.ts';
import { after } from './world.ts';

export interface Push {
  branch: string;
  before: string;
  after: string;
  forced: boolean;
}

export function describePush(repo: Repo, branch: string, to: string): Push {
  const before = repo.refs.branch(branch) ?? NO_COMMIT;
  const forced = before !== NO_COMMIT && to !== NO_COMMIT && !isAncestor(repo.objects, before, to);
  return { branch, before, after: to, forced };
}

/** Throws unless GitHub would take this push from this token. */
export function authorizePush(token: Token, repo: Repo, push: Push): void {
  const { branch } = push;
  authorize(token, canPush(token.account, repo, branch) ? 'read' : 'write', repo);
  if (isProtected(repo, branch) && (push.forced || push.after === NO_COMMIT)) {
    throw new Refusal(
      'UNPROCESSABLE',
      `protected branch hook declined: GH006: Protected branch update failed for ${HEADS}${branch}.`,
    );
  }
  if (openPullsFrom(repo, branch).some((pull) => pull.queued)) {
    throw new Refusal(
      'UNPROCESSABLE',
      'protected branch hook declined: Branches that are queued for merging cannot be updated.',
    );
  }
  if (token.scopes?.includes('workflow') === false && changesWorkflows(repo, push)) {
    throw new Refusal(
      'FORBIDDEN',
      'refusing to allow a Personal Access Token to create or update workflow without `workflow` scope',
    );
  }
}

function changesWorkflows(repo: Repo, push: Push): boolean {
  if (push.after === NO_COMMIT) return false;
  const workflowsAt = (oid: string): string | undefined => entryAt(repo.objects, oid, '.github/workflows')?.oid;
  const known = [push.before, tipOf(repo, repo.defaultBranch)].filter((oid) => oid !== NO_COMMIT);
  return !known.map(workflowsAt).includes(workflowsAt(push.after));
}

/** Every change to a branch comes through here, whether by git, by the API or by a scenario. */
export function moveBranch(repo: Repo, branch: string, to: string, by: Account): void {
  const push = describePush(repo, branch, to);
  if (push.before === to) return;
  repo.refs.set(HEADS + branch, to);
  repo.world.announce({ name: 'push', repo, by, extra: pushPayload(repo, push, by) });
  if (to === NO_COMMIT) return settleDeletion(repo, branch, by);
  for (const pull of openPullsFrom(repo, branch)) {
    after(repo.world, pull.repository.settings.headLagMs, () => synchronize(pull, by));
  }
  if (by.login === ACTIONS_BOT) return;
  triggerWorkflows({ repo, sha: to, branch }, isProtected(repo, branch) ? 'push' : 'branch_push');
}

/** Children of a merged branch move to its base. Other pull requests that needed the branch are closed. */
function settleDeletion(repo: Repo, branch: string, by: Account): void {
  const newBase = repo.pullsByHead.get(branch)?.findLast((pull) => pull.state === 'MERGED')?.baseRefName;
  for (const pull of openPullsFrom(repo, branch)) closePull(pull, by);
  for (const child of pullsOf(repo).filter((pull) => pull.state === 'OPEN' && pull.baseRefName === branch)) {
    if (newBase && repo.refs.branch(newBase)) {
      addToTimeline(child, 'AutomaticBaseChangeSucceededEvent', by, { oldBase: branch, newBase });
      retarget(child, newBase, by);
    } else {
      closePull(child, by);
    }
  }
}

function pushPayload({ objects }: Repo, { branch, ...push }: Push, by: Account): Record<string, unknown> {
  const created = push.before === NO_COMMIT;
  const deleted = push.after === NO_COMMIT;
  const added = deleted ? [] : created ? [push.after] : commitsBetween(objects, push.before, push.after);
  const commits = added.map((id) => {
    const { message, author, committer, tree } = readCommit(objects, id);
    return { id, tree_id: tree, message, timestamp: committer.date, author, committer };
  });
  const head_commit = commits.at(-1) ?? null;
  return { ref: HEADS + branch, ...push, created, deleted, commits, head_commit, pusher: { name: by.login } };
}
