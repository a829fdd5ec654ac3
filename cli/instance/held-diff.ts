import { gunzipSync } from 'node:zlib';
import { memoryQuery } from '../../workflows/contract.ts';
import type { FoundWorkflow } from './workflows.ts';

/** All of the change that a guard holds. Null when none is held. */
export async function heldDiff({
  handle,
  state: { held },
}: FoundWorkflow): Promise<{ sha: string; diff: string } | null> {
  const change = held && (await handle.query(memoryQuery)).outbox?.change;
  if (!change || change.toSha !== held.sha) return null;
  const diff = change.wholeDiff ? gunzipSync(Buffer.from(change.wholeDiff, 'base64')).toString() : change.diff;
  return { sha: change.toSha, diff };
}
