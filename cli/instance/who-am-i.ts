import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { stateDir } from '../../config/environment.ts';
import { readStored, storeIfPossible } from '../../config/stored.ts';
import { variable, type Environment } from '../../core/api/endpoints.ts';
import { isGitHubError } from '../../core/api/github-error.ts';
import { messageOf } from '../../core/basics/errors.ts';
import { createGitHub } from '../../github/client.ts';

/** The GitHub account that this process acts as, in lower case. During an outage, the one that the token last had. */
export async function whoAmI(env: Environment): Promise<string> {
  const github = createGitHub({ env, writeSpacingMs: 0, retries: 1 });
  const credential = variable(env, 'GITHUB_APP_ID') ?? (await github.for({ owner: '', name: '' }).token());
  const digest = createHash('sha256').update(`${github.endpoints.host} ${credential}`).digest('hex');
  const file = join(stateDir(env), 'cache', 'account.json');
  try {
    const { login, isApp } = await github.describeAccess();
    const name = `${login}${isApp ? '[bot]' : ''}`.toLowerCase();
    storeIfPossible(file, { digest, name });
    return name;
  } catch (error) {
    if (!isGitHubError(error, 'transient', 'too-heavy', 'rate-limit')) throw error;
    const last = readStored<{ digest: string; name: string }>(file);
    if (last?.digest === digest) return last.name;
    const why = 'On a shared Temporal, work is kept apart by GitHub account, and yours cannot be asked for.';
    throw new Error(`${why} ${messageOf(error)}`, { cause: error });
  }
}
