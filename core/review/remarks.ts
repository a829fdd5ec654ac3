// What the conversation's comments and the reviews' bodies ask for.
import { fingerprint } from '../basics/fingerprint.ts';
import type { Comment, Review, Snapshot } from '../model/snapshot.ts';
import { findingsAsFeedback, type PostWithFindings } from './body-findings.ts';
import { isChatter, mayAsk } from './chatter.ts';
import { MAX_BOT_EXCHANGES, type Hearing } from './hearing.ts';
import { subjectOf, type Feedback, type FeedbackState } from './item.ts';
import { revisionOf } from './ledger.ts';
import { readBotPost, type BotReading } from './notices.ts';
import { withoutAddressedMark } from './settling.ts';
import { isStatusRemark } from './status-remarks.ts';

/** Each reviewer's standing verdict. A later comment leaves it in force; a later verdict or a dismissal does not. */
export function standingReviews(pr: Snapshot, state: 'APPROVED' | 'CHANGES_REQUESTED'): Review[] {
  const verdicts = pr.reviews.filter((review) => review.state !== 'COMMENTED' && review.state !== 'PENDING');
  const latest = new Map(verdicts.map((review) => [review.author?.login ?? review.id, review]));
  return [...latest.values()].filter((review) => review.state === state);
}

interface Remark {
  post: Comment;
  kind: 'comment' | 'review';
  /** What its prose counts as. Findings in its body count in any case. */
  standing: 'change-request' | 'remark' | 'none';
}

export function remarksAsFeedback(hearing: Hearing): Feedback[] {
  const { pr, ledger, senderOf } = hearing;
  const withThreads = new Set(pr.threads.map(({ reviewId }) => reviewId));
  const exchanges = countExchanges(hearing);
  const items: Feedback[] = [];
  const sources: PostWithFindings[] = [];

  for (const remark of [...reviewRemarks(hearing), ...commentRemarks(hearing)]) {
    const { post, kind } = remark;
    const sender = senderOf(post);
    const texts = { body: hearing.asWritten(post), redacted: post.body };
    const reading = sender && readBotPost(sender, { ...texts, kind, hasThreads: withThreads.has(post.id) });
    const findings = reading && hearing.isTrusted(post) ? reading.findings : [];
    const whole = revisionOf([post]);
    // 0.1.0 dealt with a body as one item, and what it began or settled stays so.
    const isTakenWhole = ledger.known.has(subjectOf({ id: post.id, revision: whole }));
    const isSplit = findings.length > 0 && !isTakenWhole;
    if (findings.length > 0) sources.push({ post, kind, findings, isClosed: isTakenWhole || !hearing.isSaid(post) });
    if (!hearing.isSaid(post) || isChatter(post.body) || remark.standing === 'none') continue;

    const gist =
      remark.standing === 'change-request' || (!isSplit && reading?.findings.length) ? 'request' : reading?.gist;
    if (gist === 'notice' || (!sender && remark.standing === 'remark' && isStatusRemark(post.body))) continue;
    const revision = reading && !isTakenWhole ? revisionOfReading(reading) : whole;
    const item = toItem(hearing, remark, reading, revision);
    const isCapped =
      item.state === 'open' && sender && (exchanges.get(post.author?.login) ?? 0) >= exchangeLimit(hearing);
    items.push({ ...item, state: gist === 'spent' ? 'spent' : isCapped ? 'capped' : item.state });
  }
  return [...items, ...findingsAsFeedback(hearing, sources)];
}

/** A bot edits its comments to give a new commit, time or count, so only other words make another revision. */
function revisionOfReading({ point }: BotReading): string {
  return fingerprint(withoutAddressedMark(point).replace(/https?:\/\/[^\s)]*|\b[0-9a-f]{7,64}\b|\d+/g, ''));
}

function toItem(
  hearing: Hearing,
  { post, kind, standing }: Remark,
  reading: BotReading | null,
  revision: string,
): Feedback {
  const { id, author, url } = post;
  const item = { id, kind, revision, subject: subjectOf({ id, revision }), isFromBot: reading !== null };
  const state: FeedbackState = hearing.isTrusted(post) ? hearing.stateOf(item) : 'withheld';
  const comments = [{ ...post, body: reading?.prose || post.body }];
  return {
    ...item,
    state,
    author,
    url,
    comments,
    thread: null,
    place: null,
    requestsChanges: standing === 'change-request',
  };
}

function reviewRemarks({ pr, policy, senderOf }: Hearing): Remark[] {
  const requests = new Set(standingReviews(pr, 'CHANGES_REQUESTED'));
  const approvals = new Map(standingReviews(pr, 'APPROVED').map((review) => [review.author?.login, review]));
  const order = new Map(pr.reviews.map((review, index) => [review, index]));
  return pr.reviews.flatMap((post, index): Remark[] => {
    if (post.state === 'PENDING' || post.state === 'DISMISSED') return [];
    const approval = approvals.get(post.author?.login);
    const isApprovedSince = approval !== undefined && (order.get(approval) ?? 0) > index;
    // A bot approves as soon as its threads are resolved, so only an approval of later code settles its body.
    if (isApprovedSince && approval.commitSha !== post.commitSha) return [];
    // A caller is shown approvals as they are.
    const isConditional = post === approval && policy.fixer === 'agent' && !senderOf(post) && mayAsk(post.body);
    const isSummary = post.state === 'COMMENTED' && !isApprovedSince && policy.settings.resolve.fetchReviewSummaries;
    return [
      {
        post,
        kind: 'review',
        standing: requests.has(post) ? 'change-request' : isSummary || isConditional ? 'remark' : 'none',
      },
    ];
  });
}

function commentRemarks({ pr, memory }: Hearing): Remark[] {
  const tidied = new Set(memory.tidied);
  // A notice that we hid can since have been edited into a review.
  return pr.comments.map((post) => ({
    post: tidied.has(post.id) ? { ...post, isMinimized: false } : post,
    kind: 'comment',
    standing: 'remark',
  }));
}

/** A bot that reviews each push in a comment gets as many rounds as any other. */
function exchangeLimit({ policy }: Hearing): number {
  return Math.max(MAX_BOT_EXCHANGES, policy.settings.review.maxBotRounds);
}

/** By login: how many of our comments in the conversation answer it. */
function countExchanges({ pr, ledger }: Hearing): Map<string | undefined, number> {
  const authors = new Map([...pr.comments, ...pr.reviews].map(({ id, author }) => [id, author?.login]));
  const counts = new Map<string | undefined, number>();
  for (const subjects of ledger.conversationAnswers) {
    const logins = new Set(subjects.map((subject) => authors.get(subject.slice(0, subject.lastIndexOf('@')))));
    for (const login of logins) counts.set(login, (counts.get(login) ?? 0) + 1);
  }
  return counts;
}
