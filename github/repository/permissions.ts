import * as z from 'zod/mini';
import { MINUTE } from '../../core/basics/duration.ts';
import { isGitHubError } from '../../core/api/github-error.ts';
import { repoName, type RepoRef } from '../../core/model/refs.ts';
import { type GitHub, type Repo, repoPath } from '../client.ts';
import { isMissingSubject, missingRepository } from '../parsing/missing.ts';
import { maybe } from '../parsing/shapes.ts';
import { createMemo } from '../transport/memo.ts';

export interface Permissions {
  /** Pass `fresh` before obeying a command. Throws when GitHub cannot say: that is neither yes nor no. */
  canWrite(repo: Repo, login: string, options?: { fresh?: boolean }): Promise<boolean>;
}

/** The roles that may push, as GraphQL spells them. */
export const MAY_PUSH = ['ADMIN', 'MAINTAIN', 'WRITE'];

const answer = z.object({ permission: z.string() });

const OWN_PERMISSION = `
  query OwnPermission($owner: String!, $name: String!) {
    rateLimit { cost }
    repository(owner: $owner, name: $name) { viewerPermission isArchived }
  }`;
const ownPermission = z.object({ viewerPermission: z.nullable(z.string()), isArchived: z.boolean() });

/** What the signed-in account may do in a repository. GitHub gives an App no role. */
export async function readOwnPermission(
  github: Pick<GitHub, 'for'>,
  repo: RepoRef,
): Promise<z.infer<typeof ownPermission>> {
  const { repository } = await github
    .for(repo)
    .query(OWN_PERMISSION, { owner: repo.owner, name: repo.name }, z.object({ repository: maybe(ownPermission) }), {
      tolerate: isMissingSubject,
    });
  if (!repository) throw missingRepository(repo);
  return repository;
}

/** Asks the permission endpoint, because `authorAssociation` says nothing about write access. */
export function createPermissions(github: Pick<GitHub, 'for'>): Permissions {
  const known = createMemo<boolean>({ ttlMs: 5 * MINUTE, maxEntries: 5000 });

  async function ask(repo: Repo, login: string): Promise<boolean> {
    const path = `${repoPath(repo)}/collaborators/${encodeURIComponent(login)}/permission`;
    try {
      const { permission } = await github.for(repo).rest('GET', path, answer);
      return MAY_PUSH.includes(permission.toUpperCase());
    } catch (error) {
      if (isGitHubError(error, 'not-found')) return false;
      throw error;
    }
  }

  return {
    canWrite: (repo, login, { fresh = false } = {}) =>
      known.get(
        `${repoName(repo)} ${login}`.toLowerCase(),
        () => ask(repo, login),
        () => !fresh,
      ),
  };
}
