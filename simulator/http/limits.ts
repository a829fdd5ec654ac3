import type { RequestRecord } from '../model/records.ts';
import type { World } from '../model/types.ts';
import { failure, json, type Quota, type SimulatedResponse } from './call.ts';

const MINUTE_MS = 60_000;
const HOUR_MS = 3_600_000;
const AMPLE = 1_000_000;
const SECONDARY_POINTS_PER_WRITE = 5;

interface Window {
  used: number;
  endsAt: number;
}

export function quotaHeaders(quota: Partial<Quota>): Record<string, string> {
  return Object.fromEntries(Object.entries(quota).map(([name, value]) => [`x-ratelimit-${name}`, String(value)]));
}

export function primaryLimitReply(
  kind: RequestRecord['kind'],
  type: 'RATE_LIMITED' | 'RATE_LIMIT',
  reset: number,
): SimulatedResponse {
  const message = 'API rate limit exceeded for user.';
  const headers = quotaHeaders({ remaining: 0, reset });
  if (kind !== 'graphql') return failure(403, message, headers);
  return json(
    200,
    { errors: [{ type, message, ...(type === 'RATE_LIMIT' && { code: 'graphql_rate_limit' }) }] },
    headers,
  );
}

export function secondaryLimitReply(status: number, retryAfterSeconds: number | null): SimulatedResponse {
  const message = 'You have exceeded a secondary rate limit. Please wait a few minutes before you try again.';
  const headers: Record<string, string> =
    retryAfterSeconds === null ? {} : { 'retry-after': String(retryAfterSeconds) };
  return status === 200 ? json(200, { errors: [{ message }] }, headers) : failure(status, message, headers);
}

/** Each account's use of the primary and secondary limits. */
export class Meter {
  readonly #world: World;
  readonly #windows = new Map<string, Window>();
  readonly #inFlight = new Map<string | null, number>();

  constructor(world: World) {
    this.#world = world;
  }

  quota(login: string | null, resource: Quota['resource']): Quota {
    const { points = AMPLE, requests = AMPLE } = this.#world.settings.limits ?? {};
    const limit = resource === 'graphql' ? points : requests;
    const { used, endsAt } = this.#primary(login, resource);
    return { limit, used, remaining: Math.max(0, limit - used), reset: Math.ceil(endsAt / 1000), resource };
  }

  /** Counts a request as under way until the returned function is called. */
  enter(login: string | null): () => void {
    const add = (change: number): void => void this.#inFlight.set(login, (this.#inFlight.get(login) ?? 0) + change);
    add(1);
    return () => add(-1);
  }

  /** Charges for a request, or gives the answer that refuses it. */
  charge(request: RequestRecord, resource: Quota['resource']): SimulatedResponse | undefined {
    const { login, kind, operation, isWrite, points } = request;
    const limits = this.#world.settings.limits ?? {};
    const { remaining, reset } = this.quota(login, resource);
    if (points > remaining) return primaryLimitReply(kind, 'RATE_LIMITED', reset);
    if ((this.#inFlight.get(login) ?? 0) > (limits.concurrency ?? Infinity)) return secondaryLimitReply(403, 1);

    const isGraphql = kind === 'graphql';
    const pace = this.#window(`${login} pace ${isGraphql ? kind : operation}`, MINUTE_MS);
    const charges: [Window, number, number | undefined][] = [
      [
        pace,
        isWrite ? SECONDARY_POINTS_PER_WRITE : 1,
        isGraphql ? limits.graphqlPointsPerMinute : limits.restPointsPerMinute,
      ],
      [
        this.#window(`${login} writes`, MINUTE_MS),
        isWrite ? Math.max(1, request.fields.length) : 0,
        limits.writesPerMinute,
      ],
      [this.#primary(login, resource), points, Infinity],
    ];
    const [full] = charges.find(([{ used }, amount, limit = Infinity]) => amount > 0 && used + amount > limit) ?? [];
    if (full) return secondaryLimitReply(403, Math.ceil((full.endsAt - Date.now()) / 1000));
    for (const [window, amount] of charges) window.used += amount;
    return undefined;
  }

  #primary(login: string | null, resource: Quota['resource']): Window {
    return this.#window(`${login} ${resource}`, this.#world.settings.limits?.windowMs ?? HOUR_MS);
  }

  #window(key: string, lengthMs: number): Window {
    const open = this.#windows.get(key);
    if (open && Date.now() < open.endsAt) return open;
    const fresh = { used: 0, endsAt: Date.now() + lengthMs };
    this.#windows.set(key, fresh);
    return fresh;
  }
}
