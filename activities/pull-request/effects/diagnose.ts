import type { Check } from '../../../core/ci/checks.ts';
import { diagnoseLog } from '../../../core/ci/diagnosis/diagnose.ts';
import { otherLegsOf } from '../../../core/ci/diagnosis/legs.ts';
import type { Diagnosis, LogDiagnosis } from '../../../core/ci/diagnosis/types.ts';
import { wasStopped } from '../../../core/situation/remedies.ts';
import { findFlake, type Flake } from '../../../core/model/flakes.ts';
import { withHead, type StoredDiagnosis } from '../../../core/model/memory.ts';
import { oneLine } from '../../../core/basics/text.ts';
import { readFailureEvidence, type FailureEvidence } from '../../../github/ci/actions.ts';
import { LogUnavailableError } from '../../../github/ci/job-log.ts';
import type { Done, Step } from './step.ts';

/** Twice what is looked at in one go. */
const MAX_FINDINGS = 40;
/** A log host that is down makes each read wait, so they wait together. */
const LOGS_AT_ONCE = 5;

interface CheckDiagnosis extends LogDiagnosis, Pick<FailureEvidence, 'failedStep' | 'jobName'> {
  /** It was judged without its log, so a later look may find more. */
  missedLog: boolean;
}

/** Streams a failed check's log, and gives the cleaned text to `onCleanText` on the way. */
export async function diagnoseCheck(
  { situation, client, signal, recentFailures }: Step,
  check: Check,
  onCleanText?: (text: string) => Promise<void>,
): Promise<CheckDiagnosis> {
  const { pr, settings, head } = situation;
  const conclusion = check.conclusion ?? undefined;
  if (check.isWholeRun) {
    const diagnosis = await diagnoseLog(null, { conclusion, summary: check.summary }, settings.checks);
    return { ...diagnosis, failedStep: null, jobName: null, missedLog: false };
  }
  const options = { signal, recent: recentFailures, wasRerun: check.subject in head.reruns };
  const { log, jobName, ...found } = await readFailureEvidence(client, pr.ref, check, options);
  const evidence = { ...found, conclusion, otherLegs: otherLegsOf(check, pr.checks) };
  const names = { failedStep: found.failedStep, jobName };
  let hasText = false;
  try {
    const diagnosis = await diagnoseLog(log, evidence, settings.checks, (text) => {
      hasText = true;
      return onCleanText?.(text);
    });
    return { ...diagnosis, ...names, missedLog: false };
  } catch (error) {
    if (!(error instanceof LogUnavailableError)) throw error;
    if (hasText) await onCleanText?.('[The rest of this log could not be read.]\n');
    const diagnosis = await diagnoseLog(null, evidence, settings.checks);
    const reason = `${diagnosis.reason} (its log could not be read: ${oneLine(error.message, 200)})`;
    return { ...diagnosis, ...names, reason, missedLog: true };
  }
}

export async function diagnose(
  step: Step,
  checkIds: string[],
  flakes: readonly Flake[] = [],
  diagnoseOne: (step: Step, check: Check) => Promise<Diagnosis> = diagnoseCheck,
): Promise<Done> {
  const { memory, head, checks } = step.situation;
  const found: [string, StoredDiagnosis][] = [];
  const wanted = checks.failing.filter(({ id }) => checkIds.includes(id));
  async function findingOf(check: Check): Promise<[string, StoredDiagnosis]> {
    // Picked by name, because the excerpt and the step's command must stay out of the workflow's history.
    const { kind, reason, signature, blocker } = await diagnoseOne(step, check);
    const name = oneLine(check.name);
    const timesFlaked = findFlake(flakes, name, signature)?.count ?? 0;
    const facts = { subject: check.subject, name, url: check.url.slice(0, 500), wasStopped: wasStopped(check) };
    return [check.id, { ...facts, kind, reason, signature, blocker, timesFlaked }];
  }
  for (let from = 0; from < wanted.length; from += LOGS_AT_ONCE) {
    found.push(...(await Promise.all(wanted.slice(from, from + LOGS_AT_ONCE).map(findingOf))));
  }
  const findings = Object.fromEntries([...Object.entries(head.findings), ...found].slice(-MAX_FINDINGS));
  return { memory: withHead(memory, { findings }) };
}
