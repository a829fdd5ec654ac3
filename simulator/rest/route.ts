import { type Incoming, json, type SimulatedResponse } from '../http/call.ts';
import type { Meter } from '../http/limits.ts';
import { authorize } from '../model/accounts.ts';
import { Refusal } from '../model/refusal.ts';
import type { Account, Issue, Pull, Repo, Token, World } from '../model/types.ts';
import { recordWrite } from '../model/writes.ts';
import type { Webhooks } from '../hooks/webhooks.ts';

export interface Services {
  world: World;
  meter: Meter;
  webhooks: Webhooks;
}

/** Reading `token`, `by` or `repo` is what refuses a request that has no right to them. */
export interface RestRequest<Body = object> extends Services {
  incoming: Incoming;
  body: Body;
  param(name: string): string;
  readonly token: Token;
  readonly by: Account;
  readonly repo: Repo;
}

/** By method and path. A parameter ending in `+` takes slashes too. Each handler declares the body that it reads. */
export type Routes = Record<string, (request: RestRequest<never>) => SimulatedResponse>;

export const NO_CONTENT: SimulatedResponse = { status: 204 };

export function required<T>(value: T | undefined, name: string): T {
  if (value === undefined) throw new Refusal('UNPROCESSABLE', `Invalid request. "${name}" wasn't supplied.`);
  return value;
}

/** Makes and records a change that takes write access. */
export function write<T>(request: RestRequest, kind: string, target: Repo | Issue | Pull, change: () => T): T {
  authorize(request.token, 'write', request.repo);
  return recordWrite(request.token, kind, target, request.body, change);
}

/** One page of a list, bare or under `key` beside its total. */
export function page<T>(
  { incoming: { url } }: RestRequest,
  items: T[],
  shape: (item: T) => unknown,
  key?: string,
  extra: object = {},
): SimulatedResponse {
  const size = Math.min(100, Number(url.searchParams.get('per_page') ?? 30));
  const number = Number(url.searchParams.get('page') ?? 1);
  const shown = items.slice((number - 1) * size, number * size).map(shape);
  const next = new URL(url);
  next.searchParams.set('page', String(number + 1));
  const headers: Record<string, string> = number * size < items.length ? { link: `<${next.href}>; rel="next"` } : {};
  return json(200, key ? { ...extra, total_count: items.length, [key]: shown } : shown, headers);
}
