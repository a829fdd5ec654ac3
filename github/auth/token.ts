import { type Environment, variable } from '../../core/api/endpoints.ts';
import { GitHubError } from '../../core/api/github-error.ts';
import { createMemo } from '../transport/memo.ts';
import type { Credential, Sender } from '../transport/sender.ts';
import { readAccess } from './account.ts';
import type { CredentialSource, Login } from './login.ts';

const GH_TIMEOUT_MS = 10_000;

interface FoundToken {
  source: CredentialSource;
  token: string;
}

export function createTokenLogin(env: Environment, host: string, senderOf: (credential: Credential) => Sender): Login {
  const memo = createMemo<FoundToken>();
  let source: CredentialSource = 'gh';

  async function find(rejected?: string): Promise<FoundToken> {
    const found = await memo.get(
      host,
      () => findToken(env, host),
      ({ token }) => token !== rejected,
    );
    source = found.source;
    return found;
  }

  const sender = senderOf({
    token: async () => (await find()).token,
    // `gh` is asked again, so that a mended login heals a running worker.
    renew: async (rejected) => (await find(rejected)).token,
    get mend() {
      return `The token from ${nameOf(source)} is wrong, expired or revoked. ${mendOf(source, host)}`;
    },
  });
  return {
    check: async () => (await find()).source,
    senderFor: async () => sender,
    describe: () => readAccess(sender),
  };
}

async function findToken(env: Environment, host: string): Promise<FoundToken> {
  // Whoever uses both keeps github.com's token in GH_TOKEN.
  const forServer = /(^|\.)(github|ghe)\.com$/.test(host) ? [] : (['GH_ENTERPRISE_TOKEN'] as const);
  for (const source of [...forServer, 'GH_TOKEN', 'GITHUB_TOKEN', 'gh', 'GITHUB_PERSONAL_ACCESS_TOKEN'] as const) {
    const token = source === 'gh' ? await askGh(env, host) : variable(env, source);
    if (!token) continue;
    if (/^[!-~]+$/.test(token)) return { source, token };
    const fault = 'has a space, a line break or another character that no token has';
    throw new GitHubError('auth', `The token from ${nameOf(source)} ${fault}. ${mendOf(source, host)}`);
  }
  const ways = `Set GH_TOKEN, run \`gh auth login --hostname ${host}\`, or set GITHUB_APP_ID and GITHUB_APP_PRIVATE_KEY`;
  throw new GitHubError('auth', `There are no credentials for ${host}. ${ways}.`);
}

/** Empty when `gh` is missing or not logged in to this host. */
async function askGh(env: Environment, host: string): Promise<string> {
  const { execFile } = await import('node:child_process');
  return new Promise((resolve) => {
    const options = { env, timeout: GH_TIMEOUT_MS, killSignal: 'SIGKILL' } as const;
    execFile('gh', ['auth', 'token', '--hostname', host], options, (error, out) => resolve(error ? '' : out.trim()));
  });
}

function nameOf(source: CredentialSource): string {
  return source === 'gh' ? '`gh auth token`' : source;
}

function mendOf(source: CredentialSource, host: string): string {
  return source === 'gh' ? `Run \`gh auth login --hostname ${host}\`.` : `Set ${source} to a valid token for ${host}.`;
}
