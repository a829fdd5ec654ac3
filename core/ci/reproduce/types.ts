import type { ShellWord } from './shell.ts';

/** The files of a checkout. Paths start at its root, and the root itself is `.`. */
export interface Project {
  paths: readonly string[];
  read(path: string): Promise<string | null>;
}

/** Something to run in a checkout. */
export interface LocalScript {
  text: string;
  /** The script's file is added to it. */
  shell: string[];
  folder: string;
  env: Record<string, string>;
}

/** One program that a script starts, itself or through the project's own scripts. */
export interface Invocation {
  folder: string;
  /** From the launcher on, such as `npx`, without the shell's keywords. */
  words: ShellWord[];
  /** From the program's name on, without quotes. */
  line: string;
}

/** A workflow's step that may run here. */
export interface LocalStep {
  /** The script as the workflow has it, for people to read. */
  command: string;
  script: LocalScript;
  invocations: Invocation[];
  /** The job's earlier steps that it may depend on, such as a build. */
  preparations: LocalScript[];
  /** What the job installs, up to and including this step. */
  installs: Invocation[];
  needsPython: boolean;
  /** It reads the title, the labels or the like, so files alone may not decide it. */
  readsEvent: boolean;
}

/** Why something is not run here. It completes "Unproven: …". */
export interface Unrunnable {
  reason: string;
}
