// One attempt at a fix: suggestions, the base, tools, and then the agent. It ends with a change in the outbox, not a push.
import type { Environment } from '../../../core/api/endpoints.ts';
import { count, dollars, list } from '../../../core/basics/text.ts';
import { describeCost } from '../../../core/messages/agent.ts';
import { describeOrigin } from '../../../core/messages/proof.ts';
import type { Work } from '../../../core/model/decision.ts';
import type { FixResult } from '../../../core/model/fix.ts';
import { withUsage } from '../../../core/model/memory.ts';
import { CONFLICT } from '../../../core/model/subjects.ts';
import { afterFix } from '../../../core/remember/after-effect.ts';
import { afterPassingHere, attemptsAt, withUnpushedAttempt } from '../../../core/remember/attempts.ts';
import { secretsOf } from '../../agent/environment.ts';
import type { Git } from '../../git/index.ts';
import type { EditFiles, FixRequest } from '../../git/types.ts';
import { branchOf, updateOf, type GitStep } from './branch.ts';
import { editFiles, type Edits, type EditTools } from './edit.ts';
import { occasionOf } from './occasion.ts';
import type { Done } from './step.ts';
import { suggestionsIn } from './task.ts';

export interface FixTools extends EditTools {
  git: Git;
  env: Environment;
}

export async function fix(step: GitStep, tools: FixTools, asked: Work): Promise<Done> {
  const { pr, memory } = step.situation;
  let edits: Edits = { outcome: null, madeBy: [], proof: null, toRerun: [] };
  const edit: EditFiles = async (checkout) => (edits = await editFiles(step, tools, asked, checkout)).outcome;
  const proposed = await tools.git.proposeFix(await requestFor(step, tools, asked), edit, step.signal);

  const rerun = asked.checks.filter(({ id }) => edits.toRerun.includes(id));
  const work = {
    ...asked,
    checks: asked.checks.filter((check) => !rerun.includes(check)),
    subjects: asked.subjects.filter((subject) => !rerun.some((check) => check.subject === subject)),
  };
  const noted = afterPassingHere(memory, edits.toRerun);
  if (rerun.length > 0 && work.checks.length + work.feedback.length === 0 && !work.conflict) {
    const note = `The failing step of ${list(rerun.map(({ name }) => name))} passes here, so CI gets another run first.`;
    return { memory: withUsage(noted, proposed.usage), idle: 'no-op', note };
  }
  const result = withOrigin(unlessTried(proposed, step, work), edits);
  const summary = edits.outcome && 'summary' in edits.outcome ? edits.outcome.summary : undefined;
  const remembered = withUnpushedAttempt(noted, work.subjects, result, { summary, madeBy: edits.madeBy });
  return { memory: afterFix(remembered, work, pr, result, Date.now()), ...describeResult(result) };
}

async function requestFor(step: GitStep, { env }: FixTools, work: Work): Promise<FixRequest> {
  const { situation } = step;
  return {
    branch: await branchOf(step),
    suggestions: suggestionsIn(situation, work),
    update: work.conflict ? updateOf(situation) : null,
    itemIds: [...work.feedback, ...work.checks].map(({ id }) => id).concat(work.conflict ? [CONFLICT] : []),
    guards: situation.settings.guards,
    occasion: occasionOf(step, work),
    secrets: secretsOf(env),
    earlierChanges: situation.memory.pushedChanges,
  };
}

/** A reviewer may ask for an earlier state again, and a change that a person undid is held for them to decide. */
function unlessTried(result: FixResult, { situation }: GitStep, work: Work): FixResult {
  if (result.outcome !== 'proposed' || !result.change || work.feedback.length > 0 || work.conflict) return result;
  const { digests = [], holds } = result.change;
  const earlier = attemptsAt(situation.memory, work.subjects).find((one) =>
    one.digests?.some((digest) => digests.includes(digest)),
  );
  if (!earlier || holds.some(({ guard }) => guard === 'reverted-change')) return result;
  const reason = `The same change was already tried, and did not help. ${earlier.detail}`;
  return { outcome: 'failed', reason, usage: result.usage };
}

function withOrigin(result: FixResult, { madeBy, proof }: Edits): FixResult {
  if (result.outcome !== 'proposed' || !result.change || !proof) return result;
  // Where the base came in without a conflict after all, git has done the work.
  const origin = { madeBy: madeBy.length > 0 ? madeBy : ['tool' as const], proof };
  return { ...result, change: { ...result.change, origin } };
}

function describeResult(result: FixResult): Omit<Done, 'memory'> {
  const { usage } = result;
  const cost = usage.runs > 0 ? ` (${count(usage.runs, 'agent run')}, ${describeCost(usage) || dollars(0)})` : '';
  switch (result.outcome) {
    case 'stale':
      return { idle: 'stale' };
    case 'usage-limit':
    case 'blocked':
      return { idle: 'no-op', note: `The agent could not work${cost}: ${result.reason}` };
    case 'failed':
      return { note: `The fix failed${cost}: ${result.reason}` };
    case 'proposed': {
      if (!result.change) return { note: `No file was changed${cost}: ${result.summary}` };
      const { origin } = result.change;
      return { note: `A fix is ready${cost}.${origin ? ` It was ${describeOrigin(origin)}` : ''}` };
    }
  }
}
