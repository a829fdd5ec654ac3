// Finds the step that failed. What a job prints in its other steps, and the scripts that it echoes, prove nothing.
import { cleanLines } from './clean.ts';
import { readLine } from './line.ts';
import { LogStep } from './step.ts';
import { oneLine } from '../../basics/text.ts';

export type CleanTextListener = (text: string) => void | Promise<void>;

const STEP_START = '##[group]Run ';
const CLEAN_UP = /^(?:Post job cleanup\.|Cleaning up orphan processes)$/;
const STEP_INPUTS = /^(?:with:|env:|shell: |##\[endgroup\])/;
const EXIT = /^Process completed with exit code/;
/** The runner has the last word on a script that did not pass. */
const END = /^(?:Process completed|The (?:operation|action|step|job|runner)\b)/;

export async function readFailedStep(
  log: AsyncIterable<Uint8Array>,
  failedStepName: string | null,
  onCleanText?: CleanTextListener,
): Promise<LogStep> {
  let step = new LogStep(null);
  let suspect = step;
  let echoing = false;
  let previous = '';
  let number = 0;
  for await (const lines of cleanLines(log)) {
    await onCleanText?.(`${lines.join('\n')}\n`);
    for (const text of lines) {
      number++;
      if (text === '' && echoing) step.header.add(text);
      if (text === '') continue;
      const startsEcho = startsStep(previous, text);
      if (startsEcho || CLEAN_UP.test(text)) {
        suspect = likelierCulprit(suspect, step, failedStepName);
        suspect.wasSurvived ||= suspect !== step && showsJobGoingOn(step);
        step = new LogStep(oneLine(startsEcho ? previous.replace('##[group]', '') : text));
        echoing = startsEcho;
      }
      echoing &&= !text.startsWith('##[');
      if (echoing) step.header.add(text);
      else if (!text.startsWith(STEP_START)) step.add(readLine(text, number));
      previous = text;
    }
  }
  return likelierCulprit(suspect, step, failedStepName);
}

/** A script may name a group of its own "Run tests". Only the runner's is followed by the command or its inputs. */
function startsStep(header: string, next: string): boolean {
  if (!header.startsWith(STEP_START)) return false;
  return STEP_INPUTS.test(next) || next.trim().startsWith(header.slice(STEP_START.length).trim());
}

/** The first failure wins a tie, because the steps after it tend to fail for want of its results. */
function likelierCulprit(earlier: LogStep, later: LogStep, failedStepName: string | null): LogStep {
  const [before, after] = [guilt(earlier, failedStepName), guilt(later, failedStepName)];
  if (before !== after) return before > after ? earlier : later;
  const isCleanUp = later.title !== null && !later.title.startsWith('Run ');
  if (earlier.wasSurvived && later.marked.length > 0 && later.purpose !== 'send') return later;
  return earlier.marked.length > 0 || later.tail.length === 0 || isCleanUp ? earlier : later;
}

/** After a failure only steps that report or tidy still run, so one that installs shows that the job went on. */
function showsJobGoingOn(step: LogStep): boolean {
  return (
    step.marked.length === 0 &&
    step.purpose === 'fetch' &&
    !/cache|artifact|auth|login|credentials/i.test(step.title ?? '')
  );
}

function guilt(step: LogStep, failedStepName: string | null): number {
  const faultsCode = step.findings('test').length + step.findings('diagnostic').length > 0;
  const last = step.marked.at(-1);
  if (!last) return faultsCode ? 2 : Number(step.findings('defect').length + step.findings('error').length > 0);
  if (failedStepName !== null && step.title === failedStepName) return 6;
  // Steps may fail and let the job go on, so broken code outranks an earlier failure of any other kind.
  if (faultsCode && step.marked.some(({ message }) => EXIT.test(message))) return 5;
  // A problem matcher marks errors in steps that pass, too.
  return last.role === 'diagnostic' || (step.command && !step.marked.some(({ message }) => END.test(message))) ? 3 : 4;
}
