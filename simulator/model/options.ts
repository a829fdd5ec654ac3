/** What a scenario can set. */

export type Permission = 'none' | 'read' | 'triage' | 'write' | 'maintain' | 'admin';

export type JobState =
  | 'success'
  | 'failure'
  | 'cancelled'
  | 'timed_out'
  | 'skipped'
  | 'neutral'
  | 'action_required'
  | 'stale'
  | 'startup_failure'
  | 'running'
  | 'queued'
  /** For an environment's approval. */
  | 'waiting';

export interface Annotation {
  message: string;
  path?: string;
  line?: number;
  level?: 'notice' | 'warning' | 'failure';
  title?: string;
}

export interface JobPlan {
  conclusion?: JobState;
  durationMs?: number;
  log?: string | (() => Iterable<string | Buffer> | AsyncIterable<string | Buffer>);
  logExpired?: boolean;
  step?: string;
  title?: string;
  summary?: string;
  annotations?: Annotation[];
  /** Its failure does not fail its run. */
  continueOnError?: boolean;
  /** Jobs of its run. It has no row until they have ended, and runs again with any of them. */
  needs?: string[];
}

export type Job = JobState | JobPlan;
export type RunPlan = Record<string, Job> | 'startup_failure' | 'action_required' | 'invalid_file';

export type CiScript = (commit: {
  files: Record<string, string>;
  attempt: number;
  sha: string;
  branch: string;
  event: string;
  number: number | undefined;
  /** As it was when the run began, for a rerun too. */
  isDraft: boolean;
}) => RunPlan | null;

export type Trigger =
  | 'pull_request'
  | 'pull_request_target'
  | 'push'
  | 'branch_push'
  | 'ready_for_review'
  | 'edited'
  | 'workflow_dispatch'
  | 'merge_group';

export interface RepoSettings {
  requiredChecks?: string[];
  /** The slug of the only app that may report a required check, by the check's name. */
  requiredApps?: Record<string, string>;
  /** Paths. Only a ruleset can ask for these. */
  requiredWorkflows?: string[];
  requiredApprovals?: number;
  requireSignatures?: boolean;
  strict?: boolean;
  requireResolvedThreads?: boolean;
  dismissStaleReviews?: boolean;
  protectedBranches?: string[];
  rulesets?: boolean;
  mergeQueue?: boolean | { delayMs: number };
  ci?: CiScript;
  workflows?: Record<string, { on?: Trigger[]; script: CiScript }>;
  /** Names or paths. */
  disabledWorkflows?: string[];
  ciDelayMs?: number;
  approveForkRuns?: boolean;
  headLagMs?: number;
  mergeabilityMs?: number;
  staleMergeability?: boolean;
}

export interface Limits {
  points?: number;
  requests?: number;
  windowMs?: number;
  graphqlPointsPerMinute?: number;
  restPointsPerMinute?: number;
  writesPerMinute?: number;
  concurrency?: number;
}
