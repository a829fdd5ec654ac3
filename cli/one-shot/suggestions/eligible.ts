// Which threads hold a suggestion that can be applied. A refusal completes the sentence "It was skipped because …".
import type { Situation } from '../../../core/situation/situation.ts';
import type { Account } from '../../../core/model/snapshot.ts';
import { readSuggestion, type Suggestion } from '../../../core/review/suggestions.ts';
import type { FileContents } from '../../../github/repository/contents.ts';
import { firstComment, mayBeShown } from '../review-shapes.ts';

export interface Eligible extends Suggestion {
  id: string;
  path: string;
  author: Account;
}

export interface Refused {
  id: string;
  reason: string;
  path?: string | undefined;
  author?: Account | null;
}

const UNREADABLE = {
  binary: 'its file is not UTF-8 text',
  truncated: 'its file is too large to read',
  missing: 'its file is not in the head commit',
  symlink: 'its file is a symbolic link',
};

export function judgeThread(situation: Situation, id: string): Eligible | Refused {
  const thread = situation.pr.threads.find((one) => one.id === id);
  if (!thread) return { id, reason: 'the pull request has no such thread' };
  const first = firstComment(thread);
  const { author } = first;
  const refuse = (reason: string): Refused => ({ id, reason, path: thread.path ?? undefined, author });
  if (first.isMinimized) return refuse('the thread is minimized');
  const reading = readSuggestion(thread) ?? { refusal: 'the thread has no suggestion' };
  if ('refusal' in reading) return refuse(reading.refusal);
  if (!author || !mayBeShown(situation, first)) return refuse('its author has no write access');
  return { id, path: thread.path ?? '', author, ...reading.suggestion };
}

export function textOf(
  file: FileContents = { refusal: 'missing' },
): { text: string; mode: string } | { reason: string } {
  return 'refusal' in file ? { reason: UNREADABLE[file.refusal] } : file;
}

export function requireOpen({ pr }: Situation): void {
  if (pr.state !== 'OPEN') throw new Error(`The pull request is ${pr.state.toLowerCase()}, so it takes no commit.`);
}
