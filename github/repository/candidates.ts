// What enrolment needs to know about a pull request: its labels, and who asked for what and when.
import * as z from 'zod/mini';
import { readCommand } from '../../core/review/commands.ts';
import { isGitHubError } from '../../core/api/github-error.ts';
import type { RepoRef } from '../../core/model/refs.ts';
import type { Candidate, Happening } from '../../core/repository/acts.ts';
import type { RepoClient } from '../client.ts';
import { askRepository, type RepositoryFacts } from './ask.ts';
import { maybe, nodesOf, time, within } from '../parsing/shapes.ts';

const FIELDS = `
  number state createdAt author { login }
  labels(first: 100) { nodes { name } }
  labelings: timelineItems(last: 100, itemTypes: [LABELED_EVENT]) {
    nodes { ... on LabeledEvent { label { name } actor { __typename login } } }
  }
  timelineItems(last: 100, itemTypes: [ISSUE_COMMENT, LABELED_EVENT, REOPENED_EVENT]) {
    nodes {
      __typename
      ... on IssueComment { createdAt body author { __typename login } }
      ... on LabeledEvent { createdAt label { name } }
      ... on ReopenedEvent { createdAt }
    }
  }`;

const actor = maybe(z.object({ __typename: z.string(), login: z.string() }));

const item = z.object({
  __typename: z.string(),
  createdAt: time,
  label: within(['name'], z.string()),
  body: maybe(z.string()),
  author: actor,
});
type Item = z.infer<typeof item>;

const pullRequest = z.object({
  number: z.number(),
  state: z.string(),
  createdAt: time,
  author: within(['login'], z.string()),
  labels: nodesOf(z.object({ name: z.string() })),
  // Apart from the timeline, out of which a hundred comments would push it.
  labelings: nodesOf(z.object({ label: z.object({ name: z.string() }), actor })),
  timelineItems: nodesOf(item),
});

/** Those that are open. Their commands are everybody's: permission is the caller's business. */
export async function readCandidates(
  client: RepoClient,
  repo: RepoRef,
  numbers: readonly number[],
): Promise<{ repository: RepositoryFacts; candidates: Candidate[] }> {
  try {
    const question = { name: 'Candidates', selection: { numbers }, fields: FIELDS, schema: pullRequest };
    const { repository, pullRequests } = await askRepository(client, repo, question);
    return { repository, candidates: pullRequests.filter(({ state }) => state === 'OPEN').map(candidateOf) };
  } catch (error) {
    if (!isGitHubError(error, 'too-heavy') || numbers.length < 2) throw error;
    const half = Math.ceil(numbers.length / 2);
    const first = await readCandidates(client, repo, numbers.slice(0, half));
    const { repository, candidates } = await readCandidates(client, repo, numbers.slice(half));
    return { repository, candidates: [...first.candidates, ...candidates] };
  }
}

function candidateOf({
  number,
  author,
  createdAt,
  labels,
  timelineItems,
  ...pr
}: z.infer<typeof pullRequest>): Candidate {
  const timeline: Happening[] = [];
  for (const happening of timelineItems.flatMap(happeningOf)) {
    // Times are in whole seconds, and the order within a second matters.
    timeline.push({ ...happening, at: Math.max(happening.at, (timeline.at(-1)?.at ?? createdAt) + 1) });
  }
  const labelings = pr.labelings.map(({ label, actor }) => ({
    label: label.name,
    by: actor?.login ?? null,
    isBot: actor?.__typename === 'Bot',
  }));
  return { number, author, createdAt, labels: labels.map(({ name }) => name), labelings, timeline };
}

function happeningOf({ __typename, createdAt: at, label, body, author }: Item): Happening[] {
  if (__typename === 'ReopenedEvent') return [{ kind: 'reopened', at }];
  if (label !== null) return [{ kind: 'labelled', label, at }];
  if (body === null || author?.__typename !== 'User') return [];
  const kind = readCommand(body)?.name;
  return kind === 'watch' || kind === 'stop' ? [{ kind, by: author.login, at }] : [];
}
