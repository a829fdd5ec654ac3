// What happens to a pull request of a chaos run, and how it must end whatever else goes wrong.
import type { RepoOptions, SimulatedRepo, Simulator } from '../../../simulator/index.ts';
import type { Ending, Life } from '../life.ts';

export interface Repository {
  name: string;
  /** Without `ci`, it gets the one that goes by the words in each pull request's file. */
  options: RepoOptions;
  /** Sets a fault that is never mended. */
  afflict?(repo: SimulatedRepo): unknown;
}

interface Stage {
  github: Simulator;
  /** Waits for a seeded time of up to four seconds. */
  later: () => Promise<void>;
}

export interface Story {
  name: string;
  /** The first line of its file, which steers CI and the agent. */
  code: string;
  ends: Ending;
  /** The fault that lasts, as its question must name it. */
  cause?: RegExp;
  /** Either `PLAIN` or `LAGGY` unless set. */
  repository?: Repository;
  /** It sets faults, which cover a whole repository. */
  isAlone?: true;
  /** Handed over by a comment and not by the label, so that its workflow ends when it is ready. */
  isRequested?: true;
  /** Whether it may leave draft, or be merged. For stories in which "every check on the head passes" is the wrong test. */
  isGreen?(life: Life, step: 'ready' | 'merge'): boolean;
  play?(life: Life, stage: Stage): unknown;
}

export const AUTO_MERGE = { '.pr-shepherdrc.yml': 'actions: { autoMerge: squash }\n' };

export const PLAIN: Repository = { name: 'plain', options: { requiredChecks: ['test'] } };
export const LAGGY: Repository = {
  name: 'laggy',
  options: { headLagMs: 800, ciDelayMs: 500, mergeabilityMs: 500, staleMergeability: true },
};
export const MERGING: Repository = { name: 'merging', options: { requiredChecks: ['test'], files: AUTO_MERGE } };
