// Which workflows will start on the head.
import { githubContext, jobPredictor, type PullRequestFacts } from './conditions.ts';
import { allOf, anyOf } from './expressions.ts';
import { passesFilter } from './filters.ts';
import type { EventFilter, Prediction, WorkflowFile, Workflows } from './model.ts';

export interface Forecast {
  file: WorkflowFile;
  /** The event that it is about. Null when the file could not be read. */
  event: string | null;
  prediction: Prediction;
  /** It will not run on this draft, but may once the pull request is one no more. */
  awaitsReady: boolean;
  /** Unless it will run: why not, or why that is unknown. */
  why: string | null;
}

type Outlook = [Prediction, why: string | null];

const WILL: Outlook = ['will', null];
const HEAD_EVENTS = ['pull_request', 'pull_request_target', 'push'];
const DEFAULT_TYPES = ['opened', 'synchronize', 'reopened'];

export interface Circumstances {
  /** The events whose runs count. */
  events: readonly string[];
  /** When the head's first run began, or null before that. */
  ciStartedAt: number | null;
  /** Whether the pull request left draft on this head. */
  leftDraft: boolean;
}

/** One for each file that a push to a pull request could start, or that could not be read. */
export function predictWorkflows(pr: PullRequestFacts, circumstances: Circumstances): Forecast[] {
  const { workflows } = pr;
  if (!workflows) return [];
  const files = new Map([...(workflows.base?.files ?? []), ...workflows.head.files].map((file) => [file.path, file]));
  return [...files.values()].flatMap((file): Forecast[] => {
    if (file.problem) return [{ file, event: null, prediction: 'unknown', awaitsReady: false, why: file.problem }];
    const forecasts = HEAD_EVENTS.filter((event) => file.on[event] && circumstances.events.includes(event)).map(
      (event) => forecast(pr, workflows, file, event, circumstances),
    );
    const prediction = anyOf(forecasts.map((one) => one.prediction));
    const telling = forecasts.filter((one) => one.prediction === prediction);
    const awaitsReady = forecasts.some((one) => one.awaitsReady);
    return telling.slice(0, 1).map((one) => ({ ...one, awaitsReady }));
  });
}

function forecast(
  pr: PullRequestFacts,
  workflows: Workflows,
  file: WorkflowFile,
  event: string,
  circumstances: Circumstances,
): Forecast {
  const outlookFor = (facts: PullRequestFacts, leftDraft: boolean): Outlook => {
    const outlooks = [
      workflows.disabled.includes(file.path) ? (['will-not', 'it is disabled'] satisfies Outlook) : WILL,
      byVersion(pr, workflows, file, event, circumstances),
      byTrigger(facts, file, event, leftDraft),
    ];
    const prediction = allOf(outlooks.map(([one]) => one));
    return outlooks.find(([one]) => one === prediction) ?? WILL;
  };
  const [prediction, why] = outlookFor(pr, circumstances.leftDraft);
  const awaitsReady = pr.isDraft && prediction !== 'will' && outlookFor({ ...pr, isDraft: false }, true)[0] === 'will';
  return { file, event, prediction, awaitsReady, why: awaitsReady ? 'it passes over drafts' : why };
}

/**
 * `push` runs the head's file, `pull_request` that of its merge with the base as it was then, and
 * `pull_request_target` the base's. So where the two differ, a prediction is sure only if that makes no difference.
 */
function byVersion(
  pr: PullRequestFacts,
  { head, base, baseCommittedAt, changedPaths }: Workflows,
  file: WorkflowFile,
  event: string,
  { ciStartedAt, leftDraft }: Circumstances,
): Outlook {
  const isOnHead = head.files.includes(file);
  if (event === 'push') return isOnHead ? WILL : ['will-not', 'the branch does not have it'];
  const onBase = base?.files.find(({ path }) => path === file.path);
  if (!base || (isOnHead && onBase?.oid === file.oid)) return WILL;
  const isChangedHere = changedPaths?.includes(file.path);
  if (event === 'pull_request' && isChangedHere) return isOnHead ? WILL : ['will-not', 'this change removes it'];
  if (!onBase && !base.problem && changedPaths) return ['will-not', 'the base does not have it'];
  const isSure = isOnHead
    ? onBase?.on[event] && byTrigger(pr, onBase, event, leftDraft)[0] === 'will'
    : !head.problem && changedPaths !== null && baseCommittedAt < (ciStartedAt ?? Infinity);
  return isSure ? WILL : ['unknown', 'it differs between the branch and its base'];
}

function byTrigger(pr: PullRequestFacts, file: WorkflowFile, event: string, leftDraft: boolean): Outlook {
  const filter = file.on[event] ?? {};
  const isPush = event === 'push';
  if (isPush && pr.head.isFork) return ['will-not', 'a push to a fork starts nothing here'];
  const { branches, 'branches-ignore': ignored } = filter;
  const isForTags = !branches && !ignored && (filter.tags ?? filter['tags-ignore']);
  if (isForTags || !passesFilter([isPush ? pr.head.name : pr.base.name], branches, ignored)) {
    return ['will-not', 'its branch filter rules it out'];
  }
  const predict = jobPredictor(file, { github: githubContext(pr, event) });
  if (file.jobs.every((job) => predict(job) === 'will-not')) return ['will-not', 'every job of it would be skipped'];
  const outlooks = [isPush ? WILL : byTypes(filter, leftDraft), byPaths(pr, filter, isPush)];
  return outlooks.find(([one]) => one === 'will-not') ?? outlooks.find(([one]) => one === 'unknown') ?? WILL;
}

function byTypes({ types = DEFAULT_TYPES }: EventFilter, leftDraft: boolean): Outlook {
  const ways = ['opened', 'synchronize'].filter((type) => types.includes(type));
  if (ways.length === 2 || (leftDraft && types.includes('ready_for_review'))) return WILL;
  // GitHub does not say whether the head came with the opening or with a later push.
  return [ways.length === 0 ? 'will-not' : 'unknown', `it starts only on ${types.join(', ')}`];
}

function byPaths({ workflows }: PullRequestFacts, filter: EventFilter, isPush: boolean): Outlook {
  if (!hasPathFilter(filter)) return WILL;
  const changed = workflows?.changedPaths;
  if (!changed) return ['unknown', 'it has a path filter, and the changed files are not all known'];
  if (!passesFilter(changed, filter.paths, filter['paths-ignore'])) return ['will-not', 'its path filter rules it out'];
  return isPush ? ['unknown', 'its path filter looks at the last push alone'] : WILL;
}

function hasPathFilter(filter: EventFilter | undefined): boolean {
  return Boolean(filter?.paths ?? filter?.['paths-ignore']);
}

export function needsChangedPaths({ head, base }: Pick<Workflows, 'head' | 'base'>): boolean {
  return base !== null || head.files.some(({ on }) => HEAD_EVENTS.some((event) => hasPathFilter(on[event])));
}

/** The workflows that may be waited for, whatever the settings say. */
export function mayBeAwaited(pr: PullRequestFacts): WorkflowFile[] {
  return predictWorkflows(pr, { events: HEAD_EVENTS, ciStartedAt: null, leftDraft: !pr.isDraft })
    .filter(({ prediction, awaitsReady }) => prediction === 'will' || awaitsReady)
    .map(({ file }) => file);
}
