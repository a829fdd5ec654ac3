type AgentKind = 'none' | 'claude' | 'codex' | 'gemini' | 'command';
export type MergeMethod = 'squash' | 'merge' | 'rebase';

/** Fields that are left out come from the main agent. */
export interface AgentChoice {
  kind?: Exclude<AgentKind, 'none'>;
  command?: string[];
  model?: string;
  /** Added to the standard prompt. */
  prompt?: string;
}

interface AgentRoute extends AgentChoice {
  /** Searched for in a failure's check name and log excerpt. */
  pattern: string;
}

export interface AgentSettings {
  kind: AgentKind;
  command: string[] | null;
  model: string | null;
  env: string[];
  sandbox: 'auto' | 'required' | 'off';
  network: 'open' | 'restricted';
  allowHosts: string[];
  allowPaths: string[];
  debounceMs: number;
  timeoutMs: number;
  maxRuns: number;
  maxCostUsd: number;
  concurrency: number;
  verify: string[] | null;
  setup: 'auto' | 'off' | string[];
  reproduce: 'auto' | 'off';
  autofix: 'auto' | 'off' | string[][];
  evaluator: AgentChoice | null;
  routes: AgentRoute[];
}

/** The config file after defaults and checks, with its sections and names, and every duration in milliseconds. */
export interface Settings {
  repositories: string[];
  botUsernames: string[];
  ignoreChecks: string[];
  enroll: { label: string; authors: string[]; all: boolean };
  cache: { ttlMs: number };
  iterate: {
    cooldownMs: number;
    fixAttemptsPerThread: number;
    /** 0 turns it off. */
    stallTimeoutMs: number;
    minimizeApprovals: boolean;
    minimizeComments: 'all' | 'bots' | 'none';
    behindBaseHint: string;
  };
  watch: {
    intervalMs: number;
    pollIntervalMs: number;
    readyDelayMs: number;
    /** 0 turns it off. */
    expiresMs: number;
    maxTurns: number;
  };
  resolve: { concurrency: number; shaPoll: { intervalMs: number; maxAttempts: number }; fetchReviewSummaries: boolean };
  checks: {
    ciTriggerEvents: string[];
    timeoutPatterns: string[];
    infraPatterns: string[];
    logMaxLines: number;
    logMaxChars: number;
    maxReruns: number;
    registrationGraceMs: number;
    expectNone: boolean;
  };
  mergeStatus: { blockingReviewerLogins: string[] };
  review: {
    humans: 'reply' | 'resolve' | 'hide';
    bots: 'address' | 'ignore';
    trustedLogins: string[];
    reviewers: string[];
    maxBotRounds: number;
  };
  agent: AgentSettings;
  commits: { style: 'auto' | 'conventional' | 'plain'; signOff: boolean; signingKey: string | null };
  guards: { protectedPaths: string[]; maxChangedLines: number };
  actions: {
    autoResolveOutdated: boolean;
    commitSuggestions: boolean;
    autoRebase: boolean;
    autoMarkReady: boolean;
    /** Whether bot notices are minimized. */
    autoMinimizeSuppressed: boolean;
    neverCancelRuns: string[];
    updateBranch: 'rebase' | 'merge';
    autoMerge: 'off' | MergeMethod;
    holdLabels: string[];
  };
  notify: { url: string | null };
  github: {
    /** The least time between two writes on one credential. 0 turns pacing off. */
    writeSpacingMs: number;
  };
}

type DeepPartial<T> = T extends unknown[] ? T : T extends object ? { [Key in keyof T]?: DeepPartial<T[Key]> } : T;

/** What one file or one set of flags changes. Plain JSON, because workflow histories store it. */
export type SettingsLayer = DeepPartial<Settings>;
