import { newMemory } from '../../core/model/memory.ts';
import { type Situation, survey } from '../../core/situation/situation.ts';
import type { Snapshot } from '../../core/model/snapshot.ts';
import { createSnapshotReader } from '../../github/snapshot/read.ts';
import { forgetSnapshot } from './cache.ts';
import { callerPolicy, type Session } from './session.ts';
import { openShelf } from './shelf.ts';

/** For `iterate`, which escalates a pull request that is past a limit. */
export function readFresh(session: Session): Promise<Snapshot> {
  forgetSnapshot(session);
  return createSnapshotReader(session.github, undefined, openShelf(session))(session.ref, { allowUnread: true });
}

/** For the commands that cannot escalate: a pull request past a limit is an error. */
export async function readSituation(session: Session): Promise<Situation> {
  const pr = await readFresh(session);
  if (pr.unread) throw new Error(pr.unread);
  return situationOf(session, pr);
}

/** By what GitHub shows alone: nothing that `iterate` remembers can hide an item. */
export function situationOf({ settings }: Session, pr: Snapshot): Situation {
  const now = Date.now();
  return survey(pr, newMemory(now), callerPolicy(settings), now);
}
