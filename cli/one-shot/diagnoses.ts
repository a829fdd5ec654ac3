// Why checks failed. A finished job's log never changes, so this is what the cache serves best.
import type { diagnoseCheck } from '../../activities/pull-request/effects/diagnose.ts';
import type { Check } from '../../core/ci/checks.ts';
import { withRemedies } from '../../core/situation/remedies.ts';
import { fingerprint } from '../../core/basics/fingerprint.ts';
import type { Situation } from '../../core/situation/situation.ts';
import { openCache } from './cache.ts';
import type { Session } from './session.ts';

export type CheckDiagnosis = Awaited<ReturnType<typeof diagnoseCheck>>;

export interface Diagnoses {
  /** Reads the logs of the failures that the rules look at, all at once and each once. */
  read(situation: Situation): Promise<void>;
  of(check: Check): CheckDiagnosis | undefined;
}

/** An app can rewrite its check in place. */
function keyOf({ id, conclusion, summary }: Check): string {
  return fingerprint([id, conclusion, summary]);
}

export function openDiagnoses(session: Session): Diagnoses {
  const { settings, client } = session;
  const known = new Map<string, CheckDiagnosis>();

  async function read(situation: Situation): Promise<void> {
    const checks = withRemedies(situation).map(({ check }) => check);
    if (checks.length === 0) return;
    const cache = openCache<[string, CheckDiagnosis][]>(session, 'diagnoses', [situation.pr.head.sha, settings.checks]);
    for (const [key, diagnosis] of cache.read()?.value ?? []) known.set(key, diagnosis);
    const unread = checks.filter((check) => !known.has(keyOf(check)));
    if (unread.length === 0) return;
    const { diagnoseCheck } = await import('../../activities/pull-request/effects/diagnose.ts');
    await Promise.all(
      unread.map(async (check) => known.set(keyOf(check), await diagnoseCheck({ situation, client }, check))),
    );
    cache.write([...known].filter(([, { missedLog }]) => !missedLog));
  }

  return { read, of: (check) => known.get(keyOf(check)) };
}
