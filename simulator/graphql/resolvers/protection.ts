import { canPush } from '../../model/accounts.ts';
import { appIdOf } from '../../model/checks.ts';
import type { RepoSettings } from '../../model/options.ts';
import { isProtected } from '../../model/repos.ts';
import type { Account, Repo } from '../../model/types.ts';
import { appNamed } from './checks.ts';

type Demand = 'rulesets' | 'requiredChecks' | 'requiredApprovals' | 'strict' | 'requireResolvedThreads';

function demandsOf(settings: RepoSettings): Required<Pick<RepoSettings, Demand>> {
  const { rulesets = false, requiredChecks = [], requiredApprovals = 0, strict = false } = settings;
  return {
    rulesets,
    requiredChecks,
    requiredApprovals,
    strict,
    requireResolvedThreads: !!settings.requireResolvedThreads,
  };
}

export function rulesOf(settings: RepoSettings): { type: string }[] {
  const { requiredApps = {}, requiredWorkflows = [] } = settings;
  const { rulesets, requiredChecks, requiredApprovals, strict, requireResolvedThreads } = demandsOf(settings);
  const checks = {
    __typename: 'RequiredStatusChecksParameters',
    requiredStatusChecks: requiredChecks.map((context) => ({
      context,
      integrationId: requiredApps[context] ? appIdOf(requiredApps[context]) : null,
    })),
    strictRequiredStatusChecksPolicy: strict,
  };
  const reviews = {
    __typename: 'PullRequestParameters',
    requiredApprovingReviewCount: requiredApprovals,
    requiredReviewThreadResolution: requireResolvedThreads,
    dismissStaleReviewsOnPush: settings.dismissStaleReviews ?? false,
    requireCodeOwnerReview: false,
    requireLastPushApproval: false,
    allowedMergeMethods: ['MERGE', 'SQUASH', 'REBASE'],
  };
  const queue = { __typename: 'MergeQueueParameters', mergeMethod: 'SQUASH' };
  const workflows = { __typename: 'WorkflowsParameters', workflows: requiredWorkflows.map((path) => ({ path })) };
  const rule = (
    applies: unknown,
    type: string,
    parameters: object | null,
  ): { id: string; type: string; parameters: object | null }[] =>
    applies ? [{ id: `RR_${type}`, type, parameters }] : [];
  return [
    ...rule(rulesets, 'NON_FAST_FORWARD', null),
    ...rule(rulesets && (requiredChecks.length > 0 || strict), 'REQUIRED_STATUS_CHECKS', checks),
    ...rule(rulesets && (requiredApprovals > 0 || requireResolvedThreads), 'PULL_REQUEST', reviews),
    ...rule(rulesets && settings.requireSignatures, 'REQUIRED_SIGNATURES', null),
    ...rule(requiredWorkflows.length > 0, 'WORKFLOWS', workflows),
    ...rule(settings.mergeQueue, 'MERGE_QUEUE', queue),
  ];
}

export function classicProtection(
  { repository, name }: { repository: Repo; name: string },
  viewer: Account,
): object | null {
  const { requiredApps = {}, requireSignatures = false } = repository.settings;
  const { rulesets, requiredChecks, requiredApprovals, strict, requireResolvedThreads } = demandsOf(
    repository.settings,
  );
  if (rulesets || !isProtected(repository, name)) return null;
  return {
    pattern: name,
    allowsDeletions: false,
    allowsForcePushes: false,
    requiredApprovingReviewCount: requiredApprovals,
    requiredStatusCheckContexts: requiredChecks,
    requiredStatusChecks: requiredChecks.map((context) => ({
      context,
      app: requiredApps[context] ? appNamed(requiredApps[context]) : null,
    })),
    requiresCodeOwnerReviews: false,
    requiresConversationResolution: requireResolvedThreads,
    requiresLinearHistory: false,
    requiresCommitSignatures: requireSignatures,
    requiresSignatures: requireSignatures,
    requiresStrictStatusChecks: strict,
    viewerCanPush: canPush(viewer, repository, name),
  };
}
