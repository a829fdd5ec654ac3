// Makes an item of each finding that stands only in a body, once, however often its bot repeats it.
import { fingerprint } from '../basics/fingerprint.ts';
import type { Comment, Thread } from '../model/snapshot.ts';
import type { Hearing } from './hearing.ts';
import { subjectOf, type Feedback } from './item.ts';
import { takeApart, type BodyFinding } from './reading/sections.ts';
import { isMarkedAddressed, withoutAddressedMark } from './settling.ts';

/** A comment or review that has findings in its body. */
export interface PostWithFindings {
  post: Comment;
  kind: 'comment' | 'review';
  findings: BodyFinding[];
  /** It is hidden, or was dealt with as a whole. */
  isClosed: boolean;
}

/** How far a push may have moved a thread from the line that a body names. */
const NEARBY_LINES = 20;
/** Keeps the comparing of findings with threads linear. Past it, a repeat is merely given twice. */
const MAX_THREADS_PER_FILE = 100;

export function findingsAsFeedback(hearing: Hearing, sources: PostWithFindings[]): Feedback[] {
  if (sources.length === 0) return [];
  const isInThread = threadTest(hearing);
  // The id comes from the words, so the last post to list a finding stands for it.
  const items = new Map<string, Feedback | null>();
  for (const source of sources) {
    const times = new Map<string, number>();
    for (const finding of source.findings) {
      // Lines move from push to push. The same words twice in one body are two findings.
      const key = fingerprint([source.post.author?.login, finding.path, essence(withoutAddressedMark(finding.text))]);
      times.set(key, (times.get(key) ?? 0) + 1);
      const id = `finding-${key}-${times.get(key)}`;
      const isGone = source.isClosed || isMarkedAddressed(finding.text) || isInThread(finding, source.post);
      items.set(id, isGone ? null : toItem(hearing, id, source, finding));
    }
  }
  return [...items.values()].filter((item) => item !== null);
}

function toItem(hearing: Hearing, id: string, { post, kind }: PostWithFindings, finding: BodyFinding): Feedback {
  const { path, line, text, listedUnder } = finding;
  // Other words would make it another finding, so it has one revision.
  const item = { id, kind, revision: '1', subject: subjectOf({ id, revision: '1' }), isFromBot: true };
  return {
    ...item,
    state: listedUnder === 'nitpicks' ? 'nitpick' : hearing.stateOf(item),
    author: post.author,
    url: post.url,
    comments: [{ ...post, body: text }],
    thread: null,
    place: { path, line },
    requestsChanges: false,
  };
}

/** Without layout, badges, and the labels of severity that a thread and a body spell differently. */
function essence(text: string): string {
  return text
    .replace(/^_[^\n]{1,200}_$|!\[[^\]]{0,40}\]\([^)]{0,300}\)/gm, '')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]+/gu, ' ')
    .trim();
}

/** Not a row of labels, such as `**Correctness** | **Major**`, which unrelated findings share. */
const TITLE = /^\s{0,4}\*\*((?:(?!\*\*).){15,300})\*\*(?! ?[|·])/m;

/** What a repeat has in common with the first telling: the title in bold if there is one, else the first words. */
function headline(text: string): string {
  const opening = text.slice(0, 1000);
  return essence(TITLE.exec(opening)?.[1] ?? opening.split('```')[0] ?? '').slice(0, 200);
}

function threadTest({ pr, isTrusted }: Hearing): (finding: BodyFinding, post: Comment) => boolean {
  const byPath = new Map<string | null, { thread: Thread; login: string | undefined; words: string }[]>();
  for (const thread of pr.threads) {
    const [first] = thread.comments;
    const others = byPath.get(thread.path) ?? [];
    if (!first || !isTrusted(first) || others.length >= MAX_THREADS_PER_FILE) continue;
    const words = ` ${essence(takeApart(first.body.slice(0, 4000), {}).prose)} `;
    byPath.set(thread.path, [...others, { thread, login: first.author?.login, words }]);
  }
  return ({ path, line, text, listedUnder }, { author }) => {
    const sought = headline(text);
    return (byPath.get(path) ?? []).some(({ thread, login, words }) => {
      const distance = line && thread.line ? Math.abs(line - (thread.startLine ?? thread.line)) : 0;
      const isReminded = listedUnder === 'reminders' && login === author?.login && !thread.isResolved;
      return distance <= NEARBY_LINES && (isReminded || (sought !== '' && words.includes(` ${sought}`)));
    });
  };
}
