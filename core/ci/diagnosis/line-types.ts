import type { FailureKind } from './types.ts';

export interface Sign {
  kind: Exclude<FailureKind, 'actionable'>;
  /** Opens the diagnosis's reason. */
  cause: string;
}

export type SignedLine = Line & { sign: Sign };

/** The roles of lines that report a failure. */
export type FailureRole = 'test' | 'diagnostic' | 'mismatch' | 'defect' | 'sign' | 'totals' | 'error' | 'aftermath';

export interface Line {
  /** Its place in the log. */
  number: number;
  text: string;
  /** The text without indentation or another tool's prefix. */
  message: string;
  role: FailureRole | 'plain' | 'passed' | 'noise';
  /** The runner marked it as an error. */
  marked: boolean;
  /** The test whose output starts here. */
  test?: string;
  sign?: Sign;
  /** What it would be a sign of, if the lines around it bear that out. */
  hint?: Sign;
  /** The tool went on, or tried again. */
  isWarning?: boolean;
}
