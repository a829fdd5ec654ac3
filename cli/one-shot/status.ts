import { pullRequestName } from '../../core/model/refs.ts';
import { oneLine } from '../../core/basics/text.ts';
import { readByCredential } from '../../github/repository/batches.ts';
import { readSummaries, type PullRequestSummary } from '../../github/pull-request/summaries.ts';
import { whichPullRequest } from '../target/which-pull-request.ts';
import { parseRefs } from '../target/target.ts';
import type { OneShotOptions } from './flags.ts';
import { factLine } from './outline.ts';
import { openContext, report } from './session.ts';

export async function status(targets: string[], options: OneShotOptions): Promise<void> {
  const context = await openContext(options);
  const { github, place } = context;
  const refs =
    targets.length > 0 ? await parseRefs(targets, place) : [await whichPullRequest(undefined, place.env, github)];
  const standings = await readByCredential(github, refs, readSummaries);
  const names = refs.map(pullRequestName);
  report(context, standings, () => standings.map((standing, index) => describe(standing, names[index])).join('\n'));
  process.exitCode = standings.every((standing) => verdictOf(standing) === 'READY') ? 0 : 1;
}

function verdictOf(standing: PullRequestSummary): string {
  const { state, isDraft, mergeStateStatus, reviewDecision, unresolvedThreads, ciState, threadsTruncated } = standing;
  if (state !== 'OPEN') return state;
  if (isDraft) return 'DRAFT';
  const hasFeedback = unresolvedThreads > 0 || threadsTruncated || reviewDecision === 'CHANGES_REQUESTED';
  if (mergeStateStatus === 'CLEAN' && ciState === 'SUCCESS' && !hasFeedback) return 'READY';
  if (mergeStateStatus === 'BLOCKED' || mergeStateStatus === 'HAS_HOOKS') return 'BLOCKED';
  if (mergeStateStatus === 'DIRTY') return 'CONFLICTS';
  if (ciState === 'PENDING' || ciState === 'EXPECTED') return 'IN PROGRESS';
  return ciState === 'FAILURE' || ciState === 'ERROR' ? 'FAILING' : mergeStateStatus;
}

function describe(standing: PullRequestSummary, name = ''): string {
  const { number: _inName, title, ...facts } = standing;
  return `${name} [${verdictOf(standing)}] ${oneLine(title, 1024)}\n  ${factLine(facts)}`;
}
