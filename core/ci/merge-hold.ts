// Ready and mergeable differ: what waits for a person, or never ran, does not hold back review, but holds back a merge.
import { list } from '../basics/text.ts';
import type { Checks } from './checks.ts';

/** Why CI holds back the merge of a head that is green, as the end of a sentence. Null when it does not. */
export function ciMergeHold({ waiting, waived }: Checks): string | null {
  const names = (items: { name: string }[]): string => list(items.map(({ name }) => name));
  if (waiting.length > 0) return `${names(waiting)} waits for a person`;
  return waived.length > 0 ? `${names(waived)} has not run` : null;
}
