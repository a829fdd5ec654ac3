import type { Action, Decision, Outcome } from '../../../core/model/decision.ts';
import type { Memory } from '../../../core/model/memory.ts';
import type { PullRequestRef } from '../../../core/model/refs.ts';
import { end } from '../../../core/rules/ending.ts';
import type { Settings } from '../../../core/model/settings.ts';
import type { Format } from '../../terminal/output.ts';
import { openDiagnoses } from '../diagnoses.ts';
import { readFresh } from '../read.ts';
import { createContext, createSession } from '../session.ts';
import { assessDiagnosed } from './diagnosed.ts';
import { actionFields } from './action-fields.ts';
import { printResult } from './print.ts';
import { EXIT_CODES, toResult } from './result.ts';

interface CallerReport {
  ref: PullRequestRef;
  settings: Settings;
  format: Format;
  verbose?: boolean | undefined;
  /** The workflow's, so that skips, diagnoses and attempts agree with it. */
  memory: Memory;
  outcome?: Outcome | null | undefined;
}

const ENDINGS: Record<Outcome, string> = {
  merged: 'The pull request was merged.',
  closed: 'The pull request was closed.',
  stopped: 'The watch was stopped.',
  expired: 'The watch expired before the pull request was ready.',
  ready: 'Ready for review.',
};

/** Prints a watched pull request as `iterate` would, and writes nothing. Null when there is no longer anything to say. */
export async function reportToCaller({
  ref,
  settings,
  format,
  verbose,
  memory,
  outcome,
}: CallerReport): Promise<{ action: Action; exitCode: number } | null> {
  const session = createSession(createContext({ format, verbose }, settings), ref);
  const diagnoses = openDiagnoses(session);
  const { situation, decision: fresh } = await assessDiagnosed(session, await readFresh(session), memory, diagnoses);
  const decision: Decision = outcome && outcome !== fresh.outcome ? end(outcome, ENDINGS[outcome]) : fresh;
  const fields = await actionFields(session, { situation, decision }, diagnoses);
  const exitCode = EXIT_CODES[fields.action];
  if (exitCode === 0) return null;
  printResult(session, toResult(situation, decision, fields, diagnoses));
  return { action: fields.action, exitCode };
}
