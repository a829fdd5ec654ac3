// What a pull request's repository shows of how commits are written there, and of what was force-pushed away.
import * as z from 'zod/mini';
import { COMMITLINT_FILES } from '../../core/change/house/commitlint.ts';
import type { LoggedCommit, RepositoryHabits } from '../../core/change/house/rules.ts';
import type { Snapshot } from '../../core/model/snapshot.ts';
import type { RepoClient } from '../client.ts';
import { mapped, maybe, nodesOf, within } from '../parsing/shapes.ts';
import type { CallOptions } from '../transport/sender.ts';
import { readFiles } from './contents.ts';

const COMMIT = 'message author { name email } parents { totalCount }';
const HABITS = `
  query Habits($owner: String!, $name: String!, $number: Int!) {
    rateLimit { cost }
    repository(owner: $owner, name: $name) {
      pullRequest(number: $number) {
        baseRef { target { ... on Commit { oid tree { entries { name } } history(first: 100) { nodes { ${COMMIT} } } } } }
        commits(last: 100) { nodes { commit { ${COMMIT} } } }
        last: commits(last: 1) { nodes { commit { oid tree { entries { name } } } } }
        forcePushes: timelineItems(last: 20, itemTypes: [HEAD_REF_FORCE_PUSHED_EVENT]) {
          nodes { ... on HeadRefForcePushedEvent { beforeCommit { oid } } }
        }
      }
    }
  }`;

const commit = mapped(
  z.object({
    message: z.string(),
    author: maybe(z.object({ name: maybe(z.string()), email: maybe(z.string()) })),
    parents: z.object({ totalCount: z.number() }),
  }),
  ({ message, author, parents }): LoggedCommit => ({
    message,
    author: `${author?.name} <${author?.email}>`,
    isMerge: parents.totalCount > 1,
  }),
);
const root = z.object({ oid: z.string(), tree: within(['entries'], z.array(z.object({ name: z.string() }))) });
const answer = within(
  ['repository', 'pullRequest'],
  z.object({
    baseRef: within(['target'], z.extend(root, { history: nodesOf(commit) })),
    commits: nodesOf(z.object({ commit })),
    last: nodesOf(z.object({ commit: root })),
    forcePushes: nodesOf(within(['beforeCommit', 'oid'], z.string())),
  }),
);

export type Habits = RepositoryHabits & { formerHeads: string[] };

export async function readHabits(client: RepoClient, { ref }: Snapshot, options?: CallOptions): Promise<Habits> {
  const pr = await client.query(HABITS, { owner: ref.owner, name: ref.name, number: ref.number }, answer, options);
  const files: Record<string, string> = {};
  // CI reads the merge of the two, which has the base's newer version unless the branch brings the file.
  for (const { oid, tree } of [pr?.baseRef, pr?.last[0]?.commit].flatMap((one) => one ?? [])) {
    const names = COMMITLINT_FILES.filter((name) => !(name in files) && tree?.some((entry) => entry.name === name));
    for (const [name, contents] of await readFiles(client, ref, oid, names, options))
      if ('text' in contents) files[name] = contents.text;
  }
  return {
    base: pr?.baseRef?.history ?? [],
    branch: pr?.commits.map((node) => node.commit).toReversed() ?? [],
    files,
    formerHeads: pr?.forcePushes.flatMap((sha) => sha ?? []) ?? [],
  };
}
