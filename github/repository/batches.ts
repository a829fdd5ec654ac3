// Asking about several issues or pull requests in one request.
import type { GitHub, Repo, RepoClient } from '../client.ts';
import type { Variables } from '../transport/graphql.ts';

export interface PageRequest {
  ref: Repo & { number: number };
  /** Null for the first page. */
  cursor: string | null;
}

/** The request at index 3 is described by `$owner3`, `$name3`, `$number3` and `$after3`. */
export function batchVariables(requests: readonly PageRequest[]): { parameters: string; variables: Variables } {
  const parameters = requests.map(
    (_, i) => `$owner${i}: String!, $name${i}: String!, $number${i}: Int!, $after${i}: String`,
  );
  const variables = requests.flatMap(({ ref, cursor }, i) => [
    [`owner${i}`, ref.owner],
    [`name${i}`, ref.name],
    [`number${i}`, ref.number],
    [`after${i}`, cursor],
  ]);
  return { parameters: parameters.join(', '), variables: Object.fromEntries(variables) };
}

/** Keeps the order. An App has a token for each owner, so it takes a `read` for each run of one owner's subjects. */
export async function readByCredential<Ref extends Repo, Found>(
  github: GitHub,
  refs: readonly Ref[],
  read: (client: RepoClient, refs: Ref[]) => Promise<Found[]>,
): Promise<Found[]> {
  const { source } = await github.checkCredentials();
  const groups: [Ref, ...Ref[]][] = [];
  for (const ref of refs) {
    const last = groups.at(-1);
    if (last && (source !== 'app' || last[0].owner === ref.owner)) last.push(ref);
    else groups.push([ref]);
  }
  const found: Found[] = [];
  for (const group of groups) found.push(...(await read(github.for(group[0]), group)));
  return found;
}
