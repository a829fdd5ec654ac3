// Keeps the words of people without write access from the rules and the agent.
import { fingerprint } from '../basics/fingerprint.ts';
import type { Memory } from '../model/memory.ts';
import type { Settings } from '../model/settings.ts';
import type { Comment, Snapshot } from '../model/snapshot.ts';
import { isKnownService } from './bots/senders.ts';
import { withoutEchoes, type Utterance } from './echoes.ts';
import { withoutJournal } from './journal.ts';
import { isOwn, isViewer } from './markers.ts';
import { isBot, isTrusted } from './people.ts';

export const WITHHELD = '[withheld: its author has no write access]';

const MAX_APPROVED_TEXTS = 200;

/** A fork's author is heard only as far as somebody approved, unless they are trusted for another reason. */
export function isFromOutsider(pr: Snapshot, settings: Settings): boolean {
  return pr.head.isFork && !isViewer(pr.author, pr.viewer) && !isTrusted(pr.author, { ...pr, author: null }, settings);
}

function everyComment(pr: Snapshot): Comment[] {
  return [...pr.reviews, ...pr.threads.flatMap(({ comments }) => comments), ...pr.comments];
}

function printOf({ id, body }: Pick<Comment, 'id' | 'body'>): string {
  return fingerprint([id, body]);
}

/** The journal is ours to change, and so is no part of what was approved. */
function headOf({ title, body }: Snapshot): Pick<Comment, 'id' | 'body'>[] {
  return [
    { id: 'title', body: title },
    { id: 'description', body: withoutJournal(body).trim() },
  ];
}

/** Fingerprints of all that the author has written so far. */
export function authorsTexts(pr: Snapshot): string[] {
  const theirs = everyComment(pr).filter(({ author }) => author !== null && author.login === pr.author?.login);
  return [...headOf(pr), ...theirs.slice(-MAX_APPROVED_TEXTS)].map(printOf);
}

/** Before an approval no agent runs, and the author's words are part of what a person is asked about. */
function approvalTest(
  pr: Snapshot,
  memory: Memory,
  settings: Settings,
): (text: Pick<Comment, 'id' | 'body'>) => boolean {
  const isLimited = memory.approvedTexts && memory.approvedSha === pr.head.sha && isFromOutsider(pr, settings);
  const approved = new Set(memory.approvedTexts);
  return (text) => !isLimited || approved.has(printOf(text));
}

/** The title and description that an agent may read. */
export function describedForAgent(pr: Snapshot, memory: Memory, settings: Settings): { title: string; body: string } {
  if (!isFromOutsider(pr, settings)) return { title: pr.title, body: pr.body };
  const isApproved = approvalTest(pr, memory, settings);
  const [title = '', body = ''] = headOf(pr).map((text) => (isApproved(text) ? text.body : WITHHELD));
  return { title, body };
}

/** Marks what a fork's author wrote after the approval, and takes strangers' words out of trusted comments. */
export function withOutsidersWithheld(pr: Snapshot, memory: Memory, settings: Settings): Snapshot {
  const isApproved = approvalTest(pr, memory, settings);
  const marked = everyComment(pr).map((comment) => {
    const { author } = comment;
    const isLate = author !== null && author.login === pr.author?.login && !isApproved(comment);
    return isLate ? { ...comment, author: { ...author, isUnapproved: true as const } } : comment;
  });
  const others = marked.filter((comment) => !isOwn(comment, pr.viewer));
  const described = headOf(pr).map((text): Utterance => ({
    body: text.body,
    createdAt: 0,
    changedAt: 0,
    speaker: isApproved(text) ? 'person' : 'stranger',
  }));
  const said = others.map(({ body, author, createdAt, editedAt }): Utterance => {
    const trusted = isBot(author, settings) ? 'bot' : 'person';
    // A coverage report names the very files that reviewers go on to speak of.
    const speaker = isKnownService(author) ? 'bot' : isTrusted(author, pr, settings) ? trusted : 'stranger';
    return { body, createdAt, changedAt: editedAt ?? createdAt, speaker };
  });
  const all = [...said, ...described.filter(({ speaker }) => speaker === 'stranger')];
  if (!all.some(({ speaker }) => speaker === 'stranger')) return pr;

  const bodies = withoutEchoes(all);
  const changes = new Map(others.map(({ id, author }, index) => [id, { author, body: bodies[index] ?? '' }]));
  const change = <One extends Comment>(comment: One): One => ({ ...comment, ...changes.get(comment.id) });
  return {
    ...pr,
    reviews: pr.reviews.map(change),
    threads: pr.threads.map((thread) => ({ ...thread, comments: thread.comments.map(change) })),
    comments: pr.comments.map(change),
  };
}
