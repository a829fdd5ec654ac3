// Serves the page on loopback. Any site in the user's browser, and any user of this machine, can send a request there.
import { randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import { messageOf } from '../../core/basics/errors.ts';

const MAX_BODY_BYTES = 64 * 1024;

const FILES = new Map([
  ['', { name: 'index.html', type: 'text/html' }],
  ['main.js', { name: 'main.js', type: 'text/javascript' }],
  ['style.css', { name: 'style.css', type: 'text/css' }],
  ['icon.svg', { name: 'icon.svg', type: 'image/svg+xml' }],
]);

const HEADERS = {
  'content-security-policy':
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; base-uri 'none'; " +
    "form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'; trusted-types 'none'",
  'cross-origin-opener-policy': 'same-origin',
  'cross-origin-resource-policy': 'same-origin',
  // The address holds the secret. With `no-referrer`, a browser may send our own requests with the origin `null`.
  'referrer-policy': 'same-origin',
  'x-content-type-options': 'nosniff',
  'cache-control': 'no-store',
};

/** By method and name, as in `GET listing`. What each returns is sent as JSON. */
export type InboxRoutes = Record<string, (query: URLSearchParams, body: unknown) => Promise<unknown>>;

export class HttpError extends Error {
  readonly status: number;

  constructor(status: number, message: string) {
    super(message);
    this.status = status;
  }
}

export interface InboxServer {
  url: string;
  /** Leads to `url` once. It is for a browser's command line, which other users of the machine can read. */
  oneTimeUrl: string;
  answerWith(routes: InboxRoutes, until?: AbortSignal): void;
  close(): void;
}

interface Reply {
  status: number;
  type: string;
  body: string | Buffer;
  headers?: Record<string, string>;
}

export async function serveInbox(port: number): Promise<InboxServer> {
  // In the path and not in a cookie, which a browser would also send to every other port of this host.
  const secret = randomBytes(24).toString('base64url');
  const ticket = randomBytes(24).toString('base64url');
  let isTicketSpent = false;
  let source: { routes: InboxRoutes; until: AbortSignal | undefined } | undefined;

  async function replyTo(request: IncomingMessage): Promise<Reply> {
    refuseForeign(request);
    const { pathname, searchParams } = new URL(request.url ?? '/', 'http://127.0.0.1');
    const [, key = '', ...rest] = pathname.split('/');
    const toPage = { status: 303, type: 'text/plain', body: '', headers: { location: `/${secret}/` } };
    if (!isTicketSpent && isSame(key, ticket)) {
      isTicketSpent = true;
      return toPage;
    }
    if (!isSame(key, secret))
      throw new HttpError(403, 'Open the link that "pr-shepherd inbox" printed. Each run has a new one.');
    if (rest.length === 0) return toPage;

    const path = rest.join('/');
    const file = request.method === 'GET' && FILES.get(path);
    if (file)
      return { status: 200, type: file.type, body: await readFile(new URL(`inbox/${file.name}`, import.meta.url)) };
    if (!source || source.until?.aborted) throw new HttpError(503, 'Temporal is starting.');
    const route = path.startsWith('api/') && source.routes[`${request.method} ${path.slice('api/'.length)}`];
    if (!route) throw new HttpError(404, 'There is no such page.');
    const result = await route(searchParams, request.method === 'POST' ? await bodyOf(request) : null);
    return { status: 200, type: 'application/json', body: JSON.stringify(result) };
  }

  const server = createServer((request, response) => {
    void replyTo(request)
      .catch((error: unknown): Reply => ({
        status: error instanceof HttpError ? error.status : 502,
        type: 'text/plain',
        body: messageOf(error),
      }))
      .then(({ status, type, body, headers }) =>
        response.writeHead(status, { ...HEADERS, ...headers, 'content-type': `${type}; charset=utf-8` }).end(body),
      );
  });
  await once(server.listen(port, '127.0.0.1'), 'listening').catch((error: unknown) => {
    throw new Error(`Cannot listen on port ${port}: ${messageOf(error)}. Give another --port, or none.`, {
      cause: error,
    });
  });
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return {
    url: `${origin}/${secret}/`,
    oneTimeUrl: `${origin}/${ticket}`,
    answerWith: (routes, until) => void (source = { routes, until }),
    close: () => server.close().closeAllConnections(),
  };
}

function isSame(given: string, wanted: string): boolean {
  const bytes = Buffer.from(given);
  return bytes.length === wanted.length && timingSafeEqual(bytes, Buffer.from(wanted));
}

function refuseForeign({ method, headers, socket }: IncomingMessage): void {
  const { host, origin, 'sec-fetch-site': site = 'none', 'sec-fetch-dest': destination } = headers;
  // A foreign name that resolves to this machine would be the same origin as itself.
  if (host !== `127.0.0.1:${socket.localPort}` && host !== `localhost:${socket.localPort}`)
    throw new HttpError(403, 'This host name is refused. Open the link as it was printed.');
  const isFollowedLink = method === 'GET' && destination === 'document';
  const isOwn = origin ? origin === `http://${host}` : site === 'same-origin' || site === 'none' || isFollowedLink;
  if (!isOwn) throw new HttpError(403, 'Only the page itself may ask this.');
}

async function bodyOf(request: IncomingMessage): Promise<unknown> {
  const { 'content-type': type, 'content-length': length } = request.headers;
  if (type?.split(';')[0] !== 'application/json') throw new HttpError(415, 'The body must be application/json.');
  if (!(Number(length) <= MAX_BODY_BYTES))
    throw new HttpError(413, `The body must state its length, of at most ${MAX_BODY_BYTES} bytes.`);
  return json(request).catch(() => Promise.reject(new HttpError(400, 'The body is not JSON.')));
}
