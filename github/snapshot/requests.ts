// One attempt at a snapshot: the requests that it makes, and the ways in which it can turn out not to be whole.
import type { ZodMiniType } from 'zod/mini';
import { GitHubError, isGitHubError } from '../../core/api/github-error.ts';
import { pullRequestName, type PullRequestRef } from '../../core/model/refs.ts';
import type { RepoClient } from '../client.ts';
import { isMissingSubject } from '../parsing/missing.ts';
import type { GraphqlProblem } from '../transport/classify.ts';
import type { Variables } from '../transport/graphql.ts';
import type { CallOptions } from '../transport/sender.ts';

const PAGE_SIZES = [100, 25, 10] as const;

/** Fields that some credentials may not read, and without which the rules are no less careful. */
const DISPENSABLE =
  /\.(branchProtectionRule|requestedReviewer|closingIssuesReferences|headRepository|headRef|app|workflowFolder|beforeCommit)\b/;
/** Where GitHub refuses a token that may not read check runs. */
const CHECKS = /\.(statusCheckRollup(\.contexts)?|checkSuites)(\.nodes\.\d+)?$/;

/** The pull request changed under the read, or GitHub left something out. Starting again may help. */
export class UnsettledError extends GitHubError {
  constructor(ref: PullRequestRef, cause: string) {
    super('transient', `${pullRequestName(ref)} could not be read as a whole: ${cause}. Try again shortly.`);
  }
}

/** A document, for the number of entries that a page may have. */
export type Sized = (size: number) => string;

export interface Requests {
  query<T>(document: Sized, variables: Variables, schema: ZodMiniType<T>): Promise<T>;
  get<T>(path: string, schema: ZodMiniType<T>): Promise<T>;
  /** Whether an answer so far has had checks that the credentials may not read. */
  areChecksHidden(): boolean;
  /** Whether a dispensable field is null because it was refused, and not because there is no such thing. */
  wasRefused(field: string): boolean;
}

export interface HeadRequests extends Requests {
  ref: PullRequestRef;
  headSha: string;
  /** Nothing is decided about a closed pull request, so its first answer is taken as it is. */
  isOpen: boolean;
}

/** For a part that the rules can do without. Actions may be turned off, or closed to these credentials. */
export function unlessRefused<T>(read: Promise<T>, otherwise: T): Promise<T> {
  return read.catch((error: unknown) => {
    if (isGitHubError(error, 'forbidden', 'not-found')) return otherwise;
    throw error;
  });
}

export function createRequests(client: RepoClient, ref: PullRequestRef, options: CallOptions): Requests {
  let [size, ...smallerSizes]: readonly [number, ...number[]] = PAGE_SIZES;
  let areChecksHidden = false;
  const refused = new Set<string | undefined>();

  async function send<T>(
    document: string,
    variables: Variables,
    schema: ZodMiniType<T>,
    call: CallOptions,
  ): Promise<T> {
    let hasGap = false;
    function tolerate(problem: GraphqlProblem): boolean {
      const place = problem.path?.join('.') ?? '';
      const isRefusal = problem.type === 'FORBIDDEN' || problem.type === 'INSUFFICIENT_SCOPES';
      if (isRefusal && CHECKS.test(place)) return (areChecksHidden = true);
      if (isRefusal) refused.add(DISPENSABLE.exec(place)?.[1]);
      if (problem.type !== 'NOT_FOUND') return isRefusal && DISPENSABLE.test(place);
      // Something deleted deep in the answer must not be reported as a missing pull request.
      hasGap ||= !isMissingSubject(problem) && !DISPENSABLE.test(place) && !place.endsWith('.compare');
      return true;
    }
    const answer = await client.query(document, variables, schema, { ...call, tolerate });
    if (hasGap) throw new UnsettledError(ref, 'a part of it was gone');
    return answer;
  }

  async function query<T>(document: Sized, variables: Variables, schema: ZodMiniType<T>): Promise<T> {
    // GitHub fines each timeout, so the client's retries, which keep the size, wait until shrinking is ruled out.
    for (let mayRetry = false; ;) {
      const [smaller, ...smallest] = smallerSizes;
      const call = mayRetry || smaller === undefined ? options : { ...options, retries: 0 };
      try {
        return await send(document(size), variables, schema, call);
      } catch (error) {
        if (isGitHubError(error, 'too-heavy') && smaller !== undefined) [size, smallerSizes] = [smaller, smallest];
        else if (isGitHubError(error, 'transient') && call.retries !== options.retries) mayRetry = true;
        else throw error;
      }
    }
  }

  return {
    query,
    get: (path, schema) => client.rest('GET', path, schema, options),
    areChecksHidden: () => areChecksHidden,
    wasRefused: (field) => refused.has(field),
  };
}
