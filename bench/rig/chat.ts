import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';

export interface Chat {
  url: string;
  posts: string[];
  close(): void;
}

/** Stands at `notify.url`. `refuses` answers a post with 503. */
export async function listenAsChat(refuses = (_text: string): boolean => false): Promise<Chat> {
  const posts: string[] = [];
  const server = createServer((request, response) => {
    json(request).then(
      (body) => {
        const { text } = body as { text: string };
        const isRefused = refuses(text);
        if (!isRefused) posts.push(text);
        response.writeHead(isRefused ? 503 : 200).end();
      },
      // Its sender was killed halfway.
      () => response.destroy(),
    );
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return { url, posts, close: () => server.close().closeAllConnections() };
}
