export type Environment = Readonly<Record<string, string | undefined>>;

export interface Endpoints {
  /** The host in a repository's web address, with its port if it has one. */
  host: string;
  /** Without a final slash. */
  restUrl: string;
  graphqlUrl: string;
}

/** github.com and data residency (`TENANT.ghe.com`) have their API on `api.HOST`; Enterprise Server has it on a path. */
const CLOUD_HOST = /^(?:api\.)?(github\.com|[^.]+\.ghe\.com)$/;

/** A variable without the space around it. An empty one counts as unset, as Compose and Actions leave many so. */
export function variable(env: Environment, name: string): string | undefined {
  return env[name]?.trim() || undefined;
}

export function githubHost(env: Environment): string {
  return githubEndpoints(env).host;
}

export function githubEndpoints(env: Environment): Endpoints {
  const rest = restBase(env);
  const restUrl = withoutFinalSlash(rest);
  const graphql = address(env, 'GITHUB_GRAPHQL_URL', 'https://github.example.com/api/graphql');
  return {
    host: CLOUD_HOST.exec(rest.host)?.[1] ?? rest.host,
    restUrl,
    graphqlUrl: graphql ? withoutFinalSlash(graphql) : `${restUrl.replace(/\/api\/v3$/, '/api')}/graphql`,
  };
}

function restBase(env: Environment): URL {
  const api = address(env, 'GITHUB_API_URL', 'https://github.example.com/api/v3');
  if (api) return api;
  const name = variable(env, 'GH_HOST') ?? 'github.com';
  const site = parseAddress(name.includes('://') ? name : `https://${name}`);
  if (site?.pathname !== '/') throw new Error('GH_HOST must be a host name, such as github.example.com.');
  const cloud = CLOUD_HOST.exec(site.host)?.[1];
  return cloud ? new URL(`https://api.${cloud}`) : new URL('/api/v3', site);
}

function address(env: Environment, name: string, example: string): URL | undefined {
  const value = variable(env, name);
  if (value === undefined) return undefined;
  const url = parseAddress(value);
  // The value is not quoted, because a malformed address may hold a password.
  if (!url) throw new Error(`${name} must be an http or https address with no password or query, such as ${example}.`);
  return url;
}

function parseAddress(text: string): URL | undefined {
  if (!/^https?:\/\/[^\s?#@]+$/i.test(text) || !URL.canParse(text)) return undefined;
  return new URL(text);
}

function withoutFinalSlash(url: URL): string {
  return url.href.replace(/\/+$/, '');
}
