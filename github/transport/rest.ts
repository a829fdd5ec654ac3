import type * as z from 'zod/mini';
import { type RequestFacts, classifyUnreadable, classifyWire, expectShape } from './classify.ts';
import { parseJson } from './exchange.ts';
import { WireError } from './http.ts';
import type { CallOptions, Sender } from './sender.ts';

export type Method = 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';

export interface RestOptions extends CallOptions {
  body?: object | undefined;
  /** Treats it as a read, whatever its method: not paced, and retried. */
  isHarmless?: boolean;
}

export async function rest<T = void>(
  sender: Sender,
  method: Method,
  path: string,
  schema: z.ZodMiniType<T> | null,
  { body, isHarmless = method === 'GET', ...options }: RestOptions = {},
): Promise<T> {
  const call = { ...options, kind: 'rest', name: routeOf(method, path), weight: isHarmless ? 0 : 1 } as const;
  return sender.send(call, async (attempt) => {
    const response = await attempt.open({ method, url: urlOf(sender, path), body: body && JSON.stringify(body) });
    if (!schema) {
      // The status has said all that the caller wants to know.
      await response.text().catch(() => '');
      return undefined as T;
    }
    const json = parseJson(await response.text());
    if (json === undefined) throw classifyUnreadable(response, attempt.circumstances);
    return expectShape(schema, json, response, attempt.circumstances);
  });
}

export function download(sender: Sender, path: string, options: CallOptions = {}): Promise<AsyncIterable<Uint8Array>> {
  return sender.send({ ...options, kind: 'rest', name: routeOf('GET', path), weight: 0 }, async (attempt) => {
    const { body } = await attempt.open({ method: 'GET', url: urlOf(sender, path) });
    return withClassifiedFailure(body, attempt.circumstances, options);
  });
}

async function* withClassifiedFailure(
  body: AsyncIterable<Uint8Array>,
  circumstances: RequestFacts,
  { signal }: CallOptions,
): AsyncGenerator<Uint8Array> {
  try {
    yield* body;
  } catch (error) {
    signal?.throwIfAborted();
    throw error instanceof WireError ? classifyWire(error, circumstances) : error;
  }
}

/** `/repos/OWNER/NAME`, with each part escaped. */
export function repoPath({ owner, name }: { owner: string; name: string }): string {
  return `/repos/${encodeURIComponent(owner)}/${encodeURIComponent(name)}`;
}

function urlOf({ endpoints }: Sender, path: string): string {
  return `${endpoints.restUrl}/${path.replace(/^\//, '')}`;
}

function routeOf(method: Method, path: string): string {
  const route = path
    .replace(/^\/?/, '/')
    .replace(/\?.*/s, '')
    .replace(/^\/repos\/[^/]+\/[^/]+/, '/repos/{repo}')
    .replace(/\/(contents|compare|branches|refs?)\/.*/s, '/$1/{name}')
    .replace(/\/(collaborators|users|commits|labels)\/[^/]+/, '/$1/{name}')
    .replace(/\/\d+(?=\/|$)/g, '/{id}');
  return `${method} ${route}`;
}
