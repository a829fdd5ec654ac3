// The steps of one attempt: judge the feedback, fix what is left, verify.
import type { AgentTask, ItemVerdict, TaskItem } from '../../core/model/fix.ts';
import { clip } from '../../core/basics/text.ts';
import { type Agent, assign, chooseAgent } from './choice.ts';
import { fingerprint } from './files.ts';
import type { Host } from './host.ts';
import type { Meter } from './meter.ts';
import { VERIFY_ITEM_ID } from './prompt.ts';
import { MAX_SUMMARY, type Result } from './result.ts';
import type { RunOutcome, FailedRun } from './run.ts';

const MAX_REPAIRS = 2;
const MAX_QUOTED_OUTPUT = 1500;

type FixerRun = RunOutcome<'fixer'>;
type FinishedRun = Exclude<FixerRun, FailedRun>;

/** Why edits may not be pushed as they are. */
export interface Objection {
  /** Of what failed. */
  name: string;
  output: string;
  command?: string;
}

/** The host's own check of the edits, which comes before `agent.verify`. */
export type EditCheck = (result: Result<'fixer'>) => Promise<Objection | null>;

const NOTHING_YET: FinishedRun = { outcome: 'finished', verdicts: [], summary: '' };
const BUDGET_SPENT: FailedRun = {
  outcome: 'failed',
  reason: 'The budget for agent runs is spent (agent.maxRuns, agent.maxCostUsd).',
};

const isFeedback = ({ kind }: TaskItem): boolean => kind === 'thread' || kind === 'comment' || kind === 'review';

export async function work(host: Host, meter: Meter, task: AgentTask, checkEdits?: EditCheck): Promise<FixerRun> {
  if (!meter.canRun()) return BUDGET_SPENT;
  const judged = await evaluate(host, meter, task);
  if (judged.outcome !== 'finished') return judged;
  const { remaining, ...settled } = judged;
  if (remaining.length === 0) return settled;

  const fixed = await fix(host, meter, { ...task, items: remaining }, checkEdits);
  return fixed.outcome === 'finished' ? merge({ ...settled, summary: '' }, fixed) : fixed;
}

/** Feedback that the evaluator leaves out is neither settled nor passed on, so it stays open. */
async function evaluate(
  host: Host,
  meter: Meter,
  task: AgentTask,
): Promise<(FinishedRun & { remaining: TaskItem[] }) | FailedRun> {
  const { evaluator } = host.settings;
  const feedback = task.items.filter(isFeedback);
  if (!evaluator || feedback.length === 0) return { ...NOTHING_YET, remaining: task.items };

  const ended = await meter.run(chooseAgent(host.settings, evaluator), 'evaluator', { ...task, items: feedback });
  if (ended.outcome !== 'finished') return ended;
  if (ended.verdicts.length === 0) {
    return {
      outcome: 'failed',
      reason: 'The evaluator gave no item a verdict of address, acknowledged or needs_human.',
    };
  }
  const toAddress = ended.verdicts.filter(({ verdict }) => verdict === 'address').map(({ id }) => id);
  return {
    outcome: 'finished',
    summary: ended.summary,
    verdicts: ended.verdicts.flatMap(({ verdict, ...rest }) => (verdict === 'address' ? [] : [{ ...rest, verdict }])),
    remaining: task.items.filter((item) => !isFeedback(item) || toAddress.includes(item.id)),
  };
}

async function fix(host: Host, meter: Meter, task: AgentTask, checkEdits: EditCheck | undefined): Promise<FixerRun> {
  const { verify } = host.settings;
  const before = verify && (await fingerprint(host.workdir));
  let result = NOTHING_YET;
  let lastAgent: Agent | null = null;
  const given: TaskItem[] = [];

  for (const { agent, items } of assign(host.settings, task.items)) {
    if (!meter.canRun()) break;
    const ended = await meter.run(agent, 'fixer', { ...task, items });
    if (ended.outcome !== 'finished') return ended;
    result = merge(result, ended);
    lastAgent = agent;
    given.push(...items);
  }
  if (!lastAgent) return BUDGET_SPENT;

  // On a branch that is red already, verifying no change would turn an honest "needs_human" into a failure.
  const isUntouched =
    verify && given.every(({ kind }) => kind !== 'conflict') && before === (await fingerprint(host.workdir));
  const claimsNothing = result.verdicts.every(({ verdict }) => verdict !== 'fixed');
  const attempts = [...(task.attempts ?? [])];

  for (let repairs = 0; ; repairs++) {
    const mustVerify = repairs > 0 || !isUntouched || !claimsNothing;
    const objection = (await checkEdits?.(result)) ?? (verify && mustVerify ? await objectionOf(meter, verify) : null);
    if (!objection) return { ...result, verdicts: result.verdicts.filter(({ id }) => id !== VERIFY_ITEM_ID) };
    const reason = `${objection.name} fails on the agent's work:\n${objection.output.slice(-MAX_QUOTED_OUTPUT)}`;
    if (repairs === MAX_REPAIRS || !meter.canRun()) return { outcome: 'failed', reason, summary: result.summary };
    const detail = `Its edits are still in the checkout, but ${objection.name} fails on them.`;
    attempts.push({ summary: result.summary, outcome: 'failed', detail });
    const items = [...given, itemFor(VERIFY_ITEM_ID, objection)];
    const ended = await meter.run(lastAgent, 'fixer', { ...task, attempts, items });
    if (ended.outcome !== 'finished') return ended;
    result = merge(result, ended);
  }
}

async function objectionOf(meter: Meter, verify: string[]): Promise<Objection | null> {
  const verification = await meter.verify(verify);
  return verification.ok ? null : { name: VERIFY_ITEM_ID, output: verification.output };
}

export function itemFor(id: string, { name, output, command }: Objection): TaskItem {
  return { id, kind: 'check', name, text: output, path: null, line: null, ...(command && { command }) };
}

/** Where both speak of the same thing, the later one is right. */
function merge(earlier: FinishedRun, later: Result<'fixer'>): FinishedRun {
  const verdicts = new Map<string, ItemVerdict>(
    [...earlier.verdicts, ...later.verdicts].map((item) => [item.id, item]),
  );
  const summaries = earlier.summary.includes(later.summary) ? [earlier.summary] : [earlier.summary, later.summary];
  return {
    ...earlier,
    ...later,
    verdicts: [...verdicts.values()],
    summary: clip(summaries.join('\n').trim(), MAX_SUMMARY),
  };
}
