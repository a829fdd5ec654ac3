import { graphql, GraphqlResponseError } from '@octokit/graphql';
import * as z from 'zod/mini';
import type { GitHubErrorKind, GitHubError } from '../../core/api/github-error.ts';
import {
  classifyProblem,
  classifyUnreadable,
  expectShape,
  type GraphqlProblem,
  type ResponseHead,
} from './classify.ts';
import { parseJson } from './exchange.ts';
import type { RequestAttempt, CallOptions, Sender } from './sender.ts';

export type Variables = Record<string, unknown>;

export interface QueryOptions extends CallOptions {
  /** Errors that leave the rest of the answer usable. Any other throws, so that a part is never taken for the whole. */
  tolerate?: ((problem: GraphqlProblem) => boolean) | undefined;
}

export interface GraphqlResponse {
  reply: ResponseHead;
  data: Record<string, unknown> | null | undefined;
  problems: { problem: GraphqlProblem; error: GitHubError }[];
}

const orUndefined = <T>(schema: z.ZodMiniType<T>): z.ZodMiniType<T | undefined> =>
  z.catch(z.optional(schema), undefined);

const envelope = z.object({
  data: z.nullish(z.record(z.string(), z.unknown())),
  errors: z.nullish(
    z.array(
      z.object({
        message: z.catch(z.string(), ''),
        type: orUndefined(z.string()),
        path: orUndefined(z.array(z.union([z.string(), z.number()]))),
      }),
    ),
  ),
});
const withCost = z.object({ rateLimit: z.object({ cost: z.number() }) });

/** When a query has several errors, one that may be the cause of the others speaks for them. */
const PRECEDENCE: GitHubErrorKind[] = ['rate-limit', 'too-heavy', 'transient'];

export async function query<T>(
  sender: Sender,
  document: string,
  variables: Variables,
  schema: z.ZodMiniType<T>,
  { tolerate, ...options }: QueryOptions = {},
): Promise<{ data: T; reply: ResponseHead }> {
  const name = /\bquery\s+(\w+)/.exec(document)?.[1] ?? 'anonymous';
  return sender.send({ ...options, kind: 'query', name, weight: 0 }, async (attempt) => {
    const { reply, data, problems } = await post(attempt, sender.endpoints.graphqlUrl, document, variables);
    attempt.spent(withCost.safeParse(data).data?.rateLimit.cost ?? 0);
    const fatal = problems.filter(({ problem, error }) => !data || error.kind === 'rate-limit' || !tolerate?.(problem));
    const failure = foremost(fatal);
    if (failure) throw failure;
    return { data: expectShape(schema, data, reply, attempt.circumstances), reply };
  });
}

export function foremost(problems: GraphqlResponse['problems']): GitHubError | undefined {
  const errors = problems.map(({ error }) => error);
  return PRECEDENCE.flatMap((kind) => errors.filter((error) => error.kind === kind))[0] ?? errors[0];
}

/** Sends one document. Errors in the answer are classified and returned, not thrown. */
export async function post(
  attempt: RequestAttempt,
  url: string,
  document: string,
  variables: Variables,
): Promise<GraphqlResponse> {
  const { circumstances } = attempt;
  let reply: ResponseHead = { status: 200, headers: {} };

  // As much of `fetch` as Octokit uses. JSON is written and read here, because on Node 20 Octokit's big-integer
  // handling rewrites text such as `"5n` and costs several times as much.
  async function fetch(address: string, { method }: { method: string }): Promise<object> {
    const response = await attempt.open({ method, url: address, body: JSON.stringify({ query: document, variables }) });
    reply = response;
    const body = envelope.safeParse(parseJson(await response.text())).data;
    if (!body?.data && !body?.errors?.length) throw classifyUnreadable(response, circumstances);
    return { url: address, status: 200, headers: Object.entries(response.headers), body };
  }

  try {
    const data = await graphql<GraphqlResponse['data']>({
      url,
      query: document,
      request: { fetch, parseSuccessResponseBody: false },
    });
    return { reply, data, problems: [] };
  } catch (thrown) {
    // Octokit wraps whatever `fetch` throws.
    if (!(thrown instanceof GraphqlResponseError)) throw (thrown as Error).cause ?? thrown;
    const data = thrown.data as GraphqlResponse['data'];
    const problems = (thrown.errors ?? []).map((problem) => ({
      problem,
      error: classifyProblem(problem, data !== undefined, reply, circumstances),
    }));
    return { reply, data, problems };
  }
}
