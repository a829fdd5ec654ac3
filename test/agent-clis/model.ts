// A model on loopback that plays a script. Its place in the script is the number of tool outputs in the request.
import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import { afterAll } from '@jest/globals';
import { DIALECTS, type Move } from './dialects.ts';

interface ModelRequest {
  headers: IncomingHttpHeaders;
  /** Every string in the request, which is all that the model could read. */
  text: string;
  toolOutputs: string[];
  /** A result that gives every item this verdict. */
  all: (verdict: string) => Move;
}

interface Rejection {
  status: number;
  error: object;
  headers?: Record<string, string>;
}

export type ModelScript = (request: ModelRequest) => Move[] | Rejection;

const closers: (() => void)[] = [];
afterAll(() => closers.forEach((close) => close()));

function textIn(value: unknown): string {
  if (typeof value === 'string') return value;
  return Object.values(value ?? {})
    .map(textIn)
    .join('\n');
}

export async function startModel(script: ModelScript) {
  const requests: ModelRequest[] = [];
  const server = createServer((incoming, response) => {
    const dialect = DIALECTS.find(({ path }) => path.test(incoming.url!.replace(/\?.*/, '')));
    if (!dialect) return void response.writeHead(404).end();
    void json(incoming).then((body) => {
      const text = textIn(body);
      const ids = [...text.matchAll(/^\{"id":"([^"]+)"/gm)].map(([, id]) => id);
      const request: ModelRequest = {
        headers: incoming.headers,
        text,
        toolOutputs: dialect.toolOutputs(body).map(textIn),
        all: (verdict) => ({
          result: {
            summary: 'Mend it',
            title: null,
            description: null,
            items: ids.map((id) => ({ id, verdict, note: 'Why' })),
          },
        }),
      };
      requests.push(request);

      const played = script(request);
      if ('status' in played) {
        const headers = { 'content-type': 'application/json', ...played.headers };
        return void response
          .writeHead(played.status, headers)
          .end(JSON.stringify({ type: 'error', error: played.error }));
      }
      const move = played[request.toolOutputs.length] ?? played.at(-1);
      const cwd = /orking directory: (\S+)/.exec(text)?.[1] ?? '';
      response.writeHead(200, { 'content-type': 'text/event-stream' });
      for (const event of dialect.events(move, { body, id: `call_${requests.length}`, cwd })) {
        response.write(`${'type' in event ? `event: ${String(event.type)}\n` : ''}data: ${JSON.stringify(event)}\n\n`);
      }
      response.end();
    });
  });
  // Codex tries a WebSocket first, and takes this status as the sign to do without.
  server.on('upgrade', (_, socket) => socket.on('error', () => {}).end('HTTP/1.1 426 Upgrade Required\r\n\r\n'));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  closers.push(() => server.close().closeAllConnections());
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, requests };
}
