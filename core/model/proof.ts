// How a fix was made and checked, and what was tried before it. Histories hold these, so each is kept short.

export type Maker = 'agent' | 'tool' | 'suggestion';

export interface Proof {
  proven: boolean;
  /** The steps that passed here on the fix. */
  commands: string[];
  /** Why it is not proven. */
  reason?: string;
  /** How the installation of dependencies failed, if it did. */
  setupProblem?: string;
}

export interface FixOrigin {
  madeBy: Maker[];
  proof: Proof;
}

export interface PushedFix extends FixOrigin {
  sha: string;
  at: number;
}

/** As the agent's task lists it. */
export interface Attempt {
  summary: string;
  outcome: 'pushed' | 'failed' | 'unchanged';
  /** How it ended. */
  detail: string;
}

export interface StoredAttempt extends Attempt {
  /** Fingerprints of the first few subjects that it was for. */
  subjects: string[];
  /** Of a change that was pushed. */
  digests?: string[];
  byTool?: true;
}
