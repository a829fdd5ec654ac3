// Every query after the first goes through here, so that none can mix two heads.
import * as z from 'zod/mini';
import { within } from '../parsing/shapes.ts';
import { type HeadRequests, type Sized, UnsettledError } from './requests.ts';

type Parameters = Record<string, [type: string, value: unknown]>;

/** An object in GitHub's graph, and the way to it. */
export interface GraphPlace {
  /** Each a field with its arguments, or a type condition. */
  steps: string[];
  parameters: Parameters;
}

const REPOSITORY = 'repository(owner: $owner, name: $name)';

export function atRepository(parameters: Parameters): GraphPlace {
  return { steps: [REPOSITORY], parameters };
}

export function atPullRequest(number: number, ...fields: string[]): GraphPlace {
  return { steps: [REPOSITORY, 'pullRequest(number: $at)', ...fields], parameters: { at: ['Int!', number] } };
}

export function atCommit(sha: string, ...fields: string[]): GraphPlace {
  const steps = [REPOSITORY, 'object(oid: $at)', '... on Commit', ...fields];
  return { steps, parameters: { at: ['GitObjectID!', sha] } };
}

export function atThread(id: string): GraphPlace {
  return { steps: ['node(id: $at)', '... on PullRequestReviewThread'], parameters: { at: ['ID!', id] } };
}

export interface PlaceQuery<T> {
  name: string;
  place: GraphPlace;
  select: Sized;
  schema: z.ZodMiniType<T>;
}

/** Throws when the place is gone or the head has moved. */
export async function askAt<T>(requests: HeadRequests, { name, place, select, schema }: PlaceQuery<T>): Promise<T> {
  const { ref } = requests;
  const parameters = Object.entries<Parameters[string]>({
    owner: ['String!', ref.owner],
    name: ['String!', ref.name],
    number: ['Int!', ref.number],
    ...place.parameters,
  });
  const document: Sized = (size) => `
    query ${name}(${parameters.map(([key, [type]]) => `$${key}: ${type}`).join(', ')}) {
      rateLimit { cost }
      head: ${REPOSITORY} { pullRequest(number: $number) { headRefOid } }
      found: ${place.steps.reduceRight((inner, step) => `${step} { ${inner} }`, select(size))}
    }`;
  const fields = place.steps.slice(1).flatMap((step) => /^\w+/.exec(step) ?? []);
  const { head, found } = await requests.query(
    document,
    Object.fromEntries(parameters.map(([key, [, value]]) => [key, value])),
    z.object({ head: within(['pullRequest', 'headRefOid'], z.string()), found: within(fields, schema) }),
  );
  if (head !== requests.headSha) throw new UnsettledError(ref, 'its head kept moving');
  if (found === null) throw new UnsettledError(ref, 'a part of it was gone');
  return found;
}
