// Our own comments carry hidden markers, so that GitHub itself records what has been said.
import { withoutCode } from '../basics/markdown.ts';
import type { Account, Comment } from '../model/snapshot.ts';

const PREFIX = '<!-- pr-shepherd:';

export const DISABLED_MARKER = `${PREFIX}disabled -->`;

/** `answer` names a subject, and `ask` an escalation. `open` is on a reply after which we leave its thread open. */
export type MarkerKind = 'answer' | 'open' | 'status' | 'ask' | 'rebase';

export function marker(kind: MarkerKind, value = ''): string {
  return `${PREFIX}${kind} ${value && `${value} `}-->`;
}

/** An App is `name[bot]` as the viewer, and `name` as an author. */
export function isViewer(account: Account | null, viewer: string): boolean {
  if (!account) return false;
  const login = account.login.toLowerCase();
  return viewer.toLowerCase() === login || (account.isBot && viewer.toLowerCase() === `${login}[bot]`);
}

function markersIn(comment: Pick<Comment, 'author' | 'body'>, viewer: string): { kind: string; value: string }[] {
  // Anybody can type a marker, and the token's owner can quote one.
  if (!isViewer(comment.author, viewer) || !comment.body.includes(PREFIX)) return [];
  return [
    ...withoutCode(comment.body).matchAll(/<!-- pr-shepherd:(answer|open|status|ask|rebase) (?:(\S{1,200}) )?-->/g),
  ].map(([, kind = '', value = '']) => ({ kind, value }));
}

/** Written by the shepherd, and not merely by the person whose token it uses. */
export function isOwn(comment: Pick<Comment, 'author' | 'body'>, viewer: string): boolean {
  return markersIn(comment, viewer).length > 0;
}

export function markerValues(comment: Pick<Comment, 'author' | 'body'>, viewer: string, kind: MarkerKind): string[] {
  return markersIn(comment, viewer)
    .filter((found) => found.kind === kind)
    .map(({ value }) => value);
}

export function hasDisabledMarker(body: string): boolean {
  return body.includes(DISABLED_MARKER) && withoutCode(body).includes(DISABLED_MARKER);
}
