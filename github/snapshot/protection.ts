// What the base branch demands: classic protection and rulesets together.
import * as z from 'zod/mini';
import { HOUR } from '../../core/basics/duration.ts';
import { repoName } from '../../core/model/refs.ts';
import type { Snapshot } from '../../core/model/snapshot.ts';
import { repoPath } from '../client.ts';
import { maybe, time, within } from '../parsing/shapes.ts';
import { type List, pageOf, readAll, selectPage } from './pages.ts';
import { atPullRequest } from './places.ts';
import { type HeadRequests, unlessRefused } from './requests.ts';
import { type Shelf, shelved } from './shelf.ts';
import { FOLDER, folderOid } from './workflow-files.ts';

type Protection = Snapshot['protection'];

const rule = z.object({
  id: z.string(),
  /** Null for a rule that has none, and empty for one of a kind that is not selected. */
  parameters: maybe(
    z.object({
      requiredStatusChecks: maybe(z.array(z.object({ context: z.string(), integrationId: maybe(z.number()) }))),
      strictRequiredStatusChecksPolicy: maybe(z.boolean()),
      requiredApprovingReviewCount: maybe(z.number()),
      workflows: maybe(z.array(z.object({ path: z.string() }))),
    }),
  ),
});
type Rule = z.infer<typeof rule>;

const rules: List<Rule> = {
  field: 'rules',
  what: 'branch rules',
  select: () => `
    id
    parameters {
      ... on RequiredStatusChecksParameters {
        requiredStatusChecks { context integrationId } strictRequiredStatusChecksPolicy
      }
      ... on PullRequestParameters { requiredApprovingReviewCount }
      ... on WorkflowsParameters { workflows { path } }
    }`,
  node: rule,
};

const TIP_CHECKS = 'statusCheckRollup { state contexts(first: 1) { totalCount statusContextCount } }';
const tipChecks = maybe(
  z.object({
    state: z.string(),
    contexts: maybe(z.object({ totalCount: z.number(), statusContextCount: z.number() })),
  }),
);

const CLASSIC = 'requiredStatusCheckContexts requiredApprovingReviewCount';
const classic = maybe(
  z.object({
    requiredStatusCheckContexts: maybe(z.array(z.nullable(z.string()))),
    requiredApprovingReviewCount: maybe(z.number()),
    requiresSignatures: z.boolean(),
    requiresStrictStatusChecks: maybe(z.boolean()),
    requiredStatusChecks: maybe(z.array(z.object({ context: z.string(), app: within(['databaseId'], z.number()) }))),
  }),
);

/**
 * `refUpdateRule` holds what is enforced on the viewer, which for an administrator may be nothing. Only an
 * administrator may read `branchProtectionRule`, which also says whether checks are strict.
 */
export function selectBaseRef(size: number): string {
  return `baseRef {
    target { oid }
    tip: target { ... on Commit { committedDate ${FOLDER} ${TIP_CHECKS} } }
    refUpdateRule { ${CLASSIC} requiresSignatures }
    branchProtectionRule {
      ${CLASSIC} requiresSignatures: requiresCommitSignatures
      requiresStrictStatusChecks requiredStatusChecks { context app { databaseId } }
    }
    ${selectPage(rules, size)}
  }`;
}

export const baseRef = maybe(
  z.object({
    target: within(['oid'], z.string()),
    tip: maybe(z.object({ committedDate: time, workflowFolder: folderOid, statusCheckRollup: tipChecks })),
    refUpdateRule: classic,
    branchProtectionRule: classic,
    rules: pageOf(rules),
  }),
);

export async function readProtection(
  requests: HeadRequests,
  shelf: Shelf,
  { baseRef: base, baseRefName }: { baseRef: z.infer<typeof baseRef>; baseRefName: string },
  isAdmin: boolean,
): Promise<Protection> {
  const place = atPullRequest(requests.ref.number, 'baseRef');
  const listed = base?.rules ? await readAll(requests, rules, place, base.rules) : [];
  const demands = listed.flatMap(({ parameters }) => parameters ?? []);
  const old = base?.branchProtectionRule ?? base?.refUpdateRule;
  const checks = [
    ...(old?.requiredStatusCheckContexts ?? []).flatMap((name) => (name === null ? [] : [{ name, appId: null }])),
    ...(old?.requiredStatusChecks ?? []).map(({ context, app }) => ({ name: context, appId: app })),
    ...demands
      .flatMap(({ requiredStatusChecks }) => requiredStatusChecks ?? [])
      .map(({ context, integrationId }) => ({ name: context, appId: integrationId })),
  ];
  const requiredApps = checks.flatMap(({ name, appId }) => (appId === null ? [] : [{ name, appId }]));
  const requiredWorkflows = [...new Set(demands.flatMap(({ workflows }) => workflows ?? []).map(({ path }) => path))];
  const requiresSignatures = old?.requiresSignatures || (await hasSignatureRule(requests, shelf, baseRefName, listed));
  return {
    requiredChecks: [...new Set(checks.map(({ name }) => name))],
    requiredApprovals: Math.max(...[old, ...demands].map((demand) => demand?.requiredApprovingReviewCount ?? 0)),
    mayRequireUpToDate:
      (old ? (old.requiresStrictStatusChecks ?? true) : false) ||
      demands.some((demand) => demand.strictRequiredStatusChecksPolicy),
    ...(requiredApps.length > 0 && { requiredApps }),
    ...(requiredWorkflows.length > 0 && { requiredWorkflows }),
    ...(requiresSignatures && { requiresSignatures }),
    ...(isAdmin && !old && requests.wasRefused('branchProtectionRule') && { isUnknown: true }),
  };
}

/** It has no parameters to know it by, and selecting a rule's `type` has made GitHub fail whole queries. So REST says. */
async function hasSignatureRule(requests: HeadRequests, shelf: Shelf, branch: string, all: Rule[]): Promise<boolean> {
  const candidates = all.filter(({ parameters }) => parameters === null).map(({ id }) => id);
  if (candidates.length === 0 || !requests.isOpen) return false;
  async function load(): Promise<boolean> {
    for (let page = 1; page <= Math.ceil(all.length / 100); page++) {
      const path = `${repoPath(requests.ref)}/rules/branches/${encodeURIComponent(branch)}?per_page=100&page=${page}`;
      const found = await requests.get(path, z.array(z.object({ type: z.string() })));
      if (found.some(({ type }) => type === 'required_signatures')) return true;
    }
    return false;
  }
  const { isRequired } = await shelved(
    shelf,
    `signatures ${repoName(requests.ref)} ${candidates.join()}`,
    async () => ({ at: Date.now(), isRequired: await unlessRefused(load(), false) }),
    ({ at }) => Date.now() - at < 24 * HOUR,
  );
  return isRequired;
}
