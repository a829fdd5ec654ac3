// @replayed: runs inside workflows, so a change must keep old histories replaying.
// What the workflow of a renamed repository leaves to the one under the new name.
import { MAX_FLAKES, MAX_SIGHTINGS, findFlake, type Flake } from '../model/flakes.ts';
import { repoName, type RepoRef } from '../model/refs.ts';
import type { RepositoryMemory } from './memory.ts';

const MAX_FORMER_NAMES = 10;

export type Legacy = Pick<
  RepositoryMemory,
  'formerNames' | 'tracked' | 'marks' | 'flakes' | 'isListed' | 'hasSentWebhooks'
>;

export function legacyOf(memory: RepositoryMemory, oldName: RepoRef): Legacy {
  const { formerNames, tracked, marks, flakes, isListed, hasSentWebhooks } = memory;
  return { formerNames: [...formerNames, oldName], tracked, marks, flakes, isListed, hasSentWebhooks };
}

/** The same legacy may arrive twice. */
export function inherit(memory: RepositoryMemory, legacy: Legacy): void {
  const names = [...memory.formerNames, ...legacy.formerNames];
  const distinct = new Map(names.map((name) => [repoName(name).toLowerCase(), name]));
  memory.formerNames = [...distinct.values()].slice(-MAX_FORMER_NAMES);
  memory.tracked = { ...legacy.tracked, ...memory.tracked };
  for (const [number, mark] of Object.entries(legacy.marks)) {
    memory.marks[Number(number)] = Math.max(mark, memory.marks[Number(number)] ?? 0);
  }
  memory.flakes = legacy.flakes.reduce(addFlake, memory.flakes);
  memory.isListed ||= legacy.isListed;
  memory.hasSentWebhooks ||= legacy.hasSentWebhooks;
}

function addFlake(history: Flake[], old: Flake): Flake[] {
  const known = findFlake(history, old.name, old.signature);
  if (!known) return [...history, old].slice(0, MAX_FLAKES);
  if (known.firstSeenAt <= old.firstSeenAt) return history;
  const sightings = [...known.sightings, ...old.sightings].slice(0, MAX_SIGHTINGS);
  return history.with(history.indexOf(known), {
    ...known,
    count: known.count + old.count,
    firstSeenAt: old.firstSeenAt,
    sightings,
  });
}
