import type { ZodMiniType } from 'zod/mini';
import { type Endpoints, githubEndpoints, variable } from '../core/api/endpoints.ts';
import { type Identity, readIdentity } from './auth/account.ts';
import type { Grants, CredentialSource, Login, Repo } from './auth/login.ts';
import { createTokenLogin } from './auth/token.ts';
import { query, type QueryOptions, type Variables } from './transport/graphql.ts';
import { createMemo } from './transport/memo.ts';
import { mutate, type Mutation, type MutationResult } from './transport/mutations.ts';
import { download, type Method, rest, type RestOptions } from './transport/rest.ts';
import { type CallOptions, createSenders, type Sender, type SenderOptions } from './transport/sender.ts';

export type { Grants, Mutation, Repo };
export type { RequestReport } from './transport/sender.ts';
export { repoPath } from './transport/rest.ts';

/** Requests with the credential that serves one repository. Every failure is a `GitHubError`. */
export interface RepoClient {
  /** A document that selects `rateLimit { cost }` has its points reported. */
  query<T>(document: string, variables: Variables, schema: ZodMiniType<T>, options?: QueryOptions): Promise<T>;
  /** One result for each, in order. A mutation that may have applied is never sent again. */
  mutate(mutations: readonly Mutation[], options?: CallOptions): Promise<MutationResult[]>;
  /** `path` starts at the API's root, as in `/repos/acme/shop/pulls`. With a null schema the answer is dropped. */
  rest<T = void>(method: Method, path: string, schema: ZodMiniType<T> | null, options?: RestOptions): Promise<T>;
  /** A body of any size. Read it at once: to its end, or until you leave the loop. */
  download(path: string, options?: CallOptions): Promise<AsyncIterable<Uint8Array>>;
  /** For git. Ask each time, because an App's token expires. */
  token(): Promise<string>;
  identity(): Promise<Identity>;
}

export interface GitHub {
  endpoints: Endpoints;
  for(repo: Repo): RepoClient;
  /** Sends no request. Throws when the credentials are missing or malformed. */
  checkCredentials(): Promise<{ source: CredentialSource; host: string }>;
  /** The account, its scopes or permissions, and its quota. For an App, name a repository to learn its installation's. */
  describeAccess(repo?: Repo): Promise<Grants>;
}

const APP_VARIABLES = ['GITHUB_APP_ID', 'GITHUB_APP_PRIVATE_KEY', 'GITHUB_APP_PRIVATE_KEY_PATH'];

/** Make one for each process: rate limits, pacing and connections are shared through it. */
export function createGitHub(options: SenderOptions): GitHub {
  const { env } = options;
  const endpoints = githubEndpoints(env);
  const senderOf = createSenders(endpoints, options);
  const identities = createMemo<Identity>();
  let chosen: Promise<Login> | undefined;

  function login(): Promise<Login> {
    chosen ??= APP_VARIABLES.some((name) => variable(env, name))
      ? import('./auth/app.ts').then(({ createAppLogin }) => createAppLogin(env, senderOf))
      : Promise.resolve(createTokenLogin(env, endpoints.host, senderOf));
    return chosen;
  }

  function clientFor(repo: Repo): RepoClient {
    const sender = async (): Promise<Sender> => (await login()).senderFor(repo);
    const token = async (): Promise<string> => (await sender()).credential.token();
    return {
      query: async (...request) => (await query(await sender(), ...request)).data,
      mutate: (...request) => mutate(sender, ...request),
      rest: async (...request) => rest(await sender(), ...request),
      download: async (...request) => download(await sender(), ...request),
      token,
      // Kept for each token, because a new login with `gh` may be another account's.
      identity: async () => identities.get(await token(), async () => readIdentity(await sender())),
    };
  }

  return {
    endpoints,
    for: clientFor,
    checkCredentials: async () => ({ source: await (await login()).check(), host: endpoints.host }),
    describeAccess: async (repo) => (await login()).describe(repo),
  };
}
