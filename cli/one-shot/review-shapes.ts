// Threads, comments and reviews as the JSON spells them. A stranger's words never pass through here.
import { isTrusted } from '../../core/review/people.ts';
import type { Place } from '../../core/review/reading/places.ts';
import type { Situation } from '../../core/situation/situation.ts';
import type { Comment, Thread } from '../../core/model/snapshot.ts';
import { readSuggestion, type Suggestion } from '../../core/review/suggestions.ts';

const WITHHELD = '[Withheld: its author has no write access.]';

export interface ShownComment extends Comment {
  /** Where the findings are that its body has been cut down to. */
  findings?: Place[];
}

export interface AgentComment {
  id: string;
  author: string;
  url: string;
  body: string;
  findings?: Place[];
}

export interface FullComment extends AgentComment {
  isMinimized: boolean;
  createdAtUnix: number;
}

export interface AgentThread extends AgentComment {
  path: string | null;
  line: number | null;
  startLine?: number | null | undefined;
  suggestion?: (Suggestion & { author: string }) | undefined;
  replies: AgentComment[];
}

export interface FullThread extends AgentThread, FullComment {
  isResolved: boolean;
  isOutdated: boolean;
}

export function mayBeShown({ pr, settings }: Situation, { author }: Comment): boolean {
  return isTrusted(author, pr, settings);
}

export function agentComment(situation: Situation, comment: ShownComment): AgentComment {
  const { id, author, url, body, findings } = comment;
  return {
    id,
    author: author?.login ?? 'unknown',
    url,
    body: mayBeShown(situation, comment) ? body : WITHHELD,
    ...(findings && { findings }),
  };
}

export function fullComment(situation: Situation, comment: Comment): FullComment {
  const { isMinimized, createdAt } = comment;
  return { ...agentComment(situation, comment), isMinimized, createdAtUnix: Math.floor(createdAt / 1000) };
}

export function firstComment({ id, comments: [first] }: Thread): Comment {
  if (!first) throw new Error(`The thread ${id} has no comment.`);
  return first;
}

export function agentThread(situation: Situation, thread: Thread): AgentThread {
  const { id, path, line, startLine } = thread;
  const first = firstComment(thread);
  const { author, url, body } = agentComment(situation, first);
  const reading = mayBeShown(situation, first) ? readSuggestion(thread) : null;
  return {
    id,
    path,
    line,
    startLine: startLine ?? undefined,
    author,
    url,
    body,
    suggestion: reading && 'suggestion' in reading ? { ...reading.suggestion, author } : undefined,
    replies: thread.comments.slice(1).map((reply) => agentComment(situation, reply)),
  };
}

export function fullThread(situation: Situation, thread: Thread): FullThread {
  const { isResolved, isOutdated, startLine } = thread;
  const { isMinimized, createdAtUnix } = fullComment(situation, firstComment(thread));
  return { ...agentThread(situation, thread), startLine, isResolved, isOutdated, isMinimized, createdAtUnix };
}
