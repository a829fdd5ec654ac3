// A commit's checks and suites, as GraphQL gives them.
import * as z from 'zod/mini';
import { baseName } from '../../core/basics/paths.ts';
import type { CheckRow, CheckSuite, WorkflowRun } from '../../core/model/snapshot.ts';
import { mapped, maybe, time } from '../parsing/shapes.ts';
import { type List, type Page, pageOf, readAll, selectPage } from './pages.ts';
import { atCommit } from './places.ts';
import { type HeadRequests, UnsettledError } from './requests.ts';
import { statusRow, summaryOf } from './rows.ts';

const RUN = 'workflowRun { databaseId event workflow { databaseId name resourcePath } }';
const workflowRun = maybe(
  mapped(
    z.object({
      databaseId: maybe(z.number()),
      event: z.string(),
      workflow: z.object({ databaseId: maybe(z.number()), name: z.string(), resourcePath: z.string() }),
    }),
    ({ databaseId: id, event, workflow }): WorkflowRun | null =>
      id === null
        ? null
        : {
            id,
            event,
            workflowId: workflow.databaseId,
            workflowName: workflow.name,
            fileName: baseName(workflow.resourcePath),
          },
  ),
);

const isRequired = z._default(z.boolean(), false);
const context = z.discriminatedUnion('__typename', [
  z.object({
    __typename: z.literal('CheckRun'),
    id: z.string(),
    databaseId: maybe(z.number()),
    name: z.string(),
    status: z.string(),
    conclusion: maybe(z.string()),
    isRequired,
    detailsUrl: maybe(z.string()),
    title: maybe(z.string()),
    checkSuite: z.object({ app: maybe(z.object({ slug: z.string(), databaseId: maybe(z.number()) })), workflowRun }),
  }),
  z.object({
    __typename: z.literal('StatusContext'),
    id: z.string(),
    context: z.string(),
    state: z.string(),
    isRequired,
    targetUrl: maybe(z.string()),
    description: maybe(z.string()),
  }),
]);

function toRow(node: z.infer<typeof context>): CheckRow {
  if (node.__typename === 'StatusContext') return statusRow(node);
  const { __typename, detailsUrl, title, checkSuite, ...row } = node;
  const { app, workflowRun: run } = checkSuite;
  const source = { app: app?.slug ?? null, ...(app?.databaseId && { appId: app.databaseId }), run };
  return { ...row, ...source, url: detailsUrl ?? '', summary: summaryOf(title) };
}

function contexts(extra: string): List<CheckRow> {
  return {
    field: 'contexts',
    what: 'checks',
    select: () => `
      __typename
      ... on CheckRun { id databaseId name status conclusion detailsUrl title ${extra} checkSuite { app { slug databaseId } ${RUN} } }
      ... on StatusContext { id context state targetUrl description ${extra} }`,
    node: mapped(context, toRow),
  };
}

export const headContexts = contexts('isRequired(pullRequestNumber: $number)');
export const baseContexts = contexts('');

export const suites: List<CheckSuite> = {
  field: 'checkSuites',
  what: 'check suites',
  select: () => `id status conclusion createdAt url run: ${RUN}`,
  node: z.object({
    id: z.string(),
    status: z.string(),
    conclusion: maybe(z.string()),
    createdAt: time,
    url: z.string(),
    run: workflowRun,
  }),
};

export function selectRollup(list: List<CheckRow>, size: number): string {
  return `statusCheckRollup { ${selectPage(list, size)} }`;
}

/** Null when nothing has reported on the commit. */
export const rollup = maybe(z.object({ contexts: pageOf(headContexts) }));

export async function readRollup(
  requests: HeadRequests,
  list: List<CheckRow>,
  sha: string,
  first: { contexts: Page<CheckRow> | null } | null,
): Promise<CheckRow[]> {
  if (!first) return [];
  const rows = await readAll(requests, list, atCommit(sha, 'statusCheckRollup'), first.contexts);
  // The rollup is not kept in order of arrival. A row seen twice was pushed along by one that went unseen.
  if (new Set(rows.map(({ id }) => id)).size < rows.length) {
    throw new UnsettledError(requests.ref, 'its checks kept changing');
  }
  return rows;
}
