// Edits a checkout for one fix, cheapest remedy first: the project's tools, and then the agent for what they leave.
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import type { Work } from '../../../core/model/decision.ts';
import type { AgentOutcome, AgentUsage, ItemVerdict, TaskItem } from '../../../core/model/fix.ts';
import { spentSinceRetry } from '../../../core/model/memory.ts';
import type { Maker, Proof } from '../../../core/model/proof.ts';
import { pullRequestName } from '../../../core/model/refs.ts';
import { CONFLICT } from '../../../core/model/subjects.ts';
import { attemptsAt } from '../../../core/remember/attempts.ts';
import type { Permissions } from '../../../github/repository/permissions.ts';
import { withScratch } from '../../agent/files.ts';
import type { Agents } from '../../agent/index.ts';
import { itemFor, type Objection } from '../../agent/work.ts';
import type { Checkout } from '../../git/types.ts';
import { withProofSession, type ProofSession } from '../../proof/session.ts';
import type { GitStep } from './branch.ts';
import { checkItem, conflictItems, readFailures, taskOf, type LoggedFailure } from './fix-task.ts';
import { feedbackItems, linkedIssues } from './task.ts';

export interface EditTools {
  agents: Agents;
  permissions: Permissions;
  stateDir: string;
  onUsage: (usage: AgentUsage) => void;
}

export interface Edits {
  /** Null when there was nothing to edit. */
  outcome: AgentOutcome | null;
  madeBy: Maker[];
  proof: Proof | null;
  /** Ids of the checks that pass here, and that CI is to run again instead. */
  toRerun: string[];
}

interface Editing {
  step: GitStep;
  tools: EditTools;
  work: Work;
  checkout: Checkout;
  session: ProofSession;
  failures: LoggedFailure[];
  changedFiles: string[];
  logFolder: string;
}

const NO_USAGE: AgentUsage = { runs: 0, costUsd: 0, transcripts: [] };
/** The item for a failure that the tools' own change, or the base, has brought. */
const FOLLOW_UP_ID = 'follow-up';

export function editFiles(step: GitStep, tools: EditTools, work: Work, checkout: Checkout): Promise<Edits> {
  const { pr, memory, settings } = step.situation;
  return withScratch(tools.stateDir, settings.agent.timeoutMs, async (scratch) => {
    const logFolder = join(scratch, 'logs');
    await mkdir(logFolder);
    const [failures, changedFiles] = await Promise.all([readFailures(step, work, logFolder), checkout.changedFiles()]);
    const request = {
      ...{ pr, settings: settings.agent, checkout, changedFiles, failures, scratch },
      wantsQuickSteps: work.feedback.length > 0 || work.conflict,
      mayUseTools: !attemptsAt(memory, work.subjects).some(({ byTool }) => byTool),
      enclose: () => tools.agents.enclose({ ...checkout, label: pullRequestName(pr.ref) }, step.signal),
    };
    return withProofSession(request, (session) =>
      edit({ step, tools, work, checkout, session, failures, changedFiles, logFolder }),
    );
  });
}

async function edit(editing: Editing): Promise<Edits> {
  const { step, work, checkout, session, failures } = editing;
  const reproductionOf = (id: string): ProofSession['reproductions'][number] | undefined =>
    session.reproductions.find(({ failure }) => failure.check.id === id);
  const idsWhere = (holds: (failure: LoggedFailure, outcome: string | undefined) => boolean): string[] =>
    failures.filter((one) => holds(one, reproductionOf(one.check.id)?.outcome)).map(({ check }) => check.id);
  const toRerun = idsWhere(({ mayRerun }, outcome) => outcome === 'passes' && mayRerun);
  const mended = idsWhere((_, outcome) => outcome === 'mended');
  const applied = work.suggestionIds.filter((id) => !checkout.unappliedSuggestionIds.includes(id));

  const items = [
    ...conflictItems(step.situation, session.conflicts),
    ...failures
      .filter(({ check }) => !toRerun.includes(check.id) && !mended.includes(check.id))
      .map((failure) => checkItem(step.situation, failure, reproductionOf(failure.check.id))),
    ...feedbackItems(
      step.situation,
      work.feedback.map(({ id }) => id).filter((id) => !applied.includes(id)),
    ),
  ];
  const ended =
    items.length > 0 && budgetOf(step)
      ? await runAgent(editing, items)
      : await finishWithoutAgent(editing, applied.length > 0);
  const usage = { ...ended.usage, transcripts: [...session.transcripts, ...ended.usage.transcripts] };
  const { deeds, generated } = await session.toolWork();
  const makers = { agent: usage.runs > 0, tool: deeds.length > 0, suggestion: applied.length > 0 };
  const madeBy = (['agent', 'tool', 'suggestion'] as const).filter((maker) => makers[maker]);
  const facts = { madeBy, proof: session.proof(), toRerun };
  if (ended.outcome !== 'finished') return { ...facts, outcome: { ...ended, usage } };
  if (items.length > 0 && !budgetOf(step) && deeds.length === 0) return { ...facts, outcome: null };

  const byTools = [...mended, ...(checkout.conflicts.length > 0 && session.conflicts.length === 0 ? [CONFLICT] : [])];
  const verdicts = [
    ...ended.verdicts,
    ...byTools.map((id): ItemVerdict => ({ id, verdict: 'fixed', note: deeds.join('. ') })),
  ];
  const summary = [ended.summary, deeds.join('. ')].filter(Boolean).join('\n\n');
  return { ...facts, outcome: { ...ended, usage, verdicts, summary, generated } };
}

/** Null when no agent may run. */
function budgetOf({ situation: { memory, policy, settings } }: GitStep): { runs: number; costUsd: number } | null {
  const { agentRuns, costUsd } = spentSinceRetry(memory);
  const budget = { runs: settings.agent.maxRuns - agentRuns, costUsd: settings.agent.maxCostUsd - costUsd };
  return policy.fixer === 'agent' && budget.runs > 0 && budget.costUsd > 0 ? budget : null;
}

async function runAgent(editing: Editing, items: TaskItem[]): Promise<AgentOutcome> {
  const { step, tools, work, checkout, session, changedFiles, logFolder } = editing;
  const { situation, signal } = step;
  const instructions = await checkout.readInstructions([
    ...session.conflicts,
    ...items.flatMap(({ path }) => path ?? []),
  ]);
  const issues = await linkedIssues(step, tools.permissions);
  const { note: setup, dependencies } = await session.equip();
  const request = {
    task: taskOf(situation, work, { items, issues, instructions, changedFiles, setup }),
    workdir: checkout.workdir,
    readOnlyPaths: [...checkout.readOnlyPaths, logFolder],
    label: pullRequestName(situation.pr.ref),
    budget: budgetOf(step) ?? { runs: 0, costUsd: 0 },
    ...{ dependencies, checkEdits: session.check, onUsage: tools.onUsage },
  };
  const ended = await tools.agents.work(request, signal);
  // Where an evaluator settled every item, nothing has checked the suggestions and the tools' work.
  const objection = ended.outcome === 'finished' && ended.usage.runs === 0 ? await session.check(ended) : null;
  return objection ? failedOn(objection, ended.usage) : ended;
}

async function finishWithoutAgent(editing: Editing, hasSuggestions: boolean): Promise<AgentOutcome> {
  const { step, tools, checkout, session } = editing;
  const unchanged: AgentOutcome = { outcome: 'finished', verdicts: [], summary: '', usage: NO_USAGE };
  const objection = await session.check(unchanged);
  if (objection) {
    // A suggestion is answered "applied as written", so an agent gets it only in an attempt of its own.
    const mayFollowUp = budgetOf(step) && !hasSuggestions;
    return mayFollowUp ? runAgent(editing, [itemFor(FOLLOW_UP_ID, objection)]) : failedOn(objection, NO_USAGE);
  }
  if (!step.situation.settings.agent.verify) return unchanged;
  const { tree } = await checkout.files.save();
  if (tree === checkout.trees.head) return unchanged;
  const { dependencies } = await session.equip();
  const label = pullRequestName(step.situation.pr.ref);
  const verified = await tools.agents.verify({ ...checkout, label, dependencies }, step.signal);
  await checkout.files.restore(tree);
  if (verified.ok) return unchanged;
  return failedOn({ name: 'agent.verify', ...verified }, { ...NO_USAGE, refusedHosts: verified.refusedHosts });
}

function failedOn({ name, output }: Objection, usage: AgentUsage): AgentOutcome {
  return { outcome: 'failed', reason: `${name} failed: ${output.slice(-500)}`, usage };
}
