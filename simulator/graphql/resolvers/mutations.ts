import { entryAt } from '../../git/commits.ts';
import { HEADS } from '../../git/refs.ts';
import type { FileChanges } from '../../git/trees.ts';
import { authorize } from '../../model/accounts.ts';
import { checkMerge, enqueue, mergePull } from '../../model/merging.ts';
import { editPull, setDraft } from '../../model/pulls.ts';
import { found, Refusal } from '../../model/refusal.ts';
import { commitFiles, tipOf, visibleRepo } from '../../model/repos.ts';
import { deleteReviewComment, dismissReview, editReviewComment, reply, setResolved } from '../../model/reviews.ts';
import { addComment, deleteComment, editComment, minimize } from '../../model/topics.ts';
import type {
  Account,
  Comment,
  Issue,
  MergeMethod,
  Pull,
  Repo,
  Review,
  ReviewComment,
  Thread,
} from '../../model/types.ts';
import type { NodeOf } from '../../model/world.ts';
import { pushAs, recordWrite } from '../../model/writes.ts';
import { type Context, type Fields, nodeOfType } from '../context.ts';
import { objectAt } from './git.ts';
import { queueEntryOf } from './pull-request.ts';
import { branchOf } from './repository.ts';

type Subject = Issue | Pull | Comment | Review | Thread | ReviewComment;

/** The schema has checked that each mutation's own input holds what it requires. */
interface Input {
  body: string;
  classifier: string;
  title?: string;
  baseRefName?: string;
  expectedHeadOid?: string;
  mergeMethod?: MergeMethod;
  commitHeadline?: string;
  commitBody?: string;
}

interface Mutator<Name extends Subject['__typename']> {
  /** The input field that names the subject, and the types that it may have. */
  subject: [string, ...Name[]];
  who: 'readers' | 'owner or writers' | 'writers';
  change(subject: NodeOf<Name>, input: Input, by: Account): object | void;
}

function topicOf(subject: Subject): Issue | Pull {
  if ('topic' in subject) return subject.topic;
  return 'pullRequest' in subject ? subject.pullRequest : subject;
}

/** Finds the subject, checks permission, makes the change and records it. */
function mutation<Name extends Subject['__typename']>(kind: string, mutator: Mutator<Name>): Fields<unknown> {
  const [idField, ...types] = mutator.subject;
  const resolve = (_root: unknown, { input }: { input: Input & Record<string, string> }, context: Context): object => {
    const node = nodeOfType(context, input[idField] ?? '', ...types);
    const subject: Subject = node;
    const topic = topicOf(subject);
    const isOwner = ('author' in subject ? subject : topic).author === context.viewer;
    const mayRead = mutator.who === 'readers' || (mutator.who === 'owner or writers' && isOwner);
    authorize(context.token, mayRead ? 'read' : 'write', topic.repository);
    const payload = recordWrite(context.token, kind, topic, input, () => mutator.change(node, input, context.viewer));
    const fields = { pullRequest: topic, subject, thread: subject, clientMutationId: input['clientMutationId'] };
    return { ...fields, ...(payload as object | undefined) };
  };
  return { [kind]: resolve };
}

interface CommitInput {
  branch: { id?: string; repositoryNameWithOwner?: string; branchName?: string };
  expectedHeadOid: string;
  message: { headline: string; body?: string };
  fileChanges?: { additions?: { path: string; contents: string }[]; deletions?: { path: string }[] };
  clientMutationId?: string;
}

function committableBranch(context: Context, branch: CommitInput['branch']): [Repo, string] {
  const [, repoId, name] = branch.id?.split(':') ?? [];
  if (repoId && name) return [nodeOfType(context, repoId, 'Repository'), name];
  const repo = visibleRepo(context.world, branch.repositoryNameWithOwner ?? '', context.viewer);
  return [found(repo, 'Could not resolve to a Repository.'), branch.branchName?.replace(HEADS, '') ?? ''];
}

function decodeChanges(
  repo: Repo,
  head: string,
  { additions = [], deletions = [] }: CommitInput['fileChanges'] = {},
): FileChanges {
  const files: FileChanges = {};
  for (const { path, contents } of additions) {
    const content = Buffer.from(contents, 'base64');
    if (content.toString('base64') !== contents) throw new Refusal('UNPROCESSABLE', `Invalid Base64 for ${path}`);
    // Whether GitHub keeps an executable's mode is not known, so the simulator takes the worse case.
    files[path] = { content, mode: '100644' };
  }
  for (const { path } of deletions) {
    found(entryAt(repo.objects, head, path), `A path was requested for deletion which does not exist: ${path}`);
    files[path] = null;
  }
  if (Object.keys(files).length < additions.length + deletions.length)
    throw new Refusal('UNPROCESSABLE', 'Paths must be unique');
  return files;
}

const joinMessage = (headline: string, body?: string): string => `${headline}\n\n${body ?? ''}`;

function createCommitOnBranch(_root: unknown, { input }: { input: CommitInput }, context: Context): object {
  const [repo, branch] = committableBranch(context, input.branch);
  const head = tipOf(repo, branch);
  if (head !== input.expectedHeadOid) {
    throw new Refusal(
      'STALE_DATA',
      `Expected branch to point to "${input.expectedHeadOid}" but it did not. Pull and try again.`,
    );
  }
  const change = {
    signed: true,
    files: decodeChanges(repo, head, input.fileChanges),
    message: joinMessage(input.message.headline, input.message.body),
  };
  const oid = commitFiles(repo, head, change, context.viewer);
  pushAs(context.token, 'createCommitOnBranch', repo, branch, oid);
  return { commit: objectAt(repo, oid), ref: branchOf(repo, branch), clientMutationId: input.clientMutationId };
}

export const Mutation: Fields<unknown> = {
  createCommitOnBranch,
  ...mutation('addComment', {
    subject: ['subjectId', 'Issue', 'PullRequest'],
    who: 'readers',
    change: (topic, { body }, by) => ({ commentEdge: { node: addComment(topic, body, by) } }),
  }),
  ...mutation('updateIssueComment', {
    subject: ['id', 'IssueComment'],
    who: 'owner or writers',
    change: (issueComment, { body }, by) => {
      editComment(issueComment, body, by);
      return { issueComment };
    },
  }),
  ...mutation('deleteIssueComment', {
    subject: ['id', 'IssueComment'],
    who: 'owner or writers',
    change: (comment, _input, by) => deleteComment(comment, by),
  }),
  ...mutation('addPullRequestReviewThreadReply', {
    subject: ['pullRequestReviewThreadId', 'PullRequestReviewThread'],
    who: 'readers',
    change: (thread, { body }, by) => ({ comment: reply(thread, body, by) }),
  }),
  ...mutation('updatePullRequestReviewComment', {
    subject: ['pullRequestReviewCommentId', 'PullRequestReviewComment'],
    who: 'owner or writers',
    change: (pullRequestReviewComment, { body }, by) => {
      editReviewComment(pullRequestReviewComment, body, by);
      return { pullRequestReviewComment };
    },
  }),
  ...mutation('deletePullRequestReviewComment', {
    subject: ['id', 'PullRequestReviewComment'],
    who: 'owner or writers',
    change: (comment, _input, by) => {
      deleteReviewComment(comment, by);
      return { pullRequestReviewComment: comment, pullRequestReview: comment.pullRequestReview };
    },
  }),
  ...mutation('resolveReviewThread', {
    subject: ['threadId', 'PullRequestReviewThread'],
    who: 'owner or writers',
    change: (thread, _input, by) => setResolved(thread, true, by),
  }),
  ...mutation('unresolveReviewThread', {
    subject: ['threadId', 'PullRequestReviewThread'],
    who: 'owner or writers',
    change: (thread, _input, by) => setResolved(thread, false, by),
  }),
  ...mutation('minimizeComment', {
    subject: ['subjectId', 'IssueComment', 'PullRequestReview', 'PullRequestReviewComment'],
    who: 'owner or writers',
    change: (minimizedComment, { classifier }) => {
      minimize(minimizedComment, classifier);
      return { minimizedComment };
    },
  }),
  ...mutation('dismissPullRequestReview', {
    subject: ['pullRequestReviewId', 'PullRequestReview'],
    who: 'writers',
    change: (pullRequestReview, _input, by) => {
      dismissReview(pullRequestReview, by);
      return { pullRequestReview };
    },
  }),
  ...mutation('markPullRequestReadyForReview', {
    subject: ['pullRequestId', 'PullRequest'],
    who: 'owner or writers',
    change: (pull, _input, by) => setDraft(pull, false, by),
  }),
  ...mutation('convertPullRequestToDraft', {
    subject: ['pullRequestId', 'PullRequest'],
    who: 'owner or writers',
    change: (pull, _input, by) => setDraft(pull, true, by),
  }),
  ...mutation('updatePullRequest', {
    subject: ['pullRequestId', 'PullRequest'],
    who: 'owner or writers',
    change: (pull, { title, body, baseRefName }, by) => editPull(pull, { title, body, base: baseRefName }, by),
  }),
  ...mutation('mergePullRequest', {
    subject: ['pullRequestId', 'PullRequest'],
    who: 'writers',
    change: (pull, { expectedHeadOid, mergeMethod, commitHeadline, commitBody }, by) => {
      checkMerge(pull, 'direct', expectedHeadOid);
      mergePull(pull, mergeMethod ?? 'MERGE', by, commitHeadline && joinMessage(commitHeadline, commitBody));
    },
  }),
  ...mutation('enqueuePullRequest', {
    subject: ['pullRequestId', 'PullRequest'],
    who: 'writers',
    change: (pull, { expectedHeadOid }, by) => {
      checkMerge(pull, 'queue', expectedHeadOid);
      enqueue(pull, by);
      return { mergeQueueEntry: queueEntryOf(pull) };
    },
  }),
};
