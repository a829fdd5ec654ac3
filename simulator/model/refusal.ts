const STATUS = {
  UNAUTHORIZED: 401,
  FORBIDDEN: 403,
  NOT_FOUND: 404,
  STALE_DATA: 409,
  UNPROCESSABLE: 422,
  INVALID_CURSOR_ARGUMENTS: 422,
  MISSING_PAGINATION_BOUNDARIES: 422,
  EXCESSIVE_PAGINATION: 422,
  MAX_NODE_LIMIT_EXCEEDED: 422,
  RESOURCE_LIMITS_EXCEEDED: 502,
  NOT_SIMULATED: 404,
};

/** GitHub saying no: a typed error in GraphQL, a status in REST. */
export class Refusal extends Error {
  readonly type: keyof typeof STATUS;
  readonly status: number;

  constructor(type: keyof typeof STATUS, message: string, status = STATUS[type]) {
    super(message);
    this.type = type;
    this.status = status;
  }
}

export function found<T>(value: T | null | undefined, message = 'Not Found'): T {
  if (value === undefined || value === null) throw new Refusal('NOT_FOUND', message);
  return value;
}

export function notSimulated(what: string): Refusal {
  return new Refusal(
    'NOT_SIMULATED',
    `The simulator does not model ${what}. See docs/develop/contributing.md to add it.`,
  );
}
