// After the edits: runs the steps again, and either objects or says how far the fix is proven.
import { MINUTE } from '../../core/basics/duration.ts';
import { list, oneLine } from '../../core/basics/text.ts';
import { stepKey } from '../../core/ci/reproduce/step.ts';
import type { LocalStep } from '../../core/ci/reproduce/types.ts';
import { describeRefusedHosts } from '../../core/messages/agent.ts';
import type { ItemVerdict } from '../../core/model/fix.ts';
import type { Proof } from '../../core/model/proof.ts';
import type { Objection } from '../agent/work.ts';
import { describeFailure } from './installation.ts';
import type { Mender } from './mender.ts';
import type { PlanRequest } from './plan.ts';
import { shortCommand, type Reproduction } from './reproduce.ts';
import type { ScriptRun } from './run-script.ts';
import type { Workbench } from './workbench.ts';

const QUICK_STEPS_MS = 5 * MINUTE;
const MAX_OUTPUT_CHARS = 12_000;
const MAX_COMMANDS = 4;

export interface ProofCase {
  workbench: Workbench;
  mender: Mender;
  request: PlanRequest;
  reproductions: Reproduction[];
  quickSteps: LocalStep[];
}

/** What the agent says that it did. */
export interface AgentAccount {
  verdicts: ItemVerdict[];
  title?: string;
  description?: string;
}

interface Tally {
  tree: string;
  passed: Set<string>;
  doubts: string[];
}

export function unproven(reason: string): Proof {
  return { proven: false, commands: [], reason };
}

/** Leaves the checkout at the fix, with what the tools added to it. */
export async function prove(facts: ProofCase, edited: string, claim: AgentAccount): Promise<Proof | Objection> {
  const { tree, failed } = await facts.mender.followManifests(edited);
  if (failed) {
    const objection = objectTo(failed.lock.update.text, failed.failure);
    const request = `The package manager could not update ${failed.lock.path}, so that is left to you.`;
    return { ...objection, output: `${request}\n${objection.output}` };
  }
  const tally: Tally = { tree, passed: new Set(), doubts: [] };
  const objection = (await runFailedSteps(facts, tally, claim)) ?? (await runQuickSteps(facts, tally));
  await facts.workbench.files.restore(tally.tree);
  if (objection) return objection;

  const commands = [...tally.passed].slice(0, MAX_COMMANDS);
  const [doubt = commands.length === 0 && 'no workflow has a quick step that can run here'] = tally.doubts;
  return doubt ? { proven: false, commands, reason: oneLine(doubt, 300) } : { proven: true, commands };
}

async function runFailedSteps(facts: ProofCase, tally: Tally, claim: AgentAccount): Promise<Objection | null> {
  const { timeoutMs } = facts.request.settings;
  const verdictOn = (id: string): string => claim.verdicts.find((one) => one.id === id)?.verdict ?? 'fixed';
  const fixesSomething = claim.verdicts.some(({ verdict }) => verdict === 'fixed');
  const done = new Set<string>();
  for (const reproduction of facts.reproductions) {
    const { id, name } = reproduction.failure.check;
    const { outcome, step } = reproduction;
    if (outcome === 'unproven') tally.doubts.push(reproduction.reason);
    else if (outcome === 'passes') tally.doubts.push(`"${shortCommand(step)}" passed here before the fix too`);
    // An honest "needs_human" on one check must not hold back the fixes for the other items.
    else if (fixesSomething && verdictOn(id) !== 'fixed') tally.doubts.push(`the agent did not fix ${list([name])}`);
    else if (step.readsEvent && (claim.title ?? claim.description))
      tally.doubts.push('the step may read the new title');
    else if (!done.has(stepKey(step))) {
      done.add(stepKey(step));
      const isKnown = outcome === 'mended' && facts.mender.passedAt(step) === tally.tree;
      const ran = isKnown ? null : await facts.workbench.tryStep(tally.tree, step, timeoutMs);
      if (ran && ran.code !== 0 && !(await mended(facts, tally, step, timeoutMs))) return objectTo(step.command, ran);
      tally.passed.add(shortCommand(step));
    }
  }
  return null;
}

/** Only a step that fails is also run without the fix, to see whose fault that is. */
async function runQuickSteps(facts: ProofCase, tally: Tally): Promise<Objection | null> {
  const { workbench, request, reproductions } = facts;
  const limitMs = Math.min(QUICK_STEPS_MS, request.settings.timeoutMs);
  const commandsTried = reproductions.flatMap(({ outcome, step }) =>
    step && outcome !== 'passes' ? [step.command] : [],
  );
  const passing = reproductions.flatMap(({ outcome, step }) => (outcome === 'passes' ? [step] : []));
  const steps = new Map([...passing, ...facts.quickSteps].map((step) => [stepKey(step), step]));
  const due = [...steps.values()].filter(({ command }) => !commandsTried.includes(command));
  if (due.length > 0) await workbench.installation.prepare(tally.tree);
  const skipped: string[] = [];
  let leftMs = limitMs;
  for (const step of due) {
    const began = Date.now();
    const ran = await workbench.tryStep(tally.tree, step, leftMs);
    leftMs -= Date.now() - began;
    const isAtFault = ran.code !== 0 && ran.code !== null && (await passesWithoutFix(facts, step, limitMs));
    if (isAtFault && !(await mended(facts, tally, step, limitMs))) return objectTo(step.command, ran);
    if (ran.code === 0 || isAtFault) tally.passed.add(shortCommand(step));
    else if (ran.code === null) tally.doubts.push(describeFailure(shortCommand(step), ran));
    else skipped.push(`it cannot be checked here: ${describeFailure(shortCommand(step), ran)}, also without the fix`);
    if (leftMs > 0) continue;
    if (step !== due.at(-1)) tally.doubts.push('the time for quick steps ran out');
    break;
  }
  tally.doubts.push(...skipped);
  return null;
}

async function passesWithoutFix(
  { workbench, request }: ProofCase,
  step: LocalStep,
  timeoutMs: number,
): Promise<boolean> {
  const { head, base } = request.checkout.trees;
  if ((await workbench.tryStep(head, step, timeoutMs)).code !== 0) return false;
  // What the base breaks by itself, no resolution of a conflict can be blamed for.
  return base === null || (await workbench.tryStep(base, step, timeoutMs)).code === 0;
}

async function mended({ mender }: ProofCase, tally: Tally, step: LocalStep, timeoutMs: number): Promise<boolean> {
  const tree = await mender.mend(tally.tree, step, timeoutMs);
  tally.tree = tree ?? tally.tree;
  return tree !== null;
}

function objectTo(command: string, ran: ScriptRun): Objection {
  const hosts = ran.refusedHosts.length > 0 && describeRefusedHosts(ran.refusedHosts);
  const output = [ran.output.trim().slice(-MAX_OUTPUT_CHARS), `${command} ${ran.ending}.`, hosts];
  return { name: `"${oneLine(command, 120)}"`, command, output: output.filter(Boolean).join('\n') };
}
