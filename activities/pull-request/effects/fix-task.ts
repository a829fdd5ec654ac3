// The agent's task, and its items for failed checks and conflicts. Logs are fetched here, so that they never enter a history.
import { open, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { count } from '../../../core/basics/text.ts';
import type { Work } from '../../../core/model/decision.ts';
import type { AgentTask, TaskItem } from '../../../core/model/fix.ts';
import { repoName } from '../../../core/model/refs.ts';
import { CONFLICT } from '../../../core/model/subjects.ts';
import { attemptsForAgent } from '../../../core/remember/attempts.ts';
import type { Situation } from '../../../core/situation/situation.ts';
import type { CheckFailure } from '../../proof/plan.ts';
import type { Reproduction } from '../../proof/reproduce.ts';
import { diagnoseCheck } from './diagnose.ts';
import type { Step } from './step.ts';
import { describedForAgent } from '../../../core/review/outsiders.ts';

const MAX_CHANGED_FILES = 500;

export interface LoggedFailure extends CheckFailure {
  reason: string;
  logFile: string | undefined;
}

export async function readFailures(step: Step, work: Work, logFolder: string): Promise<LoggedFailure[]> {
  const { checks, head, settings } = step.situation;
  const failures: LoggedFailure[] = [];
  for (const check of checks.failing.filter((one) => work.checks.some(({ id }) => id === one.id))) {
    const path = join(logFolder, `${failures.length + 1}.log`);
    const file = await open(path, 'w', 0o600);
    const diagnosis = await diagnoseCheck(step, check, (text) => file.appendFile(text)).finally(() => file.close());
    const isFirstRun = !head.reruns[check.subject] && !head.findings[check.id]?.passesHere;
    const mayRerun = isFirstRun && settings.checks.maxReruns > 0 && !head.spentRuns.includes(check.run?.id ?? 0);
    failures.push({ ...diagnosis, check, mayRerun, logFile: (await stat(path)).size > 0 ? path : undefined });
  }
  return failures;
}

export function checkItem(
  { head }: Situation,
  failure: LoggedFailure,
  reproduction: Reproduction | undefined,
): TaskItem {
  const { check, reason, excerpt, logFile } = failure;
  const reruns = head.reruns[check.subject]?.count ?? 0;
  const flaked = Math.max(
    0,
    ...Object.values(head.findings).map((one) => (one.subject === check.subject ? one.timesFlaked : 0)),
  );
  const text = [
    `The check "${check.name}" failed. ${reason}`,
    flaked > 0 &&
      `It is a known flake: in this repository it has failed and then passed on the same commit ${count(flaked, 'time')}.`,
    reruns > 0 && `It was rerun ${count(reruns, 'time')} on this commit, and still fails.`,
    reproduction && describeReproduction(reproduction),
    excerpt,
  ];
  const command = reproduction?.step?.command ?? failure.command?.script;
  return {
    ...{ id: check.id, kind: 'check', name: check.name, path: null, line: null, url: check.url },
    text: text.filter(Boolean).join('\n\n'),
    ...(command && { command }),
    ...(logFile && { logFile }),
  };
}

function describeReproduction(reproduction: Reproduction): string | null {
  const { outcome, step } = reproduction;
  if (!step) return null;
  const command = `Its command${step.script.folder === '.' ? '' : `, run in ${step.script.folder},`}`;
  if (outcome === 'unproven') return `${command} was not reproduced: ${reproduction.reason}.`;
  return outcome === 'passes'
    ? `${command} passes here, on the same commit, so look for what differs in CI: versions, timing, order or the base.`
    : `${command} fails here too. The host runs it again on your edits.`;
}

export function conflictItems({ pr }: Situation, paths: string[]): TaskItem[] {
  if (paths.length === 0) return [];
  const text = `Bringing in ${pr.base.name} left conflicts. Resolve them, keeping what both sides meant:\n${paths.join('\n')}`;
  return [{ id: CONFLICT, kind: 'conflict', text, path: paths[0] ?? null, line: null }];
}

export function taskOf(
  { pr, memory, settings }: Situation,
  work: Work,
  gathered: Pick<AgentTask, 'items' | 'issues' | 'instructions' | 'setup'> & { changedFiles: string[] },
): AgentTask {
  const { title, body } = describedForAgent(pr, memory, settings);
  return {
    version: 1,
    repo: repoName(pr.ref),
    number: pr.ref.number,
    headSha: pr.head.sha,
    base: pr.base.name,
    title,
    body,
    guidance: memory.guidance,
    attempts: attemptsForAgent(memory, work.subjects),
    ...gathered,
    changedFiles: gathered.changedFiles.slice(0, MAX_CHANGED_FILES),
  };
}
