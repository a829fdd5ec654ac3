import type { RepoRef } from '../../core/model/refs.ts';
import type { Sender } from '../transport/sender.ts';

export type Repo = Pick<RepoRef, 'owner' | 'name'>;

export type CredentialSource =
  'GH_ENTERPRISE_TOKEN' | 'GH_TOKEN' | 'GITHUB_TOKEN' | 'gh' | 'GITHUB_PERSONAL_ACCESS_TOKEN' | 'app';

/** A way to sign in: with a token, or as a GitHub App. */
export interface Login {
  /** Sends no request. Throws when the credentials are missing or malformed. */
  check(): Promise<CredentialSource>;
  senderFor(repo: Repo): Promise<Sender>;
  /** Asks GitHub. Without a repository, an App is described and not one of its installations. */
  describe(repo?: Repo): Promise<Grants>;
}

/** Who the credentials are and what they may do, for `doctor`. */
export interface Grants {
  login: string;
  isApp: boolean;
  /** A classic token's scopes. Null for every other kind, whose permissions GitHub does not tell. */
  scopes: string[] | null;
  /** An App's permissions, such as `{ contents: 'write' }`. */
  permissions: Record<string, string> | null;
  /** GraphQL points. Null where rate limits are off, and for an App without a repository. */
  quota: { limit: number; remaining: number; resetAt: string } | null;
}
