export type GitHubErrorKind =
  /** A passing fault of GitHub or the network. */
  | 'transient'
  /** Nothing will be sent before `retryAt`. */
  | 'rate-limit'
  /** No credentials, or GitHub does not accept them. */
  | 'auth'
  /** The credentials are good, but may not do this. */
  | 'forbidden'
  /** It does not exist, or the credentials cannot see it. */
  | 'not-found'
  /** The same request will always be refused. */
  | 'invalid'
  /** What the request was based on has changed: read again. */
  | 'stale'
  /** A query ran out of time or resources. A smaller page may work; otherwise it counts as `transient`. */
  | 'too-heavy';

export interface GitHubErrorDetails {
  retryAt?: number | null;
  status?: number | null;
  mayHaveApplied?: boolean;
}

/** Every failure of a request to GitHub. The message is fit to show: it holds no token and no HTML. */
export class GitHubError extends Error {
  override readonly name = 'GitHubError';
  readonly kind: GitHubErrorKind;
  /** For a rate limit: when to try again, in milliseconds since the epoch. */
  readonly retryAt: number | null;
  /** The HTTP status, or null when no answer came. */
  readonly status: number | null;
  /** A write whose outcome is unknown. Read before trying it again. */
  readonly mayHaveApplied: boolean;

  constructor(kind: GitHubErrorKind, message: string, details: GitHubErrorDetails = {}) {
    super(message);
    this.kind = kind;
    this.retryAt = details.retryAt ?? null;
    this.status = details.status ?? null;
    this.mayHaveApplied = details.mayHaveApplied ?? false;
  }
}

/** Whether `error` is a `GitHubError` of one of these kinds. */
export function isGitHubError(error: unknown, ...kinds: GitHubErrorKind[]): error is GitHubError {
  return error instanceof GitHubError && kinds.includes(error.kind);
}

/** A pull request is past one of the stated limits. Reading again does not help until it shrinks. */
export class TooLargeError extends Error {
  override readonly name = 'TooLargeError';
  /** What there is too much of, such as `review threads`. */
  readonly what: string;
  readonly limit: number;

  constructor(subject: string, what: string, limit: number) {
    const most = limit.toLocaleString('en-US');
    super(`${subject} has more than ${most} ${what}, which is pr-shepherd's limit. Split it, or finish it by hand.`);
    this.what = what;
    this.limit = limit;
  }
}
