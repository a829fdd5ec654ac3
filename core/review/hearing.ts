// What the sorting of threads and of remarks have in common: who is heard, and what state that leaves an item in.
import type { Policy } from '../model/decision.ts';
import type { Memory } from '../model/memory.ts';
import type { Comment, Snapshot } from '../model/snapshot.ts';
import { botRoundsAt } from './bot-rounds.ts';
import { senderOf, type BotSender } from './bots/senders.ts';
import { readCommand } from './commands.ts';
import type { Feedback, FeedbackState } from './item.ts';
import { openLedger, type Ledger } from './ledger.ts';
import { isOwn } from './markers.ts';
import { isTrusted } from './people.ts';

/** How often we answer a bot in one thread, or in the pull request's conversation. */
export const MAX_BOT_EXCHANGES = 3;

export interface Hearing {
  pr: Snapshot;
  memory: Memory;
  policy: Policy;
  ledger: Ledger;
  senderOf: (comment: Comment) => BotSender | null;
  isTrusted: (comment: Comment) => boolean;
  /** Somebody else's words, which the settings do not pass over. */
  isSaid: (comment: Comment) => boolean;
  /** Its body before any stranger's words were taken out. It is for judging, and must not be passed on. */
  asWritten: (post: Comment) => string;
  stateOf: (item: Pick<Feedback, 'subject' | 'isFromBot'>) => FeedbackState;
}

export function openHearing(pr: Snapshot, memory: Memory, policy: Policy, written: Snapshot): Hearing {
  const { settings } = policy;
  const ledger = openLedger(pr, memory);
  const areRoundsSpent = botRoundsAt(memory, pr.head) >= settings.review.maxBotRounds;
  const bodies = new Map(
    written === pr ? [] : [...written.comments, ...written.reviews].map(({ id, body }) => [id, body]),
  );
  return {
    pr,
    memory,
    policy,
    ledger,
    senderOf: ({ author }) => senderOf(author, settings),
    isTrusted: ({ author }) => isTrusted(author, pr, settings),
    isSaid: (comment) =>
      !isOwn(comment, pr.viewer) &&
      !comment.isMinimized &&
      comment.body.trim() !== '' &&
      !readCommand(comment.body) &&
      !(settings.review.bots === 'ignore' && senderOf(comment.author, settings)),
    asWritten: ({ id, body }) => bodies.get(id) ?? body,
    stateOf({ subject, isFromBot }) {
      if (ledger.answered.has(subject) || ledger.askedNothing.has(subject)) return 'answered';
      if (ledger.skipped.has(subject)) return 'skipped';
      return isFromBot && areRoundsSpent ? 'rounds-spent' : 'open';
    },
  };
}
