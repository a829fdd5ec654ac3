import { matches, type RequestFilter, type RequestRecord } from '../model/records.ts';
import { seededRandom } from '../random.ts';
import { failure, json, type FieldFault, type SimulatedResponse } from './call.ts';
import { primaryLimitReply, secondaryLimitReply } from './limits.ts';

const BREAKDOWNS = ['500', '502', '503', '504', 'html', 'reset'] as const;
const LIMITS = ['RATE_LIMITED', 'RATE_LIMIT', 'secondary-limit', 'secondary-limit-200', 'secondary-limit-429'] as const;
const IN_FIELDS = ['partial-data', 'null-authors', 'forbidden', 'not-found'] as const;

type FaultName =
  (typeof BREAKDOWNS | typeof LIMITS | typeof IN_FIELDS)[number] | 'hang' | 'unauthorized' | 'expired-log';
export type Fault = FaultName | { status: number; body?: unknown; headers?: Record<string, string> };

interface FaultOptions extends RequestFilter {
  afterEffect?: boolean;
  retryAfterSeconds?: number | null;
  field?: string;
}

interface Counted {
  times?: number;
  /** Matching requests to let through first. */
  skip?: number;
}

export interface Strike extends FaultOptions {
  fault: Fault;
  mended: Promise<void>;
}

export interface FaultHandle {
  readonly hits: number;
  mend(): void;
}

type Action = (FaultOptions & { fault: Fault }) | { run: (request: RequestRecord) => unknown };

export interface Rule {
  take(request: RequestRecord): Action | undefined;
  mended: Promise<void>;
}

/** What a test calls to make requests go wrong. */
export class Faults {
  readonly #rules: Set<Rule>;
  readonly #isInScope: (request: RequestRecord) => boolean;

  constructor(rules: Set<Rule>, isInScope: (request: RequestRecord) => boolean) {
    this.#rules = rules;
    this.#isInScope = isInScope;
  }

  next(fault: Fault, options: FaultOptions & Counted = {}): FaultHandle {
    return this.#add({ times: 1, ...options }, () => ({ ...options, fault }));
  }

  outage(fault: Fault, options: FaultOptions = {}): FaultHandle {
    return this.next(fault, { ...options, times: Infinity });
  }

  random(options: FaultOptions & { seed: number; rate: number; faults?: Fault[] }): FaultHandle {
    const { seed, rate, faults = [...BREAKDOWNS, ...LIMITS, 'partial-data'] } = options;
    const random = seededRandom(seed);
    return this.#add(options, () => {
      const fault = random() < rate ? faults[Math.floor(random() * faults.length)] : undefined;
      const canFollowEffect = [...BREAKDOWNS, 'hang'].some((name) => name === fault);
      return fault && { afterEffect: canFollowEffect && random() < 0.5, ...options, fault };
    });
  }

  before(run: (request: RequestRecord) => unknown, options: RequestFilter & Counted = {}): FaultHandle {
    return this.#add({ times: 1, ...options }, () => ({ run }));
  }

  #add(
    { times = Infinity, skip = 0, ...filter }: RequestFilter & Counted,
    choose: () => Action | undefined,
  ): FaultHandle {
    let seen = 0;
    const handle = { hits: 0, mend: (): void => {} };
    const rule: Rule = {
      take: (request) => {
        if (handle.hits >= times || !this.#isInScope(request) || !matches(request, filter) || seen++ < skip)
          return undefined;
        const action = choose();
        if (action) handle.hits++;
        return action;
      },
      mended: new Promise((resolve) => {
        handle.mend = () => {
          this.#rules.delete(rule);
          resolve();
        };
      }),
    };
    this.#rules.add(rule);
    return handle;
  }
}

/** Runs the hooks that are due, up to the first fault that strikes. */
export async function applyRules(rules: Set<Rule>, request: RequestRecord): Promise<Strike | undefined> {
  for (const rule of rules) {
    const action = rule.take(request);
    if (action && 'fault' in action) return { ...action, mended: rule.mended };
    await action?.run(request);
  }
  return undefined;
}

export function fieldFault({ fault, field }: Strike, kind: RequestRecord['kind']): FieldFault | undefined {
  const name = IN_FIELDS.find((candidate) => candidate === fault);
  return name && (kind === 'graphql' || name === 'null-authors') ? { name, field } : undefined;
}

/** Null stands for a connection that is cut. */
export async function faultReply(strike: Strike, kind: RequestRecord['kind']): Promise<SimulatedResponse | null> {
  const { fault, retryAfterSeconds = 1 } = strike;
  if (typeof fault === 'object') {
    const { status, body = '', headers } = fault;
    return typeof body === 'string' ? { status, body, headers } : json(status, body, headers);
  }
  switch (fault) {
    case 'hang':
      return strike.mended.then(() => null);
    case 'reset':
      return null;
    case 'html':
      return {
        status: 502,
        headers: { 'content-type': 'text/html' },
        body: '<html><body><h1>502 Bad Gateway</h1></body></html>',
      };
    case 'RATE_LIMITED':
    case 'RATE_LIMIT':
      return primaryLimitReply(kind, fault, Math.ceil(Date.now() / 1000 + (retryAfterSeconds ?? 0)));
    case 'secondary-limit':
      return secondaryLimitReply(403, retryAfterSeconds);
    case 'secondary-limit-200':
      return secondaryLimitReply(kind === 'graphql' ? 200 : 403, retryAfterSeconds);
    case 'secondary-limit-429':
      return secondaryLimitReply(429, retryAfterSeconds);
    case 'unauthorized':
      return failure(401, 'Bad credentials');
    case 'forbidden':
      return failure(403, 'Resource not accessible by personal access token');
    case 'not-found':
      return failure(404, 'Not Found');
    case 'expired-log':
      return failure(410, 'Gone');
    default: {
      const status = fault === 'partial-data' ? 502 : Number(fault);
      const message = 'Something went wrong while executing your query. This may be the result of a timeout.';
      return kind === 'graphql' ? json(status, { data: null, errors: [{ message }] }) : failure(status, 'Server Error');
    }
  }
}
