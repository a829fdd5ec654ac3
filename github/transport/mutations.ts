import { GitHubError } from '../../core/api/github-error.ts';
import { classifyUnreadable, unsent } from './classify.ts';
import { type GraphqlResponse, foremost, post } from './graphql.ts';
import type { RequestAttempt, CallOptions, Sender } from './sender.ts';

/** Larger batches run into GitHub's ten seconds, after which every outcome in them is unknown. */
const BATCH_SIZE = 5;

export interface Mutation {
  /** Such as `resolveReviewThread`. */
  name: string;
  /** Such as `ResolveReviewThreadInput`. */
  inputType: string;
  input: object;
  /** Fields of the payload, without the outer braces. */
  select?: string | undefined;
}

export type MutationResult = { ok: true; data: unknown } | { ok: false; error: GitHubError };

/** One result for each mutation, in order. It rejects only when the signal aborts. */
export async function mutate(
  getSender: () => Promise<Sender>,
  mutations: readonly Mutation[],
  options: CallOptions = {},
): Promise<MutationResult[]> {
  const results: MutationResult[] = [];
  while (results.length < mutations.length) {
    const batch = mutations.slice(results.length, results.length + BATCH_SIZE);
    try {
      results.push(...(await sendBatch(await getSender(), batch, options)));
    } catch (error) {
      if (!(error instanceof GitHubError)) throw error;
      const left = mutations.slice(results.length);
      results.push(...left.map((_, index) => failed(index < batch.length ? error : unsent(error))));
    }
  }
  return results;
}

function sendBatch(sender: Sender, batch: Mutation[], options: CallOptions): Promise<MutationResult[]> {
  const parameters = batch.map(({ inputType }, index) => `$${alias(index)}: ${inputType}!`);
  const fields = batch.map(
    ({ name, select = 'clientMutationId' }, index) => `${alias(index)}: ${name}(input: $${alias(index)}) { ${select} }`,
  );
  const document = `mutation Batch(${parameters.join(', ')}) {\n${fields.join('\n')}\n}`;
  const variables = Object.fromEntries(batch.map(({ input }, index) => [alias(index), input]));
  const name = [...new Set(batch.map((mutation) => mutation.name))].sort().join('+');
  const weight = Math.max(1, batch.filter((mutation) => /^(add|create)/.test(mutation.name)).length);

  return sender.send({ ...options, kind: 'mutation', name, weight }, async (attempt) => {
    const answer = await post(attempt, sender.endpoints.graphqlUrl, document, variables);
    if (!answer.data) throw foremost(answer.problems);
    for (const { error } of answer.problems) attempt.met(error);
    return batch.map((_, index) => judge(alias(index), answer, attempt));
  });
}

function judge(field: string, { data, problems, reply }: GraphqlResponse, attempt: RequestAttempt): MutationResult {
  const own = foremost(problems.filter(({ problem }) => problem.path?.[0] === field));
  if (own) return failed(own);
  if (data?.[field]) return { ok: true, data: data[field] };
  const general = foremost(problems.filter(({ problem }) => !problem.path?.length));
  return failed(general ?? classifyUnreadable(reply, attempt.circumstances));
}

function alias(index: number): string {
  return `m${index}`;
}

function failed(error: GitHubError): MutationResult {
  return { ok: false, error };
}
