// Gathers what an agent is told about feedback and issues. Bodies are fetched here, so that they never enter a history.
import type { Work } from '../../../core/model/decision.ts';
import { isGitHubError } from '../../../core/api/github-error.ts';
import type { Feedback } from '../../../core/review/feedback.ts';
import type { LinkedIssue, TaskItem } from '../../../core/model/fix.ts';
import { isOwn } from '../../../core/review/markers.ts';
import { isFromOutsider, WITHHELD } from '../../../core/review/outsiders.ts';
import { bareLogin, isTrusted } from '../../../core/review/people.ts';
import type { Situation } from '../../../core/situation/situation.ts';
import type { Comment } from '../../../core/model/snapshot.ts';
import { readSuggestion } from '../../../core/review/suggestions.ts';
import { clip } from '../../../core/basics/text.ts';
import { readIssues } from '../../../github/issues/read.ts';
import type { Post } from '../../../github/issues/markers.ts';
import type { Permissions } from '../../../github/repository/permissions.ts';
import type { ReviewerSuggestion } from '../../git/index.ts';
import type { Step } from './step.ts';

const MAX_ISSUES = 5;
const MAX_ISSUE_COMMENTS = 20;
const MAX_ISSUE_CHARS = 10_000;

function feedbackIn({ feedback }: Situation, ids: string[]): Feedback[] {
  return feedback.filter(({ id }) => ids.includes(id));
}

export function suggestionsIn(situation: Situation, work: Work): ReviewerSuggestion[] {
  return feedbackIn(situation, work.suggestionIds).flatMap(({ id, thread, author }) => {
    const reading = thread && readSuggestion(thread);
    return reading && 'suggestion' in reading && thread.path && author
      ? [{ ...reading.suggestion, id, path: thread.path, author }]
      : [];
  });
}

export function feedbackItems(situation: Situation, ids: string[]): TaskItem[] {
  const { pr, settings } = situation;
  const quote = (comment: Comment): string => {
    if (!isTrusted(comment.author, pr, settings) && !isOwn(comment, pr.viewer)) return WITHHELD;
    return `${isOwn(comment, pr.viewer) ? 'pr-shepherd (an earlier answer)' : comment.author?.login} wrote:\n${comment.body}`;
  };
  return feedbackIn(situation, ids).map(({ id, kind, comments, thread, place, requestsChanges }) => {
    const remark = thread?.isOutdated
      ? 'The code has changed since this thread began. See whether it still applies.'
      : null;
    const shown = comments.filter(({ isMinimized }) => !isMinimized).map(quote);
    const text = [remark ?? (requestsChanges && 'This review requests changes.'), ...shown]
      .filter(Boolean)
      .join('\n\n');
    return { id, kind, text, path: (thread ?? place)?.path ?? null, line: (thread ?? place)?.line ?? null };
  });
}

/** Anybody can open an issue, so its text needs the same trust as a comment's. */
export async function linkedIssues(
  { situation, client, signal }: Step,
  permissions: Permissions,
): Promise<LinkedIssue[]> {
  const { pr, settings } = situation;
  const refs = pr.linkedIssues.slice(0, MAX_ISSUES);
  const issues = await readIssues(client, refs, { maxPages: 1, skipUnreadable: true, signal });
  // No approval of a fork covers its author's issues, which can be edited at any time.
  const author = pr.author && !isFromOutsider(pr, settings) ? [pr.author.login] : [];
  const known = [...author, ...pr.writers, ...settings.review.trustedLogins].map(bareLogin);
  const canWrite = (login: string): Promise<boolean> =>
    permissions.canWrite(pr.ref, login).catch((error: unknown) => {
      // GitHub does not tell an outside contributor, whose fix can do without the issue's text.
      if (isGitHubError(error, 'forbidden')) return false;
      throw error;
    });
  const textOf = async ({ author, isBot, body }: Post): Promise<string> => {
    const trusted = isBot || known.includes(bareLogin(author)) || (await canWrite(author));
    return trusted ? clip(body, MAX_ISSUE_CHARS) : WITHHELD;
  };
  return Promise.all(
    issues.map(async (issue) => ({
      number: issue.number,
      title: await textOf({ ...issue, body: issue.title }),
      body: await textOf(issue),
      labels: issue.labels,
      comments: await Promise.all(
        issue.comments.slice(-MAX_ISSUE_COMMENTS).map(async (one) => ({ author: one.author, body: await textOf(one) })),
      ),
    })),
  );
}
