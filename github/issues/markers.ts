import { withoutCode } from '../../core/basics/markdown.ts';
import { DISABLED_MARKER, hasDisabledMarker } from '../../core/review/markers.ts';
import { asAuthor } from '../auth/account.ts';

const MARKER_START = '<!-- pr-shepherd:';

/** Something that somebody wrote. */
export interface Post {
  /** `ghost` for a deleted account. An App's has no `[bot]`. */
  author: string;
  isBot: boolean;
  body: string;
}

/** A user and an App can have the same name, so the kind of account must agree too. */
export function isOwn({ author, isBot, body }: Post, viewerLogin: string): boolean {
  const { login, isApp } = asAuthor(viewerLogin);
  if (author !== login || isBot !== isApp) return false;
  // With a personal token, the account that we write as may also be the one that disables us.
  return withoutCode(body).replaceAll(DISABLED_MARKER, '').includes(MARKER_START);
}

export async function isDisabledByWriter(
  posts: Post[],
  canWrite: (login: string) => Promise<boolean>,
): Promise<boolean> {
  for (const { author, isBot, body } of posts) {
    if (!isBot && hasDisabledMarker(body) && (await canWrite(author))) return true;
  }
  return false;
}
