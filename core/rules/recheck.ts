// A check that rejected the title or the description has to see the new one. A rerun would be given the old.
import { SECOND } from '../basics/duration.ts';
import { list } from '../basics/text.ts';
import { fileOf } from '../ci/actions/jobs.ts';
import type { Check } from '../ci/checks.ts';
import type { Decision } from '../model/decision.ts';
import type { Snapshot } from '../model/snapshot.ts';
import { isSkipped, type Situation } from '../situation/situation.ts';
import { waitFor } from './decisions.ts';

/** What listens for an edit shows a new run within seconds. */
const EDIT_LAG_MS = 30 * SECOND;

/** Null when its workflow file does not say, as for a check that an app reports. */
function hearsEdits(pr: Snapshot, { run }: Check): boolean | null {
  const file = run && fileOf(pr, run);
  return file && !file.problem ? (file.on[run.event]?.types?.includes('edited') ?? false) : null;
}

export function recheckAfterEdit(situation: Situation): Decision | null {
  const { pr, head, checks, settings, now } = situation;
  const { edited } = head;
  const stale = checks.failing.filter(
    ({ id, subject }) => edited?.checkIds.includes(id) && !isSkipped(situation, subject),
  );
  if (!edited || stale.length === 0) return null;
  const names = list(stale.map(({ name }) => name));
  const wait = waitFor(situation, `Waiting for ${names} to see the edited pull request.`);
  // GitHub's times are whole seconds.
  if (pr.suites.some(({ run, status, createdAt }) => run && status !== 'COMPLETED' && createdAt > edited.at - SECOND))
    return wait;
  const hearing = stale.map((check) => hearsEdits(pr, check));
  const { registrationGraceMs } = settings.checks;
  const graceMs = hearing.includes(null) ? Math.min(EDIT_LAG_MS, registrationGraceMs) : registrationGraceMs;
  const dueAt = edited.at + (hearing.includes(false) ? 0 : graceMs);
  if (now < dueAt) return { ...wait, wakeAt: dueAt };
  return {
    action: 'rerun_ci',
    reason: `Editing the pull request did not start ${names} again, so an empty commit will.`,
    effect: { kind: 'empty-commit', subjects: stale.map(({ subject }) => subject) },
  };
}
