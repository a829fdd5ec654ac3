/** What the checks on a commit add up to. */
import { protectionOf } from './repos.ts';
import type { CheckRun, Pull, Repo, Run, Status, Suite } from './types.ts';

export type Context = CheckRun | Status;
type RollupState = 'SUCCESS' | 'PENDING' | 'FAILURE';

const PASSING = ['SUCCESS', 'NEUTRAL', 'SKIPPED'];
const WAITING = ['QUEUED', 'WAITING', 'IN_PROGRESS', 'PENDING', 'EXPECTED'];

export function suitesOn(repo: Repo, sha: string): Suite[] {
  return repo.checks.get(sha)?.suites ?? [];
}

export function runsOn(repo: Repo, sha: string): Run[] {
  return suitesOn(repo, sha).flatMap((suite) => suite.workflowRun ?? []);
}

/** The rollup's rows, superseded ones included. GitHub promises no order, so the newest run comes first here. */
export function contextsOn(repo: Repo, sha: string): Context[] {
  const checkRuns = suitesOn(repo, sha)
    .toReversed()
    .flatMap((suite) => suite.checkRuns);
  return [...checkRuns, ...(repo.checks.get(sha)?.statuses.values() ?? [])];
}

function nameOf(context: Context): string {
  return context.__typename === 'CheckRun' ? context.name : context.context;
}

export function stateOf(context: Context): string {
  return context.__typename === 'CheckRun' ? (context.conclusion ?? context.status) : context.state;
}

export function passes(context: Context): boolean {
  return PASSING.includes(stateOf(context));
}

export function outcomeOf(contexts: Context[]): RollupState {
  const unmet = contexts.filter((context) => !passes(context));
  if (unmet.length === 0) return 'SUCCESS';
  return unmet.every((context) => WAITING.includes(stateOf(context))) ? 'PENDING' : 'FAILURE';
}

export function suiteStatus({ checkRuns, unborn }: Suite): CheckRun['status'] {
  const unfinished = checkRuns.filter((check) => check.status !== 'COMPLETED');
  if (unfinished.length === 0) return unborn.length === 0 ? 'COMPLETED' : 'IN_PROGRESS';
  if (unfinished.every((check) => check.status === 'WAITING')) return 'WAITING';
  return checkRuns.every((check) => check.status === 'QUEUED') ? 'QUEUED' : 'IN_PROGRESS';
}

export function suiteConclusion(suite: Suite): string | null {
  if (suite.verdict) return suite.verdict;
  if (suiteStatus(suite) !== 'COMPLETED') return null;
  const failures = suite.checkRuns.filter((check) => !passes(check) && !check.plan.continueOnError);
  const isSkipped = suite.checkRuns.length > 0 && suite.checkRuns.every((check) => check.conclusion === 'SKIPPED');
  if (failures.length === 0) return isSkipped ? 'SKIPPED' : 'SUCCESS';
  return failures.every((check) => check.conclusion === 'CANCELLED') ? 'CANCELLED' : 'FAILURE';
}

function sourceOf({ appSlug, workflowRun }: Suite): string {
  return `${appSlug}/${workflowRun?.workflow.name}/${workflowRun?.event}`;
}

function newest<T extends { databaseId: number }>(items: T[], keyOf: (item: T) => string): T[] {
  return [
    ...new Map(items.toSorted((a, b) => a.databaseId - b.databaseId).map((item) => [keyOf(item), item])).values(),
  ];
}

/** The rows that the merge gate looks at. */
export function currentContexts(repo: Repo, sha: string): Context[] {
  return newest(contextsOn(repo, sha), (context) =>
    context.__typename === 'CheckRun' ? `${sourceOf(context.checkSuite)}/${context.name}` : context.context,
  );
}

function requiredNames(pull: Pull): string[] {
  return protectionOf(pull.repository, pull.baseRefName).requiredChecks ?? [];
}

/** GitHub Actions has this id on github.com. The others only have to differ. */
export function appIdOf(slug: string): number {
  return slug === 'github-actions' ? 15_368 : Buffer.from(slug).reduce((id, byte) => (id * 31 + byte) % 999_983, 7);
}

export function isRequiredOn(pull: Pull, context: Context): boolean {
  const name = nameOf(context);
  const app = protectionOf(pull.repository, pull.baseRefName).requiredApps?.[name];
  const source = context.__typename === 'CheckRun' ? `${context.checkSuite.appSlug}[bot]` : context.creator.login;
  return requiredNames(pull).includes(name) && (!app || source === `${app}[bot]`);
}

export function requiredChecksPass(pull: Pull, contexts: Context[]): boolean {
  const allPass = (isAmong: (context: Context) => boolean): boolean =>
    contexts.some(isAmong) && contexts.filter(isAmong).every(passes);
  const { requiredWorkflows = [] } = protectionOf(pull.repository, pull.baseRefName);
  return (
    requiredNames(pull).every((name) => allPass((one) => nameOf(one) === name && isRequiredOn(pull, one))) &&
    requiredWorkflows.every((path) =>
      allPass((one) => one.__typename === 'CheckRun' && one.checkSuite.workflowRun?.workflow.path === path),
    )
  );
}

/** The branch's real tip, which the API may not show yet. */
export function trueHead(pull: Pull): string {
  return (pull.state === 'OPEN' && pull.headRepository.refs.branch(pull.headRefName)) || pull.headRefOid;
}

export function isGreen(pull: Pull): boolean {
  const sha = trueHead(pull);
  const contexts = currentContexts(pull.repository, sha);
  return (
    contexts.length > 0 &&
    contexts.every(passes) &&
    requiredChecksPass(pull, contexts) &&
    newest(suitesOn(pull.repository, sha), sourceOf).every((suite) => !suite.verdict)
  );
}
