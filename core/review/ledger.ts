// What has already been done about feedback, by its subject.
import { fingerprint } from '../basics/fingerprint.ts';
import type { Memory } from '../model/memory.ts';
import type { Comment, Snapshot } from '../model/snapshot.ts';
import { markerValues } from './markers.ts';

export interface Ledger {
  answered: Set<string>;
  skipped: Set<string>;
  askedNothing: Set<string>;
  /** All of those, and what a reply or a question is under way for. */
  known: Set<string>;
  /** For each of our comments in the conversation, the subjects that it answers. */
  conversationAnswers: string[][];
}

export function openLedger(pr: Snapshot, memory: Memory): Ledger {
  const answersIn = (comment: Comment): string[] => markerValues(comment, pr.viewer, 'answer');
  const conversationAnswers = pr.comments.map(answersIn).filter((subjects) => subjects.length > 0);
  const threadAnswers = pr.threads.flatMap(({ comments }) => comments.flatMap(answersIn));
  const answered = new Set([...memory.answered, ...conversationAnswers.flat(), ...threadAnswers]);
  const { skipped, askedNothing = [] } = memory;
  const underWay = [...(memory.outbox?.subjects ?? []), ...memory.obstacles.flatMap(({ subject }) => subject ?? [])];
  return {
    answered,
    skipped: new Set(skipped),
    askedNothing: new Set(askedNothing),
    known: new Set([...answered, ...skipped, ...askedNothing, ...underWay]),
    conversationAnswers,
  };
}

/** Changes with each edit and each further comment. */
export function revisionOf(comments: Pick<Comment, 'id' | 'editedAt'>[]): string {
  return fingerprint(comments.map(({ id, editedAt }) => [id, editedAt]));
}

/** The only chatter that 0.1.0 left out of a revision. It must stay as it is, or what 0.1.0 answered comes back. */
const FIRST_PLEASANTRY =
  /^(?:(?:thanks?(?: you| a lot)?|thx|ty|lgtm|looks good(?: to me)?(?: now)?|nice|great|perfect|ok(?:ay)?|\+1|:\+1:|👍|🎉|🚀|✅)[\s,.!]*){1,4}$/u;
const MAX_TRAILING_CHATTER = 10;

/** The revisions under which 0.1.0 may have stored these requests: with the chatter between them, and any that followed. */
export function storedRevisions(said: Comment[], lastRequest: Comment): string[] {
  const counted = said.filter(({ body }) => body.length > 60 || !FIRST_PLEASANTRY.test(body.trim().toLowerCase()));
  const least = counted.indexOf(lastRequest) + 1;
  const choices = Math.min(counted.length - least, MAX_TRAILING_CHATTER) + 1;
  return Array.from({ length: choices }, (_, more) => revisionOf(counted.slice(0, least + more))).reverse();
}
