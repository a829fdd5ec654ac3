// What a review thread asks for, and whether that is settled.
import { fingerprint } from '../basics/fingerprint.ts';
import type { Comment, Thread } from '../model/snapshot.ts';
import { isChatter } from './chatter.ts';
import { MAX_BOT_EXCHANGES, type Hearing } from './hearing.ts';
import { subjectOf, type Feedback, type FeedbackState } from './item.ts';
import { storedRevisions } from './ledger.ts';
import { isOwn, markerValues } from './markers.ts';
import { bareLogin } from './people.ts';
import { isAgreement, isMarkedAddressed, withoutAddressedMark } from './settling.ts';
import { isStatusRemark } from './status-remarks.ts';

/** Keeps the search for an answered revision linear. */
const MAX_TRAILING_NEWS = 10;

export function threadAsFeedback(hearing: Hearing, thread: Thread): Feedback | null {
  const { pr, policy, ledger, senderOf, isTrusted } = hearing;
  const ours = thread.comments.filter((comment) => isOwn(comment, pr.viewer));
  // If we left it open, then whoever resolved it under our login is the token's owner.
  const weSettled = ours.slice(-1).some((last) => markerValues(last, pr.viewer, 'open').length === 0);
  // A request in a thread that we resolved reopens it, even if its writer forgot to unresolve it.
  const weResolved = weSettled && bareLogin(thread.resolvedBy ?? '') === bareLogin(pr.viewer);
  if ((thread.isResolved && !weResolved) || thread.comments[0]?.isMinimized) return null;

  const said = thread.comments.filter(hearing.isSaid);
  const isReplyOfBot = (comment: Comment): boolean => comment !== thread.comments[0] && senderOf(comment) !== null;
  const asking = said.filter((one) => !isChatter(one.body) && !(isReplyOfBot(one) && isAgreement(one.body)));
  const [first] = asking;
  if (!first) return null;
  const heard = asking.filter(isTrusted);
  const last = heard.at(-1);
  const revision = revisionOfThread(hearing, thread.id, heard, said.filter(isTrusted));
  const item = {
    id: thread.id,
    revision,
    subject: subjectOf({ id: thread.id, revision }),
    isFromBot: asking.every(senderOf),
  };

  function stateOf(): FeedbackState {
    if (!last) return 'withheld';
    const state = hearing.stateOf(item);
    if (state === 'answered' && asking.at(-1) !== last) return 'withheld';
    if (item.isFromBot && heard.every(({ body }) => isMarkedAddressed(body))) return 'outdated';
    if (state !== 'open') return state;
    if (senderOf(last) && ours.length >= MAX_BOT_EXCHANGES) return 'capped';
    return thread.isOutdated && ours.length === 0 && policy.fixer !== 'agent' ? 'outdated' : 'open';
  }

  const state = stateOf();
  const isOver = thread.isResolved || (ours.length === 0 && ledger.askedNothing.has(item.subject));
  if (isOver && (state === 'answered' || state === 'outdated')) return null;
  const { author, url } = first;
  return {
    ...item,
    kind: 'thread',
    state,
    author,
    url,
    comments: thread.comments,
    thread,
    place: null,
    requestsChanges: false,
  };
}

/** Chatter does not change it, nor does a bot's edit that leaves its words as they were. */
function revisionOfThread({ ledger, senderOf }: Hearing, id: string, requests: Comment[], said: Comment[]): string {
  const prints = requests.map((one) => [one.id, senderOf(one) ? withoutAddressedMark(one.body) : one.editedAt]);
  const current = fingerprint(prints);
  const last = requests.at(-1);
  const isKnown = (revision: string): boolean => ledger.known.has(subjectOf({ id, revision }));
  if (!last || ledger.known.size === 0 || isKnown(current)) return current;
  // Thanks or news after our answer leave it answered.
  const news = requests.slice(1).slice(-MAX_TRAILING_NEWS).reverse();
  const asked = news.findIndex((one) => !isStatusRemark(one.body));
  const earlier = news.slice(0, asked < 0 ? undefined : asked).map((_, at) => fingerprint(prints.slice(0, -at - 1)));
  return [...earlier, ...storedRevisions(said, last)].find(isKnown) ?? current;
}
