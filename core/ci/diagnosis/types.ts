import type { Settings } from '../../model/settings.ts';

/** Every kind but `actionable` is transient: worth a rerun before anybody looks at the code. */
export type FailureKind = 'actionable' | 'infrastructure' | 'timeout' | 'flaky';

/** A sign, or why the failure is taken for real. */
export interface Ruling {
  kind: FailureKind;
  cause: string;
}

export interface Diagnosis {
  kind: FailureKind;
  /** One line that quotes the log, so it must be escaped like any other outside text. */
  reason: string;
  excerpt: string;
  /** Equal for two occurrences of one failure, whatever their times, ids and ports. */
  signature: string;
  /** A cause that neither a rerun nor an agent can mend. */
  blocker: 'billing' | null;
}

/**
 * A `run` step as the log shows it. Expressions have been replaced by their values, and a job can print a header of
 * its own, so all of it is the branch's text. It must stay out of workflow histories.
 */
export interface StepCommand {
  script: string;
  /** As the runner ran it, such as `/usr/bin/bash -e {0}`. */
  shell: string;
  env: Record<string, string>;
  /** Names of the variables left out of `env`: secrets, and values of several lines. */
  withheldEnv: string[];
  /** A secret was masked in the script, which therefore cannot run as it stands. */
  hasHiddenText: boolean;
}

export interface LogDiagnosis extends Diagnosis {
  /** Null when the failing step is an action, or the log does not show it whole. */
  command: StepCommand | null;
}

/** How the other legs of a job's matrix fared in its run. */
export interface Legs {
  passed: number;
  failed: number;
  /** Still running, or stopped. */
  undecided: number;
}

/** What GitHub says about a failed check, apart from its log. */
export interface Evidence {
  conclusion?: string;
  failedStep?: string | null;
  annotations?: { message: string; path?: string | null; line?: number | null }[];
  summary?: string | null;
  otherLegs?: Legs;
  /** The same job passed in an earlier attempt of its run, and so on the same code. */
  passedBefore?: boolean;
}

export type DiagnosisSettings = Pick<
  Settings['checks'],
  'timeoutPatterns' | 'infraPatterns' | 'logMaxLines' | 'logMaxChars'
>;
