// A pull request's place in a stack: the one beneath it, and the commits that it inherited from one that landed or was rewritten.
import * as z from 'zod/mini';
import { HOUR } from '../../core/basics/duration.ts';
import type { Snapshot } from '../../core/model/snapshot.ts';
import { mapped, maybe, nodesOf, time } from '../parsing/shapes.ts';
import { createMemo } from '../transport/memo.ts';
import { isInBase, readForcePushes, replacedCommits } from './force-pushes.ts';
import type { Overview } from './overview.ts';
import { type List, readAll, readPage } from './pages.ts';
import { askAt, atPullRequest, atRepository } from './places.ts';
import type { HeadRequests } from './requests.ts';

const relative = z.object({
  number: z.number(),
  state: z.enum(['OPEN', 'MERGED']),
  isCrossRepository: z.boolean(),
  headRefOid: z.string(),
  baseRefName: z.string(),
  mergedAt: maybe(time),
});
type Relative = z.infer<typeof relative>;

const identified = z.object({ oid: z.string() });
const commit = z.extend(identified, { parents: nodesOf(identified) });
type StackCommit = z.infer<typeof commit>;

const commits: List<StackCommit> = {
  field: 'commits',
  what: 'commits',
  select: () => 'commit { oid parents(first: 10) { nodes { oid } } }',
  node: mapped(z.object({ commit }), (node) => node.commit),
};

export type StackReader = (requests: HeadRequests, overview: Overview) => Promise<Snapshot['stack']>;

/** These live on after a merge, and what is based on them is no stack. */
const LASTING_BRANCH =
  /^(?:main|master|trunk|dev|devel|develop|development|next|beta|canary|qa|uat|test|stage|staging|stable|prod|production|integration|releases?(?:[/-].*)?|v?\d+(?:\.[\dx]+)+)$/;

export function createStackReader(): StackReader {
  const known = createMemo<{ sha: string | null; baseSha: string | null }>({ ttlMs: HOUR });

  return async (requests, overview) => {
    const { pr } = overview;
    const baseSha = pr.baseRef?.target ?? null;
    const { below, landedOn } = await findParent(requests, overview);
    const parent = below ? { number: below.number, state: below.state, ...(landedOn && { landedOn }) } : null;
    const formerBases = new Set(pr.baseChanges.map(({ from }) => from).reverse());
    formerBases.delete(pr.baseRefName);
    if (formerBases.size === 0 && !below) return { parent, dropThrough: null };

    const find = async (): Promise<string | null> =>
      (await newestInherited(requests, pr.baseRefName, formerBases)) ??
      (below ? await newestReplaced(requests, below, baseSha) : null);
    const { sha } = await known.get(
      `${pr.id} ${requests.headSha} ${pr.baseRefName} ${below ? `${below.headRefOid} ${baseSha}` : ''}`,
      async () => ({ sha: await find(), baseSha }),
      // The base may have been changed before the parent landed, and landing moves the base.
      (found) => found.sha !== null || found.baseSha === baseSha,
    );
    return { parent, dropThrough: sha };
  };
}

async function findParent(
  requests: HeadRequests,
  { pr, repository }: Overview,
): Promise<{ below?: Relative | undefined; landedOn?: string }> {
  if (pr.baseRefName === repository.defaultBranchRef) return {};
  const candidates = await pullRequestsFrom(requests, pr.baseRefName);
  const below =
    candidates.find(({ state }) => state === 'OPEN') ??
    candidates.find(({ headRefOid }) => headRefOid === pr.baseRef?.target);
  const isSpent = below?.state === 'MERGED' && candidates.length === 1 && !LASTING_BRANCH.test(pr.baseRefName);
  return { below, ...(isSpent && below.baseRefName !== pr.headRefName && { landedOn: below.baseRefName }) };
}

/** The last commit here that the parent has since replaced. */
async function newestReplaced(
  requests: HeadRequests,
  parent: Relative,
  baseSha: string | null,
): Promise<string | null> {
  const pushes = await readForcePushes(requests, parent.number);
  // A pull request follows its branch a moment later.
  if (parent.headRefOid !== baseSha) pushes.push({ before: parent.headRefOid, after: baseSha });
  const [newest] = await replacedCommits(requests, pushes);
  return newest && !(await isInBase(requests, newest)) ? newest : null;
}

async function newestInherited(requests: HeadRequests, base: string, formerBases: Set<string>): Promise<string | null> {
  const parents = await landedParents(requests, base, formerBases);
  if (parents.length === 0) return null;
  const inherited = new Set<string>();
  for (const { number } of parents) {
    for (const { oid } of await commitsOf(requests, number)) inherited.add(oid);
    for (const sha of await replacedCommits(requests, await readForcePushes(requests, number))) inherited.add(sha);
  }
  const shared = (await commitsOf(requests, requests.ref.number)).filter(({ oid }) => inherited.has(oid));
  // GitHub lists commits as they joined the pull request, which after a change of base is not their order in history.
  const older = new Set(shared.flatMap((one) => one.parents.map(({ oid }) => oid)));
  return shared.findLast(({ oid }) => !older.has(oid))?.oid ?? null;
}

/** Those whose work has reached `base`, directly or through one another. Dropping any other's commits would lose it. */
async function landedParents(requests: HeadRequests, base: string, newestFirst: Set<string>): Promise<Relative[]> {
  /** What was merged into each branch until that time is in the base. */
  const landedUntil = new Map([[base, Infinity]]);
  const parents: Relative[] = [];
  for (const branch of newestFirst) {
    const parent = (await pullRequestsFrom(requests, branch)).find(
      ({ mergedAt, baseRefName }) => mergedAt !== null && mergedAt <= (landedUntil.get(baseRefName) ?? -Infinity),
    );
    if (!parent?.mergedAt) continue;
    landedUntil.set(branch, parent.mergedAt);
    parents.push(parent);
  }
  return parents;
}

/** The open and merged pull requests from this repository's own branch, newest first. */
async function pullRequestsFrom(requests: HeadRequests, branch: string): Promise<Relative[]> {
  const { pullRequests } = await askAt(requests, {
    name: 'Relatives',
    place: atRepository({ branch: ['String!', branch] }),
    select: () => `
      pullRequests(headRefName: $branch, states: [OPEN, MERGED], first: 100, orderBy: { field: CREATED_AT, direction: DESC }) {
        nodes { number state isCrossRepository headRefOid baseRefName mergedAt }
      }`,
    schema: z.object({ pullRequests: nodesOf(relative) }),
  });
  return pullRequests.filter(({ isCrossRepository }) => !isCrossRepository);
}

async function commitsOf(requests: HeadRequests, number: number): Promise<StackCommit[]> {
  const place = atPullRequest(number);
  return readAll(requests, commits, place, await readPage(requests, commits, place));
}
