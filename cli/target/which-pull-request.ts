import type { Environment } from '../../core/api/endpoints.ts';
import type { PullRequestRef } from '../../core/model/refs.ts';
import { createGitHub, type GitHub } from '../../github/client.ts';
import { findPullRequest } from '../../github/pull-request/lookup.ts';
import { parseTarget } from './target.ts';

/** Asks GitHub only when the argument is left out, so that `show` and `stop` work through an outage. */
export async function whichPullRequest(
  argument: string | undefined,
  env: Environment,
  github?: GitHub,
): Promise<PullRequestRef> {
  const target = await parseTarget(argument, { cwd: process.cwd(), env });
  return 'ref' in target ? target.ref : findPullRequest(github ?? createGitHub({ env, writeSpacingMs: 0 }), target);
}
