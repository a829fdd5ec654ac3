import type { Endpoints } from '../../core/api/endpoints.ts';
import { type RequestFacts, classifyStatus, classifyStorage } from './classify.ts';
import type { Http, HttpResponse } from './http.ts';

const MAX_REDIRECTS = 5;

export interface Outgoing {
  method: string;
  url: string;
  /** JSON. */
  body?: string | undefined;
  signal?: AbortSignal | undefined;
}

/** One request with its redirects: a renamed repository's, and a log's. Throws unless the last answer is 2xx. */
export async function exchange(
  http: Http,
  endpoints: Endpoints,
  outgoing: Outgoing,
  circumstances: RequestFacts,
): Promise<HttpResponse> {
  const { token, isWrite } = circumstances;
  let url = new URL(outgoing.url);
  let isApi = true;
  for (let redirects = 0; ; redirects++) {
    const headers = {
      'user-agent': 'durable-pr-shepherd',
      ...(isApi && { accept: 'application/vnd.github+json' }),
      ...(isApi && token && { authorization: `Bearer ${token}` }),
      ...(outgoing.body !== undefined && { 'content-type': 'application/json; charset=utf-8' }),
    };
    const response = await http({ ...outgoing, url, headers, isWrite });
    if (response.status >= 200 && response.status < 300) return response;
    // The status is worth more than a body that broke off.
    const body = parseJson(await response.text().catch(() => ''));
    const next = redirects < MAX_REDIRECTS ? redirectOf(response, url, outgoing.method) : null;
    const staysOnApi: boolean = isApi && next !== null && next.href.startsWith(`${endpoints.restUrl}/`);
    if (!next || (!staysOnApi && outgoing.method !== 'GET')) {
      throw isApi ? classifyStatus(response, body, circumstances) : classifyStorage(response);
    }
    url = next;
    isApi = staysOnApi;
  }
}

function redirectOf({ status, headers: { location } }: HttpResponse, from: URL, method: string): URL | null {
  const isFollowed = status === 307 || status === 308 || (method === 'GET' && [301, 302, 303].includes(status));
  if (!isFollowed || !location || !URL.canParse(location, from.href)) return null;
  const url = new URL(location, from);
  return url.protocol === 'https:' || url.protocol === from.protocol ? url : null;
}

/** Undefined when it is not JSON. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
