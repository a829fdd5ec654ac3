// The one way out of a closed network: tunnels, asked for over a Unix socket and opened as a rule allows.
import { lookup } from 'node:dns/promises';
import { once, setMaxListeners } from 'node:events';
import { open } from 'node:fs/promises';
import http from 'node:http';
import https from 'node:https';
import { connect, type Socket } from 'node:net';
import { join } from 'node:path';
import type { Duplex } from 'node:stream';
import { proxyChooser } from '../../../github/transport/proxy.ts';
import type { Env } from '../environment.ts';
import { describeDestination, type Destination, type NetworkRule, parseDestination } from './rule.ts';

const SOCKET_NAME = 'proxy.sock';
const MAX_CONNECTIONS = 512;
const MAX_REFUSED_HOSTS = 20;

export interface NetworkProxy {
  socket: string;
  refusedHosts(): string[];
  close(): Promise<void>;
}

/** `env` may name the machine's own proxy, through which allowed connections then go. */
export async function startProxy(rule: NetworkRule, folder: string, env: Env): Promise<NetworkProxy> {
  const refused = new Set<string>();
  const sockets = new Set<Duplex>();
  const closing = new AbortController();
  setMaxListeners(0, closing.signal);

  function track(socket: Duplex): void {
    sockets.add(socket);
    socket.on('error', () => {}).on('close', () => sockets.delete(socket));
  }

  async function tunnel(authority: string, client: Duplex, head: Buffer): Promise<void> {
    const destination = parseDestination(authority);
    if (!destination?.port) return void client.end(reply('400 Bad Request'));
    const server = rule.allowsHost(destination) && (await reach(destination, rule, env, closing.signal));
    if (!server) {
      const name = describeDestination(destination);
      if (refused.size < MAX_REFUSED_HOSTS) refused.add(name);
      return void client.end(reply('403 Forbidden', `pr-shepherd refused ${name}: it is not in agent.allowHosts.\n`));
    }
    track(server);
    if (client.destroyed) return void server.destroy();
    client.write('HTTP/1.1 200 Connection Established\r\n\r\n');
    server.write(head);
    server.on('error', () => client.destroy()).pipe(client);
    client.on('close', () => server.destroy()).pipe(server);
  }

  const listener = http.createServer((_, response) => response.writeHead(405).end());
  listener.maxConnections = MAX_CONNECTIONS;
  listener.on('connection', track).on('connect', ({ url = '' }, client, head) => {
    tunnel(url, client, head).catch(() => client.end(reply('502 Bad Gateway', `${url} could not be reached.\n`)));
  });
  // A socket's path may have about 100 bytes, which the state folder's alone can exceed.
  const handle = await open(folder, 'r');
  await once(listener.listen(`/proc/self/fd/${handle.fd}/${SOCKET_NAME}`), 'listening');

  return {
    socket: join(folder, SOCKET_NAME),
    refusedHosts: () => [...refused],
    async close() {
      closing.abort();
      for (const socket of sockets) socket.destroy();
      await once(listener.close(), 'close');
      await handle.close();
    },
  };
}

function reply(status: string, body = ''): string {
  return `HTTP/1.1 ${status}\r\nConnection: close\r\nContent-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`;
}

/** Null when the rule allows none of the host's addresses. */
async function reach(to: Destination, rule: NetworkRule, env: Env, signal: AbortSignal): Promise<Socket | null> {
  const { host, port } = to;
  const isLoopback = /^(localhost|127\.[\d.]+|\[::1\])$/.test(host);
  const outer = isLoopback ? null : proxyChooser(env)(new URL(`${port === 80 ? 'http' : 'https'}://${host}:${port}`));
  const found = await lookup(host.replace(/^\[|\]$/g, ''), { all: true }).catch((error: unknown) => {
    // Behind a proxy, often only the proxy can look up outside names.
    if (outer) return [];
    throw error;
  });
  const addresses = found.filter(({ address }) => rule.allowsAddress(to, address));
  if (found.length > 0 && addresses.length === 0) return null;
  if (outer) return through(outer, `${host}:${port}`, signal);

  // The addresses that were judged are the ones that are tried: a second look-up could give others.
  const socket = connect({
    host: 'judged.invalid',
    port,
    signal,
    allowHalfOpen: true,
    autoSelectFamily: true,
    lookup: (_name, _options, done) => done(null, addresses),
  });
  await once(socket, 'connect');
  return socket;
}

async function through(outer: URL, authority: string, signal: AbortSignal): Promise<Socket> {
  const login = Buffer.from(decodeURIComponent(`${outer.username}:${outer.password}`)).toString('base64');
  const headers = { host: authority, ...(outer.username && { 'proxy-authorization': `Basic ${login}` }) };
  const request = (outer.protocol === 'https:' ? https : http)
    .request(outer.origin, { method: 'CONNECT', path: authority, headers, signal, agent: false })
    .end();
  const [{ statusCode }, socket, head] = (await once(request, 'connect')) as [http.IncomingMessage, Socket, Buffer];
  if (statusCode !== 200) {
    socket.destroy();
    throw new Error(`The machine's proxy answered ${statusCode}.`);
  }
  socket.unshift(head);
  return socket;
}
