// What every request goes through: rate-limit pauses, pacing, the cap on concurrency, retries and reporting.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Endpoints, Environment } from '../../core/api/endpoints.ts';
import { type GitHubErrorKind, GitHubError, isGitHubError } from '../../core/api/github-error.ts';
import { type RequestFacts, classifyWire, crowdedOut, RateLimitError, type RequestKind } from './classify.ts';
import { exchange, type Outgoing } from './exchange.ts';
import { createHttp, type HttpResponse, WireError } from './http.ts';
import { createPacer } from './pacing.ts';
import { createPauses, type Pauses, type Resource } from './rate-limits.ts';
import { createSlots } from './slots.ts';

/** GitHub allows 100 for each account, and several workers may share one. */
const MAX_CONCURRENT_REQUESTS = 20;
const FIRST_BACKOFF_MS = 400;
const LONGEST_BACKOFF_MS = 5000;

/** What GitHub keeps rate limits for: a user's token, an App, or one installation of it. */
export interface Credential {
  token(): Promise<string>;
  /** Called after a 401. Gives the same token when there is no other. */
  renew(rejected: string): Promise<string>;
  /** What a person can do when GitHub rejects it. */
  readonly mend: string;
}

/** One attempt at a request. */
export interface RequestReport {
  kind: RequestKind;
  /** The operation's name or the REST route, without ids, so that it can label a metric. */
  name: string;
  /** Null when no answer came. */
  status: number | null;
  ms: number;
  /** From `rateLimit { cost }` when the query selects it, else 0. */
  points: number;
  failure?: GitHubErrorKind;
}

export interface SenderOptions {
  env: Environment;
  /** The least time between two writes on one credential. 0 turns all pacing off. */
  writeSpacingMs: number;
  /** How often a passing failure is retried. 3 by default. */
  retries?: number | undefined;
  /** The longest silence that is waited out. 15 s by default, since GitHub itself gives up after 10 s. */
  timeoutMs?: number | undefined;
  onRequest?: ((report: RequestReport) => void) | undefined;
}

export interface CallOptions {
  /** When it aborts, the call rejects with its reason. */
  signal?: AbortSignal | undefined;
  retries?: number | undefined;
}

interface Call extends CallOptions {
  kind: RequestKind;
  name: string;
  /** 0 for a read. For a write, what it counts for under the content-creation limits. */
  weight: number;
}

export interface RequestAttempt {
  circumstances: RequestFacts;
  /** Sends it with the credential, and throws unless the answer is 2xx. */
  open(outgoing: Outgoing): Promise<HttpResponse>;
  spent(points: number): void;
  /** For a failure that is not thrown, because it concerns one mutation of several. */
  met(failure: GitHubError): void;
}

type Sending<T> = (attempt: RequestAttempt) => Promise<T>;

/** The way to GitHub for one credential. */
export interface Sender {
  endpoints: Endpoints;
  credential: Credential;
  /** Runs `work`, and again when it fails in a way that is safe and worth repeating. */
  send<T>(call: Call, work: Sending<T>): Promise<T>;
}

/** Gives a function that makes a credential's sender. Make one for each credential, and keep it. */
export function createSenders(endpoints: Endpoints, options: SenderOptions): (credential: Credential) => Sender {
  const { env, writeSpacingMs, retries = 3, timeoutMs = 15_000, onRequest } = options;
  const http = createHttp(env, timeoutMs);
  const slots = createSlots(MAX_CONCURRENT_REQUESTS);

  async function attemptOnce<T>(call: Call, work: Sending<T>, circumstances: RequestFacts, pauses: Pauses): Promise<T> {
    const report: RequestReport = { kind: call.kind, name: call.name, status: null, ms: 0, points: 0 };
    const startedAt = Date.now();
    const attempt: RequestAttempt = {
      circumstances,
      async open(outgoing) {
        const response = await exchange(http, endpoints, { ...outgoing, signal: call.signal }, circumstances);
        report.status = response.status;
        return response;
      },
      spent: (points) => void (report.points = points),
      met(failure) {
        report.failure = failure.kind;
        report.status ??= failure.status;
        if (failure instanceof RateLimitError) pauses.begin(resourceOf(call), failure);
      },
    };
    try {
      return await work(attempt);
    } catch (error) {
      call.signal?.throwIfAborted();
      const failure = error instanceof WireError ? classifyWire(error, circumstances) : error;
      if (failure instanceof GitHubError) attempt.met(failure);
      throw failure;
    } finally {
      onRequest?.({ ...report, ms: Date.now() - startedAt });
    }
  }

  return (credential) => {
    const pauses = createPauses();
    const pace = createPacer(writeSpacingMs);

    async function attemptInTurn<T>(call: Call, work: Sending<T>, token: string): Promise<T> {
      const giveBack = await slots.take(timeoutMs);
      if (!giveBack) throw crowdedOut();
      try {
        call.signal?.throwIfAborted();
        // Again, because a limit may have been met during the wait.
        pauses.check(resourceOf(call));
        const { mend } = credential;
        const known = { kind: call.kind, isWrite: call.weight > 0, host: endpoints.host, token, mend };
        return await attemptOnce(call, work, { ...known, defaultWaitMs: pauses.defaultWaitMs() }, pauses);
      } finally {
        giveBack();
      }
    }

    async function send<T>(call: Call, work: Sending<T>): Promise<T> {
      let renewed = false;
      for (let failures = 0; ;) {
        pauses.check(resourceOf(call));
        const token = await credential.token();
        const attempt = (): Promise<T> => attemptInTurn(call, work, token);
        try {
          return await (call.weight > 0 ? pace(call.weight, attempt) : attempt());
        } catch (error) {
          if (isGitHubError(error, 'auth') && !renewed && (await credential.renew(token)) !== token) renewed = true;
          else if (isWorthRepeating(error) && failures < (call.retries ?? retries)) await backOff(failures++, call);
          else throw error;
        }
      }
    }

    return { endpoints, credential, send };
  };
}

function resourceOf(call: Call): Resource {
  return call.kind === 'rest' ? 'rest' : 'graphql';
}

function isWorthRepeating(error: unknown): boolean {
  return isGitHubError(error, 'transient', 'too-heavy') && !error.mayHaveApplied;
}

async function backOff(failures: number, { signal }: Call): Promise<void> {
  const longestMs = Math.min(FIRST_BACKOFF_MS * 2 ** failures, LONGEST_BACKOFF_MS);
  await sleep(longestMs * (0.5 + Math.random() / 2), undefined, { signal }).catch(() => signal?.throwIfAborted());
}
