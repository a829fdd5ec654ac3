// @replayed: runs inside workflows, so a change must keep old histories replaying.
// A pull request's fingerprint: enough to tell that it changed, and in which part.
import { fingerprint } from '../basics/fingerprint.ts';

const PARTS = ['activity', 'checks', 'merging', 'details'] as const;
const PART_CHARS = 6;

export type Part = (typeof PARTS)[number];

/** One digest for each part, with dots between. A part that was not read is empty. */
export type Print = string;

export function printOf(glance: Record<Part, unknown[] | null>): Print {
  return PARTS.map((part) => (glance[part] ? fingerprint(glance[part]).slice(-PART_CHARS) : '')).join('.');
}

/** A part that was not read this time is no news. */
export function changedParts(known: Print | undefined, seen: Print): Part[] {
  const before = known?.split('.') ?? [];
  const after = seen.split('.');
  return PARTS.filter((_part, index) => after[index] && after[index] !== before[index]);
}

export function mergePrints(known: Print | undefined, seen: Print): Print {
  const before = known?.split('.') ?? [];
  return seen
    .split('.')
    .map((digest, index) => digest || before[index])
    .join('.');
}
