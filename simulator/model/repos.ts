import { join } from 'node:path';
import { entryAt, readCommit, writeCommit } from '../git/commits.ts';
import { ObjectStore } from '../git/objects.ts';
import { HEADS, Refs } from '../git/refs.ts';
import { editTree, type FileChanges } from '../git/trees.ts';
import { accountOf, can, signatureOf } from './accounts.ts';
import type { RepoSettings } from './options.ts';
import { found, Refusal } from './refusal.ts';
import type { Account, Pull, Repo, World } from './types.ts';
import { identity, register } from './world.ts';

export interface RepoOptions extends RepoSettings {
  files?: FileChanges;
  defaultBranch?: string;
}

const DAY_MS = 86_400_000;

export function createRepo(world: World, nameWithOwner: string, options: RepoOptions, parent?: Repo): Repo {
  const { files = { 'README.md': `# ${nameWithOwner}\n` }, defaultBranch = 'main', ...settings } = options;
  const self = identity(world, 'Repository');
  const objects = parent?.objects ?? new ObjectStore(join(world.folder, `${self.id}.objects`));
  const repo = register<Repo>(world, {
    ...self,
    ...claimName(world, nameWithOwner),
    world,
    defaultBranch,
    isArchived: false,
    parent: parent ?? null,
    settings,
    grants: new Map(),
    objects,
    refs: new Refs(join(world.folder, `${self.id}.git`), objects, defaultBranch),
    labelNames: new Set(),
    numbered: [],
    pullsByHead: new Map(),
    checks: new Map(),
    workflows: new Map(),
    queue: [],
  });
  world.repos.set(nameWithOwner.toLowerCase(), repo);
  const first = { files, message: 'Initial commit', ageMs: DAY_MS };
  const tip = parent
    ? tipOf(parent, defaultBranch)
    : commitFiles(repo, undefined, first, accountOf(world, 'maintainer'));
  repo.refs.set(HEADS + defaultBranch, tip);
  return repo;
}

function claimName(world: World, nameWithOwner: string): Pick<Repo, 'owner' | 'name' | 'nameWithOwner'> {
  const [, owner, name] = /^([\w-]+)\/([\w.-]+)$/.exec(nameWithOwner) ?? [];
  if (!owner || !name) throw new Refusal('UNPROCESSABLE', `"${nameWithOwner}" is not of the form owner/name`);
  if (findRepo(world, nameWithOwner)?.nameWithOwner === nameWithOwner) {
    throw new Refusal('UNPROCESSABLE', `${nameWithOwner}: name already exists on this account`);
  }
  return { owner: accountOf(world, owner, 'Organization'), name, nameWithOwner };
}

export function findRepo(world: World, nameWithOwner: string): Repo | undefined {
  return world.repos.get(nameWithOwner.toLowerCase());
}

/** GitHub does not tell a repository that is hidden from one that is missing. */
export function visibleRepo(world: World, nameWithOwner: string, viewer: Account): Repo | undefined {
  const repo = findRepo(world, nameWithOwner);
  return repo && can(viewer, 'read', repo) ? repo : undefined;
}

export function forkOf(repo: Repo, owner: Account): Repo {
  const name = `${owner.login}/${repo.name}`;
  return findRepo(repo.world, name) ?? createRepo(repo.world, name, { defaultBranch: repo.defaultBranch }, repo);
}

export function renameRepo(repo: Repo, nameWithOwner: string, by: Account): void {
  const { name, owner } = repo;
  Object.assign(repo, claimName(repo.world, nameWithOwner));
  repo.world.repos.set(nameWithOwner.toLowerCase(), repo);
  const [action, changes] =
    owner === repo.owner
      ? ['renamed', { repository: { name: { from: name } } }]
      : ['transferred', { owner: { from: { organization: { login: owner.login, id: owner.databaseId } } } }];
  repo.world.announce({ name: 'repository', action, repo, by, extra: { changes } });
}

export function archiveRepo(repo: Repo, by: Account): void {
  repo.isArchived = true;
  repo.world.announce({ name: 'repository', action: 'archived', repo, by });
}

export function deleteRepo(repo: Repo, by: Account): void {
  const { world } = repo;
  for (const [name, candidate] of world.repos) if (candidate === repo) world.repos.delete(name);
  world.nodes.delete(repo.id);
  world.announce({ name: 'repository', action: 'deleted', repo, by });
}

export function exists(repo: Repo): boolean {
  return repo.world.nodes.has(repo.id);
}

export function pullsOf(repo: Repo): Pull[] {
  return repo.numbered.filter((topic) => topic.__typename === 'PullRequest');
}

export function findPull(repo: Repo, number: number): Pull | undefined {
  const topic = repo.numbered[number - 1];
  return topic?.__typename === 'PullRequest' ? topic : undefined;
}

export function openPullsFrom(repo: Repo, branch: string): Pull[] {
  return (repo.pullsByHead.get(branch) ?? []).filter((pull) => pull.state === 'OPEN');
}

export function tipOf(repo: Repo, branch: string): string {
  return found(repo.refs.branch(branch), `${repo.nameWithOwner} has no branch ${branch}`);
}

/** The object that a branch, a full ref, `HEAD` or an object id names. */
export function resolveRevision(repo: Repo, revision: string): string | undefined {
  if (revision === 'HEAD') return repo.refs.branch(repo.defaultBranch);
  return repo.refs.branch(revision) ?? repo.refs.get(revision) ?? (repo.objects.find(revision) && revision);
}

export function isProtected(repo: Repo, branch: string): boolean {
  return (repo.settings.protectedBranches ?? (repo.parent ? [] : [repo.defaultBranch])).includes(branch);
}

export function protectionOf(repo: Repo, branch: string): RepoSettings {
  return isProtected(repo, branch) ? repo.settings : {};
}

export function readFile(repo: Repo, commit: string, path: string): string | undefined {
  const entry = entryAt(repo.objects, commit, path);
  return entry && repo.objects.read(entry.oid).toString();
}

export interface Change {
  files?: FileChanges;
  message?: string;
  amend?: boolean;
  signed?: boolean;
  ageMs?: number;
}

/** Writes a commit without moving a branch. */
export function commitFiles(repo: Repo, onto: string | undefined, change: Change, by: Account): string {
  const { files = {}, message = `Change ${Object.keys(files).join(', ') || 'nothing'}`, amend, ageMs } = change;
  const previous = onto ? readCommit(repo.objects, onto) : undefined;
  const parents = !previous ? [] : amend ? previous.parents : [previous.oid];
  const author = signatureOf(by, ageMs);
  const tree = editTree(repo.objects, previous?.tree, files);
  return writeCommit(repo.objects, { tree, parents, author, committer: author, message }, change.signed);
}
