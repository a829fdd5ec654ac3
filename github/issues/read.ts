import { GitHubError } from '../../core/api/github-error.ts';
import { hasDisabledMarker } from '../../core/review/markers.ts';
import { repoName } from '../../core/model/refs.ts';
import type { RepoClient } from '../client.ts';
import { isDisabledByWriter, isOwn, type Post } from './markers.ts';
import {
  type FirstPage,
  type IssueRef,
  type LaterPage,
  type RawAuthor,
  readFirstPages,
  readLaterPages,
} from './page.ts';
import { createPermissions, type Permissions } from '../repository/permissions.ts';
import type { QueryOptions } from '../transport/graphql.ts';
import type { CallOptions } from '../transport/sender.ts';

/** Of 100 comments each. */
const MAX_PAGES = 30;
const ISSUES_PER_REQUEST = 25;

export interface IssueComment extends Post {
  id: string;
  url: string;
  createdAt: string;
}

export interface Issue extends Post {
  repo: string;
  number: number;
  isPullRequest: boolean;
  title: string;
  /** `OPEN` or `CLOSED`; a pull request can also be `MERGED`. */
  state: string;
  url: string;
  createdAt: string;
  updatedAt: string;
  labels: string[];
  /** Such as `{ THUMBS_UP: 3 }`. */
  reactions: Record<string, number>;
  comments: IssueComment[];
  totalComments: number;
  fetchedPages: number;
  /** Later comments were left unread, by the page limit or by a scan that had found both markers. */
  truncated: boolean;
  /** By the requests that this issue was part of. Issues that were read together share them. */
  pointsSpent: number;
  /** What a scan found. */
  markers?: { ownComment: boolean; disabled: boolean };
}

export interface IssueOptions extends CallOptions {
  /** Looks for our own comment and the disabled marker, and stops at the page where it has both. */
  scan?: boolean | undefined;
  maxPages?: number;
  /** Leaves out an issue that is missing or hidden, instead of throwing. */
  skipUnreadable?: boolean;
}

interface IssueProgress {
  ref: IssueRef;
  issue: Issue;
  /** Null once there is no more to read. */
  cursor: string | null;
}

/** The issues or pull requests, in the order asked for. The client's credential must serve all of them. */
export async function readIssues(
  client: RepoClient,
  refs: readonly IssueRef[],
  options: IssueOptions = {},
): Promise<Issue[]> {
  const permissions = createPermissions({ for: () => client });
  const issues: Issue[] = [];
  for (let start = 0; start < refs.length; start += ISSUES_PER_REQUEST) {
    issues.push(...(await readTogether(client, refs.slice(start, start + ISSUES_PER_REQUEST), permissions, options)));
  }
  return issues;
}

async function readTogether(
  client: RepoClient,
  refs: IssueRef[],
  permissions: Permissions,
  { scan = false, maxPages = MAX_PAGES, skipUnreadable = false, ...callOptions }: IssueOptions,
): Promise<Issue[]> {
  const options: QueryOptions = {
    ...callOptions,
    // Only for a whole issue: one with a field missing would pass for complete.
    tolerate: ({ type, path = [] }) =>
      /^i\d+(\.issue)?$/.test(path.join('.')) && (type === 'NOT_FOUND' || (type === 'FORBIDDEN' && skipUnreadable)),
  };
  const first = await readFirstPages(client, refs, options);
  const readings = new Set<IssueProgress>();

  async function take(reading: IssueProgress, page: LaterPage, points: number): Promise<void> {
    const { issue, ref } = reading;
    const added = addPage(issue, page, points);
    if (scan) await scanPage(issue, added, first.viewerLogin, (login) => permissions.canWrite(ref, login));
    const isDone =
      !issue.truncated || issue.fetchedPages >= maxPages || (issue.markers?.ownComment && issue.markers.disabled);
    reading.cursor = isDone ? null : page.comments.pageInfo.endCursor;
    readings.add(reading);
  }

  for (const [index, ref] of refs.entries()) {
    const page = first.pages[index];
    if (page) await take({ ref, issue: toIssue(ref, page), cursor: null }, page, first.points);
    else if (!skipUnreadable) throw missing(ref);
  }
  for (;;) {
    const unfinished = [...readings].filter(({ cursor }) => cursor !== null);
    if (unfinished.length === 0) return [...readings].map(({ issue }) => issue);
    const { pages, points } = await readLaterPages(client, unfinished, options);
    for (const [index, reading] of unfinished.entries()) {
      const page = pages[index];
      if (page) await take(reading, page, points);
      else if (skipUnreadable) readings.delete(reading);
      else throw missing(reading.ref);
    }
  }
}

function toIssue(ref: IssueRef, page: FirstPage): Issue {
  const reactions = (page.reactionGroups ?? []).filter(({ reactors }) => reactors.totalCount > 0);
  return {
    repo: repoName(ref),
    number: ref.number,
    isPullRequest: page.pullRequestState !== undefined,
    title: page.title,
    body: page.body,
    state: page.issueState ?? page.pullRequestState ?? '',
    ...toAuthor(page.author),
    url: page.url,
    createdAt: page.createdAt,
    updatedAt: page.updatedAt,
    labels: page.labels?.nodes.flatMap((label) => label?.name ?? []) ?? [],
    reactions: Object.fromEntries(reactions.map(({ content, reactors }) => [content, reactors.totalCount])),
    comments: [],
    totalComments: 0,
    fetchedPages: 0,
    truncated: false,
    pointsSpent: 0,
  };
}

function toAuthor(author: RawAuthor): Pick<Post, 'author' | 'isBot'> {
  return { author: author?.login ?? 'ghost', isBot: author?.__typename === 'Bot' };
}

/** Gives the comments that it added. */
function addPage(issue: Issue, { comments }: LaterPage, points: number): IssueComment[] {
  const added = comments.nodes.flatMap((node) => (node ? { ...node, ...toAuthor(node.author) } : []));
  issue.comments.push(...added);
  issue.totalComments = comments.totalCount;
  issue.fetchedPages++;
  issue.truncated = comments.pageInfo.hasNextPage;
  issue.pointsSpent += points;
  return added;
}

async function scanPage(
  issue: Issue,
  comments: IssueComment[],
  viewerLogin: string,
  canWrite: (login: string) => Promise<boolean>,
): Promise<void> {
  // Whoever opened a pull request may keep the shepherd off it.
  issue.markers ??= {
    ownComment: false,
    disabled: issue.isPullRequest ? hasDisabledMarker(issue.body) : await isDisabledByWriter([issue], canWrite),
  };
  issue.markers.ownComment ||= comments.some((comment) => isOwn(comment, viewerLogin));
  issue.markers.disabled ||= await isDisabledByWriter(comments, canWrite);
}

function missing(ref: IssueRef): GitHubError {
  const advice = 'Check the name and number, and that the credentials can see the repository.';
  return new GitHubError('not-found', `GitHub has no issue ${repoName(ref)}#${ref.number}. ${advice}`);
}
