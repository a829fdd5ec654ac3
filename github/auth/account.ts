import * as z from 'zod/mini';
import { query } from '../transport/graphql.ts';
import type { Sender } from '../transport/sender.ts';
import type { Grants } from './login.ts';

export interface Identity {
  /** As GraphQL spells an author, so an App's has no `[bot]`. */
  login: string;
  isApp: boolean;
  /** With GitHub's no-reply address, which links a commit to the account. */
  committer: { name: string; email: string };
}

const ACCOUNT = 'query Account { viewer { login databaseId } rateLimit { cost limit remaining resetAt } }';
const account = z.object({
  viewer: z.object({ login: z.string(), databaseId: z.nullable(z.number()) }),
  rateLimit: z.nullable(z.object({ limit: z.number(), remaining: z.number(), resetAt: z.string() })),
});

/** `viewer` names an App `slug[bot]`, but as an author it is `slug`. */
export function asAuthor(viewerLogin: string): Pick<Identity, 'login' | 'isApp'> {
  const login = viewerLogin.replace(/\[bot\]$/, '');
  return { login, isApp: login !== viewerLogin };
}

export async function readIdentity(sender: Sender): Promise<Identity> {
  const { login, databaseId } = (await query(sender, ACCOUNT, {}, account)).data.viewer;
  const domain = `users.noreply.${sender.endpoints.host.replace(/:\d+$/, '')}`;
  const email = `${databaseId === null ? '' : `${databaseId}+`}${login}@${domain}`;
  return { ...asAuthor(login), committer: { name: login, email } };
}

export async function readAccess(sender: Sender): Promise<Grants> {
  const { data, reply } = await query(sender, ACCOUNT, {}, account);
  const scopes = reply.headers['x-oauth-scopes'];
  return {
    ...asAuthor(data.viewer.login),
    scopes: typeof scopes === 'string' ? scopes.split(/[\s,]+/).filter(Boolean) : null,
    permissions: null,
    quota: data.rateLimit,
  };
}
