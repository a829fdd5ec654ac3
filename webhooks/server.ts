import { once } from 'node:events';
import { createServer, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Logger } from 'pino';
import { SECOND } from '../core/basics/duration.ts';
import { codeOf, messageOf } from '../core/basics/errors.ts';

export interface RouteResponse {
  status: number;
  body: string;
  headers?: Record<string, string>;
}

export type Route = (request: IncomingMessage) => Promise<RouteResponse>;

export type Routes = Record<string, { method: 'GET' | 'POST'; answer: Route }>;

export interface ListenAddress {
  host: string;
  port: number;
}

export interface HttpServer {
  url: string;
  /** Answers the requests that are under way first. */
  close(): Promise<void>;
}

/** GitHub has given up on a delivery by then. */
const REQUEST_TIMEOUT_MS = 10 * SECOND;
/** Longer than a load balancer's, which would otherwise send a delivery down a connection that we are closing. */
const KEEP_ALIVE_MS = 75 * SECOND;

export async function listen(address: ListenAddress, routes: Routes, log: Logger): Promise<HttpServer> {
  const timeouts = { requestTimeout: REQUEST_TIMEOUT_MS, keepAliveTimeout: KEEP_ALIVE_MS };
  const server = createServer({ ...timeouts, connectionsCheckingInterval: SECOND }, (request, response) => {
    void route(routes, request)
      .catch((error: unknown): RouteResponse => {
        log.warn({ reason: messageOf(error) }, 'A request failed');
        return { status: 500, body: 'The request failed.' };
      })
      .then(({ status, body, headers }) => {
        const closing = !server.listening && { connection: 'close' };
        response.writeHead(status, { 'content-type': 'text/plain; charset=utf-8', ...headers, ...closing });
        response.end(body.endsWith('\n') ? body : `${body}\n`);
      });
  });
  await once(server.listen(address), 'listening').catch((error: unknown) => {
    throw new Error(explain(error, address), { cause: error });
  });

  const { address: host, port } = server.address() as AddressInfo;
  return {
    url: `http://${host.includes(':') ? `[${host}]` : host}:${port}`,
    async close() {
      const impatience = setTimeout(() => server.closeAllConnections(), REQUEST_TIMEOUT_MS);
      await once(server.close(), 'close');
      clearTimeout(impatience);
    },
  };
}

async function route(routes: Routes, request: IncomingMessage): Promise<RouteResponse> {
  const path = (request.url ?? '').replace(/\/?(\?.*)?$/s, '');
  const found = Object.hasOwn(routes, path) ? routes[path] : undefined;
  if (!found) return { status: 404, body: `Not found. The routes are ${Object.keys(routes).join(', ')}.` };
  if ((request.method === 'HEAD' ? 'GET' : request.method) === found.method) return found.answer(request);
  return { status: 405, body: `Use ${found.method}.`, headers: { allow: found.method } };
}

function explain(error: unknown, { host, port }: ListenAddress): string {
  switch (codeOf(error)) {
    case 'EADDRINUSE':
      return `Port ${port} on ${host} is already in use. Stop what listens there, or choose another with --port.`;
    case 'EACCES':
      return `This user may not listen on port ${port}. Choose one above 1023 with --port.`;
    default:
      return `Cannot listen on ${host} (${messageOf(error)}). Give --host an address of this machine.`;
  }
}
