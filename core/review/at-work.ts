// Which reviewers have not finished with the head.
import { MINUTE } from '../basics/duration.ts';
import type { Account, Comment } from '../model/snapshot.ts';
import type { Situation } from '../situation/situation.ts';
import { REVIEWERS } from './bots/reviewers.ts';
import { senderOf } from './bots/senders.ts';
import { bareLogin, blockingReviewers } from './people.ts';

/** A review takes minutes. A bot that has shown no sign for this long has died, and left its last one standing. */
const SIGN_LASTS_MS = 20 * MINUTE;

export interface ReviewerAtWork {
  name: string;
  /** When it stops counting. Null for a request or a check, whose end GitHub reports. */
  until: number | null;
}

/** By a request for review, a pending check, a comment that says so, or a 👀. */
export function reviewersAtWork(situation: Situation): ReviewerAtWork[] {
  const { pr, settings, checks, now } = situation;
  const requested = blockingReviewers(pr, settings).map((name) => ({ name, until: null }));
  if (settings.review.bots === 'ignore') return requested;
  const named = settings.review.reviewers.map(bareLogin);
  const checking = checks.running.flatMap(({ name, app }) => {
    const login = app && named.includes(app) ? app : REVIEWERS.find(({ check }) => check?.test(name))?.apps?.[0];
    return login ? [{ name: login, until: null }] : [];
  });
  const signs = [...commentSigns(situation), ...reactionSigns(situation)]
    .map(({ login, at }) => ({ name: login, until: at + SIGN_LASTS_MS }))
    .filter(({ until }) => now < until);
  return [...new Map([...signs, ...checking, ...requested].map((one) => [one.name, one])).values()];
}

interface Sign {
  login: string;
  at: number;
}

export const touchedAt = ({ createdAt, editedAt }: Comment): number => editedAt ?? createdAt;

/** What was said before the head was even committed is about other code. */
function isAboutHead({ pr, head }: Situation, at: number): boolean {
  return at >= Math.min(pr.head.committedAt, head.since - 999);
}

/** Each bot's last word counts, since some say in a further comment that they have finished. */
function commentSigns(situation: Situation): Sign[] {
  const { pr, settings } = situation;
  const posts = [...pr.reviews, ...pr.comments].toSorted((a, b) => touchedAt(a) - touchedAt(b));
  const latest = new Map(posts.map((post) => [post.author?.login, post]));
  return [...latest].flatMap(([login, post]) => {
    const isWorking = senderOf(post.author, settings)?.bot.working?.test(post.body) && !post.isMinimized;
    return login && isWorking && isAboutHead(situation, touchedAt(post)) ? [{ login, at: touchedAt(post) }] : [];
  });
}

function reactionSigns(situation: Situation): Sign[] {
  const { pr, head, memory, settings } = situation;
  // One on the pull request itself is as old as the last thing that could have drawn it, or as our watch.
  const drawnAt = Math.max(head.since, head.leftDraftAt ?? 0, Math.min(memory.renewedAt, pr.updatedAt));
  const latest = new Map(pr.reactions?.map((reaction) => [reaction.login, reaction]));
  return [...latest.values()].flatMap(({ login, content, commentedAt }) => {
    const account: Account = { login, isBot: true, databaseId: null, name: null };
    const sender = senderOf(account, settings);
    if (content !== 'EYES' || !sender?.isReviewer) return [];
    const hasReviewed = pr.reviews.some(
      ({ author, commitSha, createdAt }) =>
        author?.login === login && commitSha === pr.head.sha && createdAt >= (commentedAt ?? 0),
    );
    // Some answer a call in a comment, and leave their reaction where it is.
    const hasAnswered = pr.comments.some(
      (post) =>
        post.author?.login === login &&
        touchedAt(post) > (commentedAt ?? Infinity) &&
        !sender.bot.working?.test(post.body),
    );
    const at = commentedAt ?? drawnAt;
    return hasReviewed || hasAnswered || !isAboutHead(situation, at) ? [] : [{ login, at }];
  });
}
