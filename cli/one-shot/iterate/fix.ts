// The work that `fix_code` hands to the caller.
import { doomedRuns } from '../../../activities/pull-request/effects/cancel-runs.ts';
import type { Work } from '../../../core/model/decision.ts';
import type { Feedback } from '../../../core/review/feedback.ts';
import { mayResolve } from '../../../core/rules/work.ts';
import type { Settings } from '../../../core/model/settings.ts';
import type { Situation } from '../../../core/situation/situation.ts';
import { ADVICE, applicable, behindBaseAdvice } from '../advice.ts';
import { type AgentCheck, agentCheck } from '../check-shapes.ts';
import type { Diagnoses } from '../diagnoses.ts';
import { type FirstLook, takeFirstLook } from '../first-look.ts';
import { type ReviewItems, reviewItems } from '../review-items.ts';
import { type AgentComment, agentComment, type AgentThread, agentThread } from '../review-shapes.ts';
import type { Session } from '../session.ts';
import { DISMISS_MESSAGE, idsFlag, ownCommand } from '../shell.ts';
import { type GitCommands, gitCommands } from './update-script.ts';

interface ResolveCommand {
  argv: string[];
  requiresHeadSha: boolean;
  requiresDismissMessage: boolean;
  hasMutations: boolean;
}

interface SuggestionsFix {
  mode: 'commit-suggestions';
  threads: AgentThread[];
  commitSuggestionsCommand: { argv: string[] };
  instructions: string[];
}

interface ManualFix extends Omit<FirstLook, 'seenSummaries'> {
  mode: 'rebase-and-push';
  threads: AgentThread[];
  actionableComments: AgentComment[];
  checks: AgentCheck[];
  changesRequestedReviews: AgentComment[];
  surfacedApprovals: AgentComment[];
  noiseCommentIds: string[];
  reviewSummaryIds: string[];
  inProgressRunIds: string[];
  resolveCommand: ResolveCommand;
  instructions: string[];
}

export type Fix = SuggestionsFix | ManualFix;

/** What this run has already done to the pull request. */
export interface Tidied {
  resolvedIds: string[];
  cancelledRuns: number[];
}

/** Whether the settings let the caller resolve, hide or dismiss it. */
export function mayClose(item: Feedback, settings: Settings): boolean {
  const { minimizeComments } = settings.iterate;
  const mayHide = minimizeComments === 'all' || (minimizeComments === 'bots' && item.isFromBot);
  return mayResolve(item, settings) && (item.kind === 'thread' || item.requestsChanges || mayHide);
}

export async function describeFix(
  session: Session,
  situation: Situation,
  work: Work,
  { diagnoses, resolvedIds, cancelledRuns }: Tidied & { diagnoses: Diagnoses },
): Promise<Fix> {
  const items = reviewItems(situation);
  const threads = items.threads.map((thread) => agentThread(situation, thread));
  if (isOnlySuggestions(work, items)) {
    const argv = ownCommand(session, 'commit-suggestions', ...idsFlag('--thread-ids', work.suggestionIds));
    const instructions = [
      'Read each suggestion, and take those that are wrong out of the command. Then run it: it commits them and resolves their threads.',
      ADVICE.pull,
      'Deal by hand with any thread that you took out or that it skipped: fix it if need be, push, and resolve it with `pr-shepherd resolve`.',
    ];
    return { mode: 'commit-suggestions', threads, commitSuggestionsCommand: { argv }, instructions };
  }

  const { seenSummaries: _, ...firstLook } = takeFirstLook(session, situation, items, resolvedIds);
  const closable = closableIds(situation, items);
  const failing = situation.checks.failing.filter((check) => work.checks.some(({ id }) => id === check.id));
  const onePerRun = failing.filter(
    ({ run }, index) => !run || failing.findIndex((one) => one.run?.id === run.id) === index,
  );
  const approvals = items.approvals.filter(({ id, body }) => body.trim() && !closable.summaries.includes(id));
  const fix: Omit<ManualFix, 'instructions'> = {
    mode: 'rebase-and-push',
    threads,
    actionableComments: items.comments.map((comment) => agentComment(situation, comment)),
    checks: onePerRun.map((check) => agentCheck(check, diagnoses.of(check))),
    changesRequestedReviews: items.changeRequests.map((review) => agentComment(situation, review)),
    ...firstLook,
    surfacedApprovals: approvals.map((review) => agentComment(situation, review)),
    noiseCommentIds: items.noiseCommentIds,
    reviewSummaryIds: closable.summaries,
    inProgressRunIds: doomedRuns(situation)
      .filter((id) => !cancelledRuns.includes(id))
      .map(String),
    resolveCommand: resolveCommand(session, closable, items.noiseCommentIds),
  };
  const git = work.conflict ? await gitCommands(session, situation) : null;
  return { ...fix, instructions: instructionsFor(situation, fix, items, git) };
}

function isOnlySuggestions({ suggestionIds, checks, conflict }: Work, items: ReviewItems): boolean {
  const others = checks.length + items.comments.length + items.changeRequests.length;
  return !conflict && others === 0 && suggestionIds.length > 0 && suggestionIds.length === items.threads.length;
}

type Closable = Record<'threads' | 'comments' | 'summaries' | 'changeRequests', string[]>;

function closableIds({ feedback, settings }: Situation, items: ReviewItems): Closable {
  const verdicts = new Map(
    feedback.map((item) => [(item.place && item.comments[0]?.id) ?? item.id, mayClose(item, settings)]),
  );
  // A review with no text is no feedback, so only the setting speaks for it.
  const idsOf = (list: { id: string }[]): string[] =>
    list.map(({ id }) => id).filter((id) => verdicts.get(id) ?? settings.review.humans !== 'reply');
  return {
    threads: idsOf(items.threads),
    comments: idsOf(items.comments),
    summaries: idsOf([...items.summaries, ...(settings.iterate.minimizeApprovals ? items.approvals : [])]),
    changeRequests: idsOf(items.changeRequests),
  };
}

function resolveCommand(session: Session, closable: Closable, noiseIds: string[]): ResolveCommand {
  const requiresDismissMessage = closable.changeRequests.length > 0;
  const flags = [
    ...idsFlag('--resolve-thread-ids', closable.threads),
    ...idsFlag('--minimize-comment-ids', [...closable.comments, ...noiseIds, ...closable.summaries]),
    ...idsFlag('--dismiss-review-ids', closable.changeRequests),
    ...(requiresDismissMessage ? ['--message', DISMISS_MESSAGE] : []),
  ];
  // Notices alone are never work, so there is always something that may need a push.
  const requiresHeadSha = true;
  const argv = ownCommand(session, 'resolve', ...flags);
  return { argv, requiresHeadSha, requiresDismissMessage, hasMutations: flags.length > 0 };
}

function instructionsFor(
  situation: Situation,
  fix: Omit<ManualFix, 'instructions'>,
  { threads, comments, changeRequests, summaries, waitingForPerson }: ReviewItems,
  git: GitCommands | null,
): string[] {
  const hasFeedback = [threads, comments, changeRequests, summaries].some((list) => list.length > 0);
  const { hasMutations, requiresDismissMessage } = fix.resolveCommand;
  return applicable(
    git !== null && `The branch conflicts with its base. Pull it, run \`${git.update}\`, and resolve the conflicts.`,
    behindBaseAdvice(situation),
    hasFeedback && ADVICE.triage,
    fix.checks.length > 0 && 'Mend the cause of each failing check. Do not weaken or remove a test to make it pass.',
    fix.firstLookThreads.length + fix.firstLookComments.length > 0 && ADVICE.firstLook,
    waitingForPerson.length > 0 && ADVICE.waiting,
    git ? `Commit, and push with \`${git.push}\`.` : 'If you changed anything, commit and push it.',
    hasMutations &&
      'Set HEAD_SHA to the output of `git rev-parse HEAD`, and run the resolve command. Take out the id of anything that you have not dealt with.',
    requiresDismissMessage &&
      'That command also needs DISMISS_MESSAGE: one sentence that tells the reviewer what you changed.',
    hasFeedback && ADVICE.journal,
  );
}
