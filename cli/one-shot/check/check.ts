import { SECOND } from '../../../core/basics/duration.ts';
import type { Situation } from '../../../core/situation/situation.ts';
import type { Snapshot } from '../../../core/model/snapshot.ts';
import type { Status } from '../../../core/report/status.ts';
import { openCache } from '../cache.ts';
import { readLocalHead } from '../checkout.ts';
import { openDiagnoses } from '../diagnoses.ts';
import type { OneShotOptions } from '../flags.ts';
import { readSituation, situationOf } from '../read.ts';
import { openSession, report, type Session } from '../session.ts';
import { checkText } from './print.ts';
import { checkStatus, toCheckResult } from './result.ts';

const EXIT_CODES: Partial<Record<Status, number>> = { READY: 0, IN_PROGRESS: 2, UNRESOLVED_COMMENTS: 3 };

export async function check(argument: string | undefined, options: OneShotOptions): Promise<void> {
  const session = await openSession(argument, options);
  const { situation, cacheAgeSeconds } = await readThroughCache(session);
  const diagnoses = openDiagnoses(session);
  await diagnoses.read(situation);
  const result = toCheckResult(session, situation, diagnoses, cacheAgeSeconds);
  report(session, result, () => checkText(result, options.verbose));
  process.exitCode = EXIT_CODES[result.status] ?? 1;
}

async function readThroughCache(session: Session): Promise<{ situation: Situation; cacheAgeSeconds: number | null }> {
  // Whoever has committed since is asking about that commit.
  const local = session.settings.cache.ttlMs > 0 ? await readLocalHead(session.place) : null;
  const cache = openCache<Snapshot>(session, 'snapshot', local?.sha);
  const entry = cache.read();
  const cached = entry && situationOf(session, entry.value);
  // People merge on READY, so only GitHub may say it.
  if (cached && checkStatus(cached) !== 'READY') {
    return { situation: cached, cacheAgeSeconds: Math.ceil((cached.now - entry.storedAt) / SECOND) };
  }
  const situation = await readSituation(session);
  // GitHub works out mergeability within seconds of being asked.
  if (checkStatus(situation) !== 'UNKNOWN') cache.write(situation.pr);
  return { situation, cacheAgeSeconds: null };
}
