// One call is one timed request. The product's client is not used, because it paces, retries and reconnects unseen.
import http, { type IncomingHttpHeaders } from 'node:http';
import https from 'node:https';
import { text } from 'node:stream/consumers';
import { HttpsProxyAgent } from 'https-proxy-agent';
import { MINUTE, SECOND } from '../../../core/basics/duration.ts';
import { type Environment, githubEndpoints } from '../../../core/api/endpoints.ts';
import { codeOf } from '../../../core/basics/errors.ts';
import { createGitHub, type Repo, repoPath } from '../../../github/client.ts';
import {
  type RequestFacts,
  classifyStatus,
  classifyUnreadable,
  classifyWire,
} from '../../../github/transport/classify.ts';
import { parseJson } from '../../../github/transport/exchange.ts';
import { WireError } from '../../../github/transport/http.ts';
import { proxyChooser } from '../../../github/transport/proxy.ts';
import type { Method } from '../../../github/transport/rest.ts';

const REQUEST_TIMEOUT_MS = 30 * SECOND;
const MEND = 'Set GH_TOKEN to a valid token.';

/** A path without a leading slash is inside the repository. */
export type Send = <Answer = unknown>(method: Method, path: string, body?: object) => Promise<Answer>;

export interface Timing {
  isWrite: boolean;
  ms: number;
  /** Empty when no answer came. */
  headers: IncomingHttpHeaders;
}

/** Gives a way to send whose every request, answered or not, is reported to `observe`. */
export type Api = (observe?: (timing: Timing) => void) => Send;

interface ApiResponse {
  status: number;
  headers: IncomingHttpHeaders;
  body: string;
}

export function createApi(env: Environment, repo: Repo): Api {
  const { host, restUrl } = githubEndpoints(env);
  const credentials = createGitHub({ env, writeSpacingMs: 0 }).for(repo);
  const protocol = restUrl.startsWith('https:') ? https : http;
  const proxy = proxyChooser(env)(new URL(restUrl));
  const pooled = { keepAlive: true, timeout: REQUEST_TIMEOUT_MS };
  const agent = proxy ? new HttpsProxyAgent(proxy, pooled) : new protocol.Agent(pooled);

  function exchange(method: Method, path: string, token: string, body?: object): Promise<ApiResponse> {
    const url = restUrl + (path.startsWith('/') ? path : `${repoPath(repo)}${path && '/'}${path}`);
    const headers = {
      authorization: `Bearer ${token}`,
      accept: 'application/vnd.github+json',
      'content-type': 'application/json',
      'user-agent': 'durable-pr-shepherd-tax',
    };
    return new Promise((resolve, reject) => {
      const options = { method, headers, agent, signal: AbortSignal.timeout(REQUEST_TIMEOUT_MS) };
      const request = protocol.request(url, options, (answer) => {
        const head = { status: answer.statusCode ?? 0, headers: answer.headers };
        resolve(text(answer).then((whole) => ({ ...head, body: whole })));
      });
      request.on('error', reject).end(body && JSON.stringify(body));
    });
  }

  return (observe) =>
    async <Answer>(method: Method, path: string, body?: object) => {
      const token = await credentials.token();
      const isWrite = method !== 'GET';
      const request: RequestFacts = { kind: 'rest', isWrite, host, token, mend: MEND, defaultWaitMs: MINUTE };
      const started = performance.now();
      const reply = await exchange(method, path, token, body).catch((error: unknown) => {
        observe?.({ isWrite, ms: performance.now() - started, headers: {} });
        const isUnsent = ['ECONNREFUSED', 'ENOTFOUND', 'EAI_AGAIN'].includes(String(codeOf(error)));
        throw classifyWire(new WireError(isUnsent ? 'unsent' : 'lost', error), request);
      });
      observe?.({ isWrite, ms: performance.now() - started, headers: reply.headers });
      const json = parseJson(reply.body);
      if (reply.status >= 300) throw classifyStatus(reply, json, request);
      if (json === undefined && reply.status !== 204) throw classifyUnreadable(reply, request);
      return json as Answer;
    };
}
