// @replayed: runs inside workflows, so a change must keep old histories replaying.
/** A check that failed and then passed on the same commit. */
export interface FlakeSighting {
  /** The failed check run, by which a repeated report is recognised. */
  checkId: string;
  name: string;
  signature: string;
  reason: string;
  url: string;
  number: number;
  at: number;
}

/** One way in which one check is known to fail for no fault of the code. */
export interface Flake {
  name: string;
  signature: string;
  reason: string;
  count: number;
  firstSeenAt: number;
  lastSeenAt: number;
  /** The last few, newest first. */
  sightings: Pick<FlakeSighting, 'checkId' | 'url' | 'number'>[];
}

export const MAX_FLAKES = 200;
export const MAX_SIGHTINGS = 5;

export function findFlake(history: readonly Flake[], name: string, signature: string): Flake | undefined {
  return history.find((flake) => flake.name === name && flake.signature === signature);
}

/** The history is newest first, so the bound drops what has not been seen for longest. */
export function recordFlake(history: readonly Flake[], sighting: FlakeSighting): Flake[] {
  const { checkId, name, signature, reason, url, number, at } = sighting;
  const known = findFlake(history, name, signature);
  if (known?.sightings.some((earlier) => earlier.checkId === checkId)) return [...history];
  const flake: Flake = {
    name,
    signature,
    reason,
    count: (known?.count ?? 0) + 1,
    firstSeenAt: known?.firstSeenAt ?? at,
    lastSeenAt: at,
    sightings: [{ checkId, url, number }, ...(known?.sightings ?? [])].slice(0, MAX_SIGHTINGS),
  };
  return [flake, ...history.filter((other) => other !== known)].slice(0, MAX_FLAKES);
}
