import { setTimeout as sleep } from 'node:timers/promises';
import { isGitHubError, TooLargeError } from '../../core/api/github-error.ts';
import type { PullRequestRef } from '../../core/model/refs.ts';
import type { Snapshot } from '../../core/model/snapshot.ts';
import { asAuthor } from '../auth/account.ts';
import type { GitHub } from '../client.ts';
import { printOfRead } from '../repository/glance.ts';
import { createPermissions, MAY_PUSH, type Permissions } from '../repository/permissions.ts';
import type { CallOptions } from '../transport/sender.ts';
import { readBaseHealth, readBrokenOnBase } from './base-health.ts';
import { headCommit, type HeadCommit, readChecks, selectHeadCommit } from './checks.ts';
import { readConversation } from './conversation.ts';
import { checkLimit } from './limits.ts';
import { readQueueRemoval } from './merge-queue.ts';
import { readMergeability } from './mergeability.ts';
import { CONFIG_FILES, type Overview, readOverview } from './overview.ts';
import { askAt, atCommit } from './places.ts';
import { readProtection } from './protection.ts';
import { createRequests, type HeadRequests, type Requests, UnsettledError } from './requests.ts';
import { createMemoryShelf, type Shelf } from './shelf.ts';
import { readSidebar } from './sidebar.ts';
import { createStackReader } from './stack.ts';
import { createWorkflowsReader } from './workflows.ts';
import { createWriterFinder } from './write-access.ts';

const ATTEMPTS = 3;
const SETTLING_MS = 150;

interface ReadOptions extends CallOptions {
  /** For a pull request past a limit, gives a snapshot that is marked `unread`, in place of a `TooLargeError`. */
  allowUnread?: boolean;
}

export type ReadSnapshot = (ref: PullRequestRef, options?: ReadOptions) => Promise<Snapshot>;

/** Make one for each process: it remembers permissions, stacks and what the token may select. */
export function createSnapshotReader(
  github: Pick<GitHub, 'for'>,
  permissions: Permissions = createPermissions(github),
  shelf: Shelf = createMemoryShelf(),
): ReadSnapshot {
  const findWriters = createWriterFinder(permissions);
  const readStack = createStackReader();
  const readWorkflows = createWorkflowsReader(shelf);
  let isPrivileged = true;

  /** Merely naming a team's fields fails the whole query for a classic token without `read:org`. */
  async function readAllowedOverview(requests: Requests, ref: PullRequestRef): Promise<Overview> {
    try {
      if (isPrivileged) return await readOverview(requests, ref, true);
    } catch (error) {
      if (!isGitHubError(error, 'forbidden')) throw error;
    }
    const overview = await readOverview(requests, ref, false);
    isPrivileged = false;
    return overview;
  }

  async function readOnce(requests: Requests, asked: PullRequestRef, allowUnread: boolean): Promise<Snapshot> {
    const overview = await readAllowedOverview(requests, asked);
    const { repository, pr } = overview;
    const ref = { host: asked.host, owner: repository.owner.login, name: repository.name, number: asked.number };
    const atHead: HeadRequests = { ...requests, ref, headSha: pr.headRefOid, isOpen: pr.state === 'OPEN' };
    try {
      return await readWhole(atHead, overview);
    } catch (error) {
      if (allowUnread && error instanceof TooLargeError) return outline(atHead, overview, error.message);
      throw error;
    }
  }

  async function readWhole(atHead: HeadRequests, overview: Overview): Promise<Snapshot> {
    const { repository, pr } = overview;
    const { ref, isOpen } = atHead;
    const { viewer } = overview;
    const canWrite = repository.viewerPermission === null ? null : MAY_PUSH.includes(repository.viewerPermission);

    const commit = await findHeadCommit(atHead, overview);
    if (isOpen) refuseIfTooLarge(ref, overview, commit);
    const protection = await readProtection(atHead, shelf, pr, repository.viewerPermission === 'ADMIN');
    const { requiredChecks } = protection;
    const { checks, suites } = await readChecks(atHead, commit, { requiredChecks, isFork: pr.isCrossRepository });
    const conversation = await readConversation(atHead, pr);
    const { threads, comments, reviews, carrierIds, reactions } = conversation;

    const snapshot: Snapshot = {
      ref,
      viewer,
      ...describe(atHead, overview, commit),
      ...(await readSidebar(atHead, pr, overview.isPrivileged)),
      stack: isOpen ? await readStack(atHead, overview) : { parent: null, dropThrough: null },
      writers: isOpen ? await findWriters(ref, conversation, { login: asAuthor(viewer).login, canWrite }) : [],
      mergeable: pr.mergeable,
      mergeStateStatus: pr.mergeStateStatus,
      protection,
      checks,
      suites,
      threads,
      comments,
      reviews,
      carrierIds,
      reactions,
    };
    if (!isOpen) return snapshot;
    // Mergeability comes last, to give GitHub the most time.
    const whole = {
      ...(await withCiContext(atHead, snapshot, overview, commit)),
      ...(await readMergeability(atHead, pr)),
    };
    return { ...whole, print: printOfRead(whole, overview) };
  }

  /** Adds what the head's checks are judged against. Each part is read only where the parts before it call for it. */
  async function withCiContext(
    atHead: HeadRequests,
    bare: Snapshot,
    { pr }: Overview,
    commit: HeadCommit | null,
  ): Promise<Snapshot> {
    const tip = pr.baseRef?.tip;
    const workflows = await readWorkflows(atHead, bare, {
      head: commit?.workflowFolder ?? null,
      base: tip?.workflowFolder ?? null,
      baseCommittedAt: tip?.committedDate ?? 0,
    });
    const queueRemoval = await readQueueRemoval(atHead, shelf, bare, pr.queueRemovals);
    const known = { ...bare, workflows, queueRemoval, readyAt: pr.readyEvents[0]?.createdAt };
    const health = await readBaseHealth(atHead, shelf, known, tip?.statusCheckRollup);
    const brokenRunIds = await readBrokenOnBase(atHead, shelf, known);
    const statusCount = tip?.statusCheckRollup?.contexts?.statusContextCount;
    return { ...known, base: { ...bare.base, health, statusCount, ...(brokenRunIds.length > 0 && { brokenRunIds }) } };
  }

  return async (ref, { allowUnread = false, ...options } = {}) => {
    const requests = createRequests(github.for(ref), ref, options);
    for (let attempt = 1; ; attempt++) {
      try {
        return await readOnce(requests, ref, allowUnread);
      } catch (error) {
        if (!(error instanceof UnsettledError) || attempt === ATTEMPTS) throw error;
        await sleep(SETTLING_MS * attempt);
      }
    }
  };
}

async function findHeadCommit(atHead: HeadRequests, { pr }: Overview): Promise<HeadCommit | null> {
  const last = pr.lastCommit[0]?.commit;
  if (last?.oid === atHead.headSha) return last;
  if (!atHead.isOpen) return null;
  // The list can lag, is empty once the base holds every commit, and after a change of base ends with an ancestor.
  const place = atCommit(atHead.headSha);
  return askAt(atHead, { name: 'HeadCommit', place, select: selectHeadCommit, schema: headCommit });
}

/** Each list checks its own limit too, but only once those before it have been paged through. */
function refuseIfTooLarge(ref: PullRequestRef, { pr }: Overview, commit: HeadCommit | null): void {
  checkLimit(ref, 'checks', commit?.statusCheckRollup?.contexts?.totalCount ?? 0);
  checkLimit(ref, 'check suites', commit?.checkSuites?.totalCount ?? 0);
  checkLimit(ref, 'review threads', pr.reviewThreads?.totalCount ?? 0);
  checkLimit(ref, 'comments', pr.comments?.totalCount ?? 0);
  checkLimit(ref, 'reviews', pr.reviews?.totalCount ?? 0);
}

type Described = Pick<Snapshot, Copied | 'repository' | 'configFile' | 'head' | 'base' | 'mergeQueue'>;
type Copied = 'id' | 'url' | 'title' | 'body' | 'author' | 'state' | 'isDraft' | 'updatedAt' | 'reviewDecision';

/** Just enough to tell the pull request's people why nothing is done. */
function outline(atHead: HeadRequests, overview: Overview, unread: string): Snapshot {
  return {
    ...describe(atHead, overview, null),
    ref: atHead.ref,
    unread,
    viewer: overview.viewer,
    mergeable: 'UNKNOWN',
    mergeStateStatus: 'UNKNOWN',
    writers: [],
    labels: [],
    linkedIssues: [],
    requestedReviewers: [],
    checks: [],
    suites: [],
    threads: [],
    comments: [],
    reviews: [],
    stack: { parent: null, dropThrough: null },
    protection: { requiredChecks: [], requiredApprovals: 0, mayRequireUpToDate: false },
  };
}

/** The parts of a snapshot that never need a second request. */
function describe(atHead: HeadRequests, { repository, pr }: Overview, commit: HeadCommit | null): Described {
  const { id, url, title, body, author, state, isDraft, updatedAt, reviewDecision } = pr;
  const { host } = atHead.ref;
  const source = pr.isCrossRepository ? pr.headRepository : repository;
  const { yml, yaml } = repository;
  return {
    id,
    url,
    title,
    body,
    author,
    state,
    isDraft,
    updatedAt,
    reviewDecision,
    repository: {
      url: `${repository.url}.git`,
      defaultBranch: repository.defaultBranchRef,
      isArchived: repository.isArchived,
    },
    configFile: yml ? { name: CONFIG_FILES.yml, ...yml } : yaml && { name: CONFIG_FILES.yaml, ...yaml },
    head: {
      sha: pr.headRefOid,
      name: pr.headRefName,
      // A push is leased to the head, so taking the branch to be there can overwrite nothing.
      branchSha: pr.headRef ?? (atHead.wasRefused('headRef') ? pr.headRefOid : null),
      committedAt: commit?.committedDate ?? updatedAt,
      forcePushedAt: pr.forcePushes[0]?.createdAt,
      recentShas: pr.recentCommits.map(({ commit }) => commit.oid),
      repository: source && { host, owner: source.owner.login, name: source.name, url: `${source.url}.git` },
      isFork: pr.isCrossRepository,
      acceptsPushes:
        !pr.isCrossRepository || pr.maintainerCanModify || MAY_PUSH.includes(source?.viewerPermission ?? ''),
    },
    base: { name: pr.baseRefName, sha: pr.baseRef?.target ?? null, health: null },
    mergeQueue: pr.isInMergeQueue ? 'queued' : pr.isMergeQueueEnabled ? 'available' : 'none',
  };
}
