import { MINUTE } from '../../core/basics/duration.ts';
import { isGitHubError } from '../../core/api/github-error.ts';
import { type PullRequestRef, repoName } from '../../core/model/refs.ts';
import type { Permissions } from '../repository/permissions.ts';
import { createMemo } from '../transport/memo.ts';
import type { Conversation } from './conversation.ts';
import { checkLimit } from './limits.ts';

const ASKED_AT_ONCE = 5;
const COMMAND = /\/shepherd\b/i;

interface Viewer {
  login: string;
  /** Null for an App. */
  canWrite: boolean | null;
}

export type WriterFinder = (ref: PullRequestRef, conversation: Conversation, viewer: Viewer) => Promise<string[]>;

export function createWriterFinder(permissions: Permissions): WriterFinder {
  const recent = createMemo<boolean>({ ttlMs: MINUTE });

  function canWrite(ref: PullRequestRef, login: string, gaveCommand: boolean): Promise<boolean> {
    if (!gaveCommand) return permissions.canWrite(ref, login);
    return recent.get(`${repoName(ref)} ${login}`, () => permissions.canWrite(ref, login, { fresh: true }));
  }

  return async (ref, conversation, viewer) => {
    const people = [...participants(conversation, viewer.login)];
    checkLimit(ref, 'participants', people.length);
    const isOwn = (login: string): boolean => viewer.canWrite === true && login === viewer.login.toLowerCase();
    const writers: string[] = [];
    try {
      for (let start = 0; start < people.length; start += ASKED_AT_ONCE) {
        const group = people.slice(start, start + ASKED_AT_ONCE);
        const answers = await Promise.all(
          group.map(async ([login, gaveCommand]) => isOwn(login) || canWrite(ref, login, gaveCommand)),
        );
        writers.push(...group.filter((_, index) => answers[index]).map(([login]) => login));
      }
    } catch (error) {
      if (viewer.canWrite !== false || !isGitHubError(error, 'forbidden')) throw error;
      // GitHub never tells an outside contributor who may write, except of those who have reviewed.
      return people.map(([login]) => login).filter((login) => conversation.pushers.has(login));
    }
    return writers;
  };
}

/** Each person whose words may still be acted on, in lower case, and whether those hold a command. */
function participants({ threads, comments, reviews }: Conversation, viewer: string): Map<string, boolean> {
  const live = threads.filter(({ isResolved, resolvedBy }) => !isResolved || resolvedBy === viewer);
  const people = new Map<string, boolean>();
  for (const { author, body } of [...comments, ...reviews, ...live.flatMap((thread) => thread.comments)]) {
    if (!author || author.isBot) continue;
    const login = author.login.toLowerCase();
    people.set(login, people.get(login) || COMMAND.test(body));
  }
  return people;
}
