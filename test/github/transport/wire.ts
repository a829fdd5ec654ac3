// A bare HTTP server, for what happens on the wire that the simulator has no reason to do.
import { createServer, type IncomingHttpHeaders, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { afterEach } from '@jest/globals';
import * as z from 'zod/mini';
import type { GitHubError } from '../../../core/api/github-error.ts';
import { createGitHub, type RepoClient, type RequestReport } from '../../../github/client.ts';

export const TOKEN = 'wire-test-token';
const REPO = { owner: 'acme', name: 'shop' };

interface Seen {
  method: string;
  url: string;
  headers: IncomingHttpHeaders;
  body: string;
  port: number | undefined;
}
export type Handler = (response: ServerResponse, request: Seen) => unknown;

const stops: (() => void)[] = [];
afterEach(() => stops.splice(0).forEach((stop) => stop()));

/** Each request gets the next handler, and the last one repeats. */
export async function serve(...handlers: Handler[]) {
  const requests: Seen[] = [];
  const server = createServer((incoming, response) => {
    const { method = '', url = '', headers, socket } = incoming;
    void text(incoming).then((body) => {
      const request = { method, url, headers, body, port: socket.remotePort };
      (handlers[requests.push(request) - 1] ?? handlers.at(-1)!)(response, request);
    });
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  const stop = () => server.close().closeAllConnections();
  stops.push(stop);
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, requests, server, stop };
}

export function connect(url: string, { env, ...options }: Partial<Parameters<typeof createGitHub>[0]> = {}) {
  const reports: RequestReport[] = [];
  const github = createGitHub({
    env: { GITHUB_API_URL: url, GH_TOKEN: TOKEN, ...env },
    writeSpacingMs: 0,
    retries: 0,
    onRequest: (report) => reports.push(report),
    ...options,
  });
  return { github, client: github.for(REPO), reports };
}

export async function wire(...handlers: Handler[]) {
  const server = await serve(...handlers);
  return { ...server, ...connect(server.url) };
}

export const answer =
  (status: number, body: unknown = {}, headers = {}): Handler =>
  (response) =>
    response.writeHead(status, headers).end(typeof body === 'string' ? body : JSON.stringify(body));
export const healthy = answer(200, { data: { viewer: { login: 'shepherd' } } });
export const reset: Handler = (response) => response.destroy();
export const hang: Handler = () => {};

const viewerShape = z.object({ viewer: z.object({ login: z.string() }) });
export const readViewer = (client: RepoClient, options?: Parameters<RepoClient['query']>[3]) =>
  client.query('query Viewer { viewer { login } }', {}, viewerShape, options);
export const comment = (body = 'Done.', subjectId = 'PR_1') => ({
  name: 'addComment',
  inputType: 'AddCommentInput',
  input: { subjectId, body },
});

export function failureOf(call: Promise<unknown>): Promise<GitHubError> {
  return call.then(
    (value) => Promise.reject(new Error(`Expected a failure, but got ${JSON.stringify(value)}`)),
    (error) => error,
  );
}
