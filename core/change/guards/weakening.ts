import type { Checker } from './checkers/tools.ts';

/** One way in which a change makes a check prove less, or may. */
export interface Weakening {
  kind: 'skipped' | 'removed' | 'loosened' | 'expectation' | 'silenced' | 'check-removed' | 'unread';
  /** `hold` when it plainly proves less, and `flag` when it may be right. */
  verdict: 'hold' | 'flag';
  path: string;
  /** In the old file. */
  line: number;
  /** What happened, in a few words. */
  what: string;
  /** The tests or the rules concerned. Empty when the diff does not show. */
  names: string[];
  /** The one that is silenced or taken out. */
  checker?: Checker;
}
