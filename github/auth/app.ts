// Octokit signs as the App. The requests go through our own transport, for its timeouts, retries and classifier.
import { createAppAuth } from '@octokit/auth-app';
import * as z from 'zod/mini';
import { MINUTE } from '../../core/basics/duration.ts';
import type { Environment } from '../../core/api/endpoints.ts';
import { GitHubError, isGitHubError } from '../../core/api/github-error.ts';
import { repoName } from '../../core/model/refs.ts';
import { createMemo } from '../transport/memo.ts';
import { repoPath, rest } from '../transport/rest.ts';
import type { Credential, Sender } from '../transport/sender.ts';
import { readAccess } from './account.ts';
import { readAppKey } from './app-key.ts';
import type { Login, Repo } from './login.ts';

/** A token is also handed to git, and must outlast a slow clone. */
const RENEWAL_MARGIN_MS = 10 * MINUTE;

const permissions = z.optional(z.record(z.string(), z.string()));
const appShape = z.object({ slug: z.string(), permissions });
const installationShape = z.object({ id: z.number(), permissions });
const grantShape = z.object({ token: z.string(), expires_at: z.string() });

type Grant = z.infer<typeof grantShape>;
type Installation = z.infer<typeof installationShape>;

export function createAppLogin(env: Environment, senderOf: (credential: Credential) => Sender): Login {
  const installations = createMemo<Installation>({ ttlMs: 10 * MINUTE });
  const grants = createMemo<Grant>();
  const senders = new Map<number, Sender>();
  /** Installations that GitHub no longer knows. Installing the App again gives a new id. */
  const removed = new Set<number>();

  // The key is read each time, which is about once an hour, so a rotated file needs no restart.
  const sign = async (): Promise<string> => (await createAppAuth(await readAppKey(env))({ type: 'app' })).token;
  const app = senderOf({
    token: sign,
    renew: async (rejected) => rejected,
    mend: "Check that the private key belongs to the App in GITHUB_APP_ID, and that this machine's clock is right.",
  });

  function installationOf(repo: Repo): Promise<Installation> {
    const advice = "Install it from the App's settings page, or check the repository's name.";
    const load = (): Promise<Installation> =>
      rest(app, 'GET', `${repoPath(repo)}/installation`, installationShape).catch((error: unknown) => {
        throw asCredentialFault(error, `The GitHub App is not installed on ${repoName(repo)}. ${advice}`);
      });
    return installations.get(repoName(repo).toLowerCase(), load, ({ id }) => !removed.has(id));
  }

  async function requestGrant(id: number): Promise<Grant> {
    try {
      return await rest(app, 'POST', `/app/installations/${id}/access_tokens`, grantShape, { isHarmless: true });
    } catch (error) {
      if (isGitHubError(error, 'not-found')) removed.add(id);
      throw asCredentialFault(error, 'The GitHub App was uninstalled. Install it again from its settings page.');
    }
  }

  async function tokenOf(id: number, rejected?: string): Promise<string> {
    const isUsable = ({ token, expires_at }: Grant): boolean =>
      token !== rejected && Date.parse(expires_at) > Date.now() + RENEWAL_MARGIN_MS;
    return (await grants.get(String(id), () => requestGrant(id), isUsable)).token;
  }

  async function senderFor(repo: Repo): Promise<Sender> {
    const { id } = await installationOf(repo);
    const sender =
      senders.get(id) ??
      senderOf({
        token: () => tokenOf(id),
        renew: (rejected) => tokenOf(id, rejected),
        mend: 'Check that the GitHub App is still installed and not suspended.',
      });
    senders.set(id, sender);
    return sender;
  }

  return {
    check: () => readAppKey(env).then(() => 'app'),
    senderFor,
    async describe(repo) {
      if (repo) {
        const access = await readAccess(await senderFor(repo));
        return { ...access, permissions: (await installationOf(repo)).permissions ?? null };
      }
      const { slug, permissions = null } = await rest(app, 'GET', '/app', appShape);
      return { login: slug, isApp: true, scopes: null, permissions, quota: null };
    },
  };
}

/** A refusal at this stage must not be taken for a missing pull request, or for one write that is not allowed. */
function asCredentialFault(error: unknown, message: string): unknown {
  if (!isGitHubError(error, 'not-found', 'forbidden')) return error;
  return new GitHubError('auth', error.kind === 'forbidden' ? error.message : message, { status: error.status });
}
