// HTTP on Node's own modules. The built-in `fetch` takes longer to load than a short command takes to run.
import http, { type ClientRequest, type IncomingHttpHeaders, type IncomingMessage } from 'node:http';
import { pipeline, type Readable } from 'node:stream';
import { formatDuration } from '../../core/basics/duration.ts';
import type { Environment } from '../../core/api/endpoints.ts';
import { codeOf, messageOf } from '../../core/basics/errors.ts';
import { proxyChooser } from './proxy.ts';

export const MAX_RESPONSE_BYTES = 64 * 1024 * 1024;
const KEEP_ALIVE = { keepAlive: true, timeout: 30_000 };

interface HttpRequest {
  method: string;
  url: URL;
  headers: Record<string, string>;
  body?: string | undefined;
  /** Whether sending it twice would do harm. */
  isWrite: boolean;
  signal?: AbortSignal | undefined;
}

export interface HttpResponse {
  status: number;
  headers: IncomingHttpHeaders;
  /** Unzipped. Only silence ends it early, so it may be of any size. */
  body: AsyncIterable<Uint8Array>;
  /** The whole body, within a size and a time limit. */
  text(): Promise<string>;
}

export type Http = (request: HttpRequest) => Promise<HttpResponse>;

/** No whole answer came. */
export class WireError extends Error {
  /** `unsent`: no connection was made. `lost`: the server may have seen the request. */
  readonly fault: 'unsent' | 'lost' | 'too-large';

  constructor(fault: WireError['fault'], cause: unknown) {
    super(messageOf(cause) || String(codeOf(cause)), { cause });
    this.fault = fault;
  }
}

/** `timeoutMs` is the longest silence that is waited out, from the name look-up to the last byte. */
export function createHttp(env: Environment, timeoutMs: number): Http {
  const proxyFor = proxyChooser(env);
  // Node unrefs the sockets that rest in a pool, so they keep no process alive.
  const pools = new Map<string, http.Agent>();

  async function start(request: HttpRequest, pooled: boolean, signal: AbortSignal): Promise<ClientRequest> {
    const { url, method } = request;
    const headers = { ...request.headers, 'accept-encoding': 'gzip' };
    const protocol = url.protocol === 'https:' ? await import('node:https') : http;
    const proxy = proxyFor(url);
    if (proxy) {
      const { HttpsProxyAgent } = await import('https-proxy-agent');
      // An agent of its own, so that the signal also ends a tunnel that never opens.
      return protocol.request(url, { method, headers, signal, agent: new HttpsProxyAgent(proxy, { signal }) });
    }
    if (!pools.has(url.protocol)) pools.set(url.protocol, new protocol.Agent(KEEP_ALIVE));
    return protocol.request(url, { method, headers, signal, agent: pooled && pools.get(url.protocol) });
  }

  async function send(request: HttpRequest, pooled: boolean): Promise<HttpResponse> {
    request.signal?.throwIfAborted();
    const watchdog = createWatchdog(timeoutMs, request.signal);
    let outgoing: ClientRequest | undefined;
    let connected = false;
    try {
      outgoing = await start(request, pooled, watchdog.signal);
      whenConnected(outgoing, () => (connected = true));
      const incoming = await answerTo(outgoing, request.body, watchdog.signal);
      const body = chunksOf(await unzipped(incoming), watchdog);
      return { status: incoming.statusCode ?? 0, headers: incoming.headers, body, text: () => textOf(body, timeoutMs) };
    } catch (error) {
      watchdog.end();
      // The server may close a resting socket just as we take it up, which says nothing about its health.
      if (outgoing?.reusedSocket && ['ECONNRESET', 'EPIPE'].includes(String(codeOf(error))))
        return send(request, false);
      throw new WireError(connected ? 'lost' : 'unsent', error);
    }
  }

  // A write gets a new connection: on a stale one its outcome would be unknown for no good reason.
  return (request) => send(request, !request.isWrite);
}

interface Watchdog {
  signal: AbortSignal;
  pause(): void;
  resume(): void;
  end(): void;
}

/** Aborts after `timeoutMs` without a pause, or when the caller's signal does. It starts running. */
function createWatchdog(timeoutMs: number, outer?: AbortSignal): Watchdog {
  const controller = new AbortController();
  const cancel = (): void => controller.abort(outer?.reason);
  const bark = (): void => controller.abort(new Error(`no answer for ${formatDuration(timeoutMs)}`));
  let timer = setTimeout(bark, timeoutMs);
  outer?.addEventListener('abort', cancel);
  return {
    signal: controller.signal,
    pause: () => clearTimeout(timer),
    resume: () => void (timer = setTimeout(bark, timeoutMs)),
    end() {
      clearTimeout(timer);
      outer?.removeEventListener('abort', cancel);
    },
  };
}

function whenConnected(outgoing: ClientRequest, then: () => void): void {
  outgoing.once('socket', (socket) => {
    if (socket.connecting) socket.once(outgoing.protocol === 'https:' ? 'secureConnect' : 'connect', then);
    else then();
  });
}

function answerTo(outgoing: ClientRequest, body: string | undefined, signal: AbortSignal): Promise<IncomingMessage> {
  return new Promise((resolve, reject) => {
    outgoing.on('error', (error) => reject(signal.aborted ? signal.reason : error));
    outgoing.once('response', resolve).end(body);
  });
}

async function unzipped(incoming: IncomingMessage): Promise<Readable> {
  if (incoming.headers['content-encoding'] !== 'gzip') return incoming;
  const { createGunzip } = await import('node:zlib');
  // A failure reaches the reader through the last stream.
  return pipeline(incoming, createGunzip(), () => {});
}

async function* chunksOf(stream: AsyncIterable<Uint8Array>, watchdog: Watchdog): AsyncGenerator<Uint8Array> {
  try {
    for await (const chunk of stream) {
      // A slow reader is not a silent server.
      watchdog.pause();
      yield chunk;
      watchdog.resume();
    }
    watchdog.signal.throwIfAborted();
  } catch (error) {
    throw new WireError('lost', watchdog.signal.aborted ? watchdog.signal.reason : error);
  } finally {
    watchdog.end();
  }
}

async function textOf(body: AsyncIterable<Uint8Array>, timeoutMs: number): Promise<string> {
  const deadline = Date.now() + 4 * timeoutMs;
  const chunks: Uint8Array[] = [];
  let bytes = 0;
  for await (const chunk of body) {
    bytes += chunk.length;
    if (bytes > MAX_RESPONSE_BYTES) throw new WireError('too-large', 'the answer is too large');
    if (Date.now() > deadline) throw new WireError('lost', 'the answer arrives too slowly');
    chunks.push(chunk);
  }
  return Buffer.concat(chunks).toString();
}
