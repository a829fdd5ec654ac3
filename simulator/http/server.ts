import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { gunzipSync } from 'node:zlib';
import { preciseNow, type RequestRecord } from '../model/records.ts';
import { Refusal } from '../model/refusal.ts';
import type { World } from '../model/types.ts';
import { after } from '../model/world.ts';
import { cutOff } from './cut-off.ts';
import { type Call, failure, type Incoming, isValid, type SimulatedResponse, type Serving } from './call.ts';
import { applyRules, faultReply, fieldFault, type Rule } from './faults.ts';
import { type Meter, quotaHeaders } from './limits.ts';

export interface Site {
  world: World;
  rules: Set<Rule>;
  meter: Meter;
  route(incoming: Incoming): Call;
}

export async function listen(site: Site): Promise<{ url: string; close(): Promise<void> }> {
  // Idle connections stay open, so that a client never races the server's closing of one.
  const server = createServer({ keepAliveTimeout: 0, noDelay: true }, (request, response) => {
    void respond(site, request, response).catch(() => response.destroy());
  });
  await once(server.listen({ port: 0, host: '127.0.0.1', backlog: 4096 }), 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    async close() {
      server.close().closeAllConnections();
      await once(server, 'close');
    },
  };
}

async function respond(site: Site, request: IncomingMessage, response: ServerResponse): Promise<void> {
  const incoming = await receive(site.world, request);
  const reply = await answer(site, incoming).catch((error: unknown) => errorReply(site.world, error));
  if (!reply) return cutOff(request.socket);
  response.statusCode = reply.status;
  response.setHeader('server', 'github-simulator');
  response.setHeaders(new Map(Object.entries(reply.headers ?? {})));
  if (reply.body instanceof Readable) await pipeline(reply.body, response);
  else response.end(reply.body);
}

async function receive(world: World, request: IncomingMessage): Promise<Incoming> {
  const { headers, method = 'GET', url = '/' } = request;
  const raw = await buffer(request);
  const body = headers['content-encoding'] === 'gzip' ? gunzipSync(raw) : raw;
  const [scheme, value] = headers.authorization?.split(' ') ?? [];
  const credential =
    scheme?.toLowerCase() === 'basic'
      ? Buffer.from(value ?? '', 'base64')
          .toString()
          .split(':')[1]
      : value;
  const json = (): unknown => {
    try {
      return JSON.parse(body.toString() || '{}') ?? {};
    } catch {
      throw new Refusal('UNPROCESSABLE', 'Problems parsing JSON', 400);
    }
  };
  return {
    method,
    url: new URL(url, world.url),
    headers,
    body,
    credential,
    token: world.tokens.get(credential ?? ''),
    json,
  };
}

async function answer(site: Site, incoming: Incoming): Promise<SimulatedResponse | null> {
  const { world, rules, meter } = site;
  const at = preciseNow();
  const call = site.route(incoming);
  const record = describe(call, incoming, at);
  world.requests.push(record);

  const leave = meter.enter(record.login);
  try {
    const { latencyMs } = world.settings;
    await new Promise<void>((resolve) =>
      after(world, typeof latencyMs === 'function' ? latencyMs(record) : latencyMs, resolve),
    );
    const strike = await applyRules(rules, record);
    if (strike) record.fault = typeof strike.fault === 'string' ? strike.fault : String(strike.fault.status);
    const fault = strike && fieldFault(strike, call.kind);
    let reply: SimulatedResponse | null;
    if (!strike || fault) {
      reply = serveMetered(site, call, incoming, record, fault);
    } else {
      const lost = strike.afterEffect ? serveMetered(site, call, incoming, record).body : undefined;
      if (lost instanceof Readable) lost.resume();
      reply = await faultReply(strike, call.kind);
    }
    record.status = reply?.status ?? null;
    return reply;
  } finally {
    leave();
  }
}

function describe(call: Call, { token }: Incoming, at: number): RequestRecord {
  const { kind, operation, fields = [], variables = {}, repos = [], points = 0, isWrite = false } = call;
  const names = [...new Set(repos.map((repo) => repo.nameWithOwner))];
  const login = token?.account.login ?? null;
  return { kind, operation, fields, variables, repos: names, login, points, isWrite, at, status: null, fault: null };
}

function serveMetered(
  { world, meter }: Site,
  call: Call,
  { token }: Incoming,
  record: RequestRecord,
  fault?: Serving['fault'],
): SimulatedResponse {
  const serve = (serving: Serving): SimulatedResponse => {
    try {
      return call.serve(serving);
    } catch (error) {
      return errorReply(world, error);
    }
  };
  if (call.kind === 'git' || call.kind === 'log' || !isValid(token)) return serve({});
  const resource = call.kind === 'graphql' ? 'graphql' : 'core';
  const refusal = meter.charge(record, resource);
  const quota = meter.quota(record.login, resource);
  const reply = refusal ?? serve({ quota, fault });
  const scopes = token.scopes && { 'x-oauth-scopes': token.scopes.join(', ') };
  return { ...reply, headers: { ...quotaHeaders(quota), ...scopes, ...reply.headers } };
}

function errorReply(world: World, error: unknown): SimulatedResponse {
  const refusal = error instanceof Refusal ? error : undefined;
  const message = refusal?.message ?? `The simulator failed: ${(error as Error).stack}`;
  if (!refusal || refusal.type === 'NOT_SIMULATED') world.problems.push(message);
  return failure(refusal?.status ?? 500, message);
}
