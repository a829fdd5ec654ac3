// The one place that sorts what went wrong with a request into a kind, and words it.
import type { IncomingHttpHeaders } from 'node:http';
import * as z from 'zod/mini';
import { HOUR, SECOND } from '../../core/basics/duration.ts';
import { codeOf } from '../../core/basics/errors.ts';
import { type GitHubErrorKind, GitHubError } from '../../core/api/github-error.ts';
import { oneLine } from '../../core/basics/text.ts';
import { MAX_RESPONSE_BYTES, type WireError } from './http.ts';

export type RequestKind = 'query' | 'mutation' | 'rest';

/** What the classifier must know about the request. */
export interface RequestFacts {
  kind: RequestKind;
  isWrite: boolean;
  host: string;
  /** Only so that it can be kept out of messages. */
  token: string;
  /** What to do when GitHub rejects the credential. */
  mend: string;
  /** For a rate limit that names no time. */
  defaultWaitMs: number;
}

export interface ResponseHead {
  status: number;
  headers: IncomingHttpHeaders;
}

export interface GraphqlProblem {
  message: string;
  type?: string | undefined;
  path?: (string | number)[] | undefined;
}

export class RateLimitError extends GitHubError {
  declare readonly retryAt: number;
  /** A secondary limit covers REST and GraphQL together. Each has a primary limit of its own. */
  readonly isSecondary: boolean;

  constructor(isSecondary: boolean, retryAt: number, status: number) {
    const limit = isSecondary ? 'secondary rate limit' : 'rate limit';
    super('rate-limit', `GitHub's ${limit} was reached. Try again after ${timeOf(retryAt)}.`, { retryAt, status });
    this.isSecondary = isSecondary;
  }
}

const SECONDARY_LIMIT = /secondary rate|abuse detection|submitted too quickly/i;
const PRIMARY_LIMIT = /rate limit (already )?exceeded/i;
const MOVED_ON = /(head|base) branch was modified|expected (branch to point|head (sha|oid))|head (sha|oid) .*match/i;
const TIMED_OUT = /\btime(d )?out\b|request in time/i;

const KIND_BY_STATUS: Record<number, GitHubErrorKind> = {
  401: 'auth',
  403: 'forbidden',
  404: 'not-found',
  408: 'transient',
  409: 'stale',
  410: 'not-found',
  451: 'forbidden',
};

const KIND_BY_TYPE: Record<string, GitHubErrorKind> = {
  FORBIDDEN: 'forbidden',
  INSUFFICIENT_SCOPES: 'forbidden',
  NOT_FOUND: 'not-found',
  STALE_DATA: 'stale',
  RESOURCE_LIMITS_EXCEEDED: 'too-heavy',
  MAX_NODE_LIMIT_EXCEEDED: 'too-heavy',
  TIMEOUT: 'too-heavy',
  INTERNAL: 'transient',
  SERVICE_UNAVAILABLE: 'transient',
};

const restProblem = z.object({
  message: z.optional(z.string()),
  errors: z.catch(z.array(z.union([z.string(), z.object({ message: z.optional(z.string()) })])), []),
});

/** An answer whose status is not 2xx. */
export function classifyStatus(reply: ResponseHead, body: unknown, request: RequestFacts): GitHubError {
  const { status, headers } = reply;
  const said = saidIn(body);
  if (status === 403 || status === 429) {
    const isSpent = headers['x-ratelimit-remaining'] === '0' || PRIMARY_LIMIT.test(said);
    if (SECONDARY_LIMIT.test(said)) return rateLimit(true, reply, request);
    if (isSpent || status === 429 || headers['retry-after']) return rateLimit(!isSpent, reply, request);
  }
  if (status === 407) return failure('auth', '', reply, { ...request, mend: 'Check the login in HTTPS_PROXY.' });
  if (status >= 500) return failure(status === 502 || status === 504 ? 'too-heavy' : 'transient', said, reply, request);
  // This says nothing about the pull request, and must not be taken for its absence.
  if (request.kind !== 'rest' && (status < 400 || status === 404)) {
    const advice = 'Check GITHUB_API_URL, GITHUB_GRAPHQL_URL and GH_HOST.';
    return new GitHubError('invalid', `${request.host} has no GraphQL API here (HTTP ${status}). ${advice}`, reply);
  }
  return failure(MOVED_ON.test(said) ? 'stale' : (KIND_BY_STATUS[status] ?? 'invalid'), said, reply, request);
}

/** One entry of a GraphQL answer's `errors`. `ran` is false when the answer has no `data` key, so nothing was run. */
export function classifyProblem(
  { type, message, path = [] }: GraphqlProblem,
  ran: boolean,
  reply: ResponseHead,
  request: RequestFacts,
): GitHubError {
  if (SECONDARY_LIMIT.test(message)) return rateLimit(true, reply, request);
  if (type === 'RATE_LIMITED' || type === 'RATE_LIMIT' || PRIMARY_LIMIT.test(message)) {
    return rateLimit(false, reply, request);
  }
  // An error inside a mutation's payload comes after the mutation has run.
  return failure(kindOfProblem(type, message, ran), message, reply, request, ran && path.length > 1);
}

function kindOfProblem(type: string | undefined, message: string, ran: boolean): GitHubErrorKind {
  if (MOVED_ON.test(message)) return 'stale';
  if (type !== undefined) return KIND_BY_TYPE[type] ?? 'invalid';
  // Neither GitHub's own faults nor a document's have a type, but a faulty document is never run.
  if (TIMED_OUT.test(message)) return 'too-heavy';
  return ran || /something went wrong/i.test(message) ? 'transient' : 'invalid';
}

export function classifyWire(error: WireError, request: RequestFacts): GitHubError {
  const mayHaveApplied = request.isWrite && error.fault !== 'unsent';
  if (error.fault === 'too-large') {
    const message = `GitHub's answer is larger than the limit of ${MAX_RESPONSE_BYTES / 2 ** 20} MB.`;
    return new GitHubError(request.kind === 'query' ? 'too-heavy' : 'invalid', message, { mayHaveApplied });
  }
  const what = error.fault === 'unsent' ? `Could not reach ${request.host}` : `Lost the connection to ${request.host}`;
  const advice = /CERT|SIGNATURE/.test(String(codeOf(error.cause)))
    ? 'If it uses a private certificate authority, name that in NODE_EXTRA_CA_CERTS.'
    : 'Check the network, and GITHUB_API_URL or HTTPS_PROXY if you set them.';
  return new GitHubError('transient', `${what}: ${quote(error.message, request)} ${advice}`, { mayHaveApplied });
}

/** A 2xx answer that is not the API's JSON: a proxy's page, or a body that was cut short. */
export function classifyUnreadable({ status }: ResponseHead, request: RequestFacts): GitHubError {
  const message = `The answer from ${request.host} is not the API's JSON. If this lasts, check GITHUB_API_URL and any proxy.`;
  return new GitHubError('transient', message, { status, mayHaveApplied: request.isWrite });
}

/** The host that stores logs never sees our credential, so its refusals say nothing about that. */
export function classifyStorage({ status }: ResponseHead): GitHubError {
  const kind = status === 404 || status === 410 ? 'not-found' : 'transient';
  return new GitHubError(kind, `The server to which GitHub sent the download answered HTTP ${status}.`, { status });
}

/** Gives `value` as `schema` reads it, or throws. */
export function expectShape<T>(
  schema: z.ZodMiniType<T>,
  value: unknown,
  reply: ResponseHead,
  request: RequestFacts,
): T {
  const parsed = schema.safeParse(value);
  if (parsed.success) return parsed.data;
  const place = oneLine(parsed.error.issues[0]?.path.join('.') || 'its top level');
  const message = `GitHub's answer has an unexpected shape at ${place}. Update pr-shepherd, or report this with your GitHub version.`;
  throw new GitHubError('invalid', message, { status: reply.status, mayHaveApplied: request.isWrite });
}

/** Our own pacing holds a write back. */
export function heldBack(retryAt: number): GitHubError {
  const message = `Writes are being paced to stay under GitHub's rate limits. Try again after ${timeOf(retryAt)}.`;
  return new GitHubError('rate-limit', message, { retryAt });
}

export function crowdedOut(): GitHubError {
  return new GitHubError('transient', 'Too many requests are waiting for GitHub to answer. Try again shortly.');
}

/** A mutation that stayed here because an earlier request failed. */
export function unsent({ kind, message, retryAt }: GitHubError): GitHubError {
  return new GitHubError(kind, `Not sent, because an earlier request failed. ${message}`, { retryAt });
}

function failure(
  found: GitHubErrorKind,
  said: string,
  reply: ResponseHead,
  request: RequestFacts,
  ran = false,
): GitHubError {
  const { status } = reply;
  const isPassing = found === 'transient' || found === 'too-heavy';
  // Only a query can be asked again with a smaller page.
  const kind = isPassing && request.kind !== 'query' ? 'transient' : found;
  const [what, advice] = wording(kind, reply, request);
  const cause = `${what}${status === 200 ? '' : ` (HTTP ${status})`}${said ? `: ${quote(said, request)}` : '.'}`;
  const mayHaveApplied = request.isWrite && (isPassing || ran);
  return new GitHubError(kind, `${cause} ${advice}`.trim(), { status, mayHaveApplied });
}

function wording(
  kind: GitHubErrorKind,
  { headers }: ResponseHead,
  request: RequestFacts,
): [what: string, advice: string] {
  switch (kind) {
    case 'auth':
      return ['The credentials were rejected', request.mend];
    case 'forbidden': {
      const needed = headers['x-accepted-github-permissions'];
      const advice = headers['x-github-sso']
        ? "Authorize the token for the organization's single sign-on."
        : needed
          ? `The call needs the permission ${oneLine(String(needed))}.`
          : 'If a permission is missing, `pr-shepherd doctor` names it.';
      return ['GitHub refused', advice];
    }
    case 'not-found':
      return ['GitHub found nothing', 'Check the name, and that the credentials can see the repository.'];
    case 'stale':
      return ['The state on GitHub has changed', ''];
    case 'invalid':
      return ['GitHub did not accept the request', ''];
    default:
      return [`${request.host} failed to answer`, 'This usually passes: try again shortly.'];
  }
}

function rateLimit(isSecondary: boolean, reply: ResponseHead, request: RequestFacts): RateLimitError {
  const now = Date.now();
  const stated = statedTime(reply.headers, now);
  const retryAt = Number.isNaN(stated) ? now + request.defaultWaitMs : stated;
  return new RateLimitError(isSecondary, Math.min(Math.max(retryAt, now + SECOND), now + HOUR), reply.status);
}

/** NaN when the headers name no time. */
function statedTime(headers: IncomingHttpHeaders, now: number): number {
  const retryAfter = headers['retry-after'];
  if (retryAfter && /^\d+$/.test(retryAfter)) return now + Number(retryAfter) * SECOND;
  if (headers['x-ratelimit-remaining'] !== '0') return NaN;
  // The reset is by GitHub's clock. A small difference is only the header's rounding and the way here.
  const skewMs = now - Date.parse(headers.date ?? '');
  return Number(headers['x-ratelimit-reset']) * SECOND + (Math.abs(skewMs) > 5 * SECOND ? skewMs : 0);
}

function saidIn(body: unknown): string {
  const { message, errors = [] } = restProblem.safeParse(body).data ?? {};
  return [message, ...errors.map((error) => (typeof error === 'string' ? error : error.message))]
    .filter(Boolean)
    .join(': ');
}

/** Somebody else's words as one short sentence. */
function quote(said: string, { token }: RequestFacts): string {
  // A stand-in token as short as a word would blank out parts of ordinary words.
  const redacted = token.length < 8 ? said : said.replaceAll(token, '[redacted]');
  return oneLine(redacted.slice(0, 2000).replace(/<\/?[a-z!][^<>]*>/gi, ' '), 300).replace(/(?<![.!?…])$/, '.');
}

function timeOf(epochMs: number): string {
  return new Date(Math.ceil(epochMs / SECOND) * SECOND).toISOString().replace('.000', '');
}
