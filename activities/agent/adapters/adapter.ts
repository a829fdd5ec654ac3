import { readFile } from 'node:fs/promises';
import type { Env } from '../environment.ts';
import type { AgentOutput } from '../files.ts';
import type { Dialogue, Exit } from '../process.ts';
import type { AgentRole } from '../result.ts';
import type { ProviderHome } from '../sandbox/policy.ts';

export interface AgentInvocation {
  role: AgentRole;
  model: string | null;
  prompt: string;
  /** The program and the operator's own arguments. */
  argv: string[];
  /** The variables that the agent gets from the worker. */
  env: Env;
  workdir: string;
  /** A folder outside the checkout that the agent can read and write. */
  exchange: string;
  resultFile: string;
  logFolders: string[];
  budgetUsd: number;
  /** Whether our sandbox is around it. Only then does a provider's CLI get a free shell. */
  sandboxed: boolean;
  /** Whether the network is closed. A provider's web tools would lead around that. */
  restricted: boolean;
}

export interface CliReport {
  answer: AgentOutput;
  costUsd?: number;
  tokens?: number;
  /** The agent's own account of a failure. Never the model's or a tool's words, where the two can be told apart. */
  error?: string;
  /** Set where an exit code or a status says more than the words do. */
  cause?: 'usage-limit' | 'login';
  /** Files that the model tried to change, and the CLI would not let it. */
  refusedEdits?: string[];
}

/** How to start an agent once, and how to read what came of it. */
interface AgentPlan {
  args: string[];
  env?: Record<string, string>;
  /** Written before the start, by path. */
  files?: Record<string, string>;
  /** Takes the place of the prompt on standard input. */
  dialogue?: Dialogue;
  /** Where it will call its provider, as entries of an allow-list. */
  hosts: string[];
  read(exit: Exit): CliReport | Promise<CliReport>;
}

/** Translates between the agent protocol and one kind of agent. */
export interface Adapter {
  /** What to run unless the operator names a command. */
  program: string[];
  /** The release of that program which the tests run. */
  testedVersion?: string;
  installHint: string;
  loginHint: string;
  /** Passed on from the worker's environment. */
  variables: string[];
  /** Starts the prompt's last sentence, which goes on "one JSON object…". */
  delivery: string;
  /** Files and folders of the branch that the agent would load settings from. */
  branchSettings?: string[];
  /** Hosts that it calls unasked and works without. Refusing one is no news. */
  needlessHosts?: string[];
  home?(env: Env): ProviderHome;
  plan(invocation: AgentInvocation): AgentPlan | Promise<AgentPlan>;
}

export const FINAL_MESSAGE = 'Your final message must be nothing but';

export function option(flag: string, value: string | null): string[] {
  return value === null ? [] : [flag, value];
}

/** Where a program that gives up says why. */
export function lastLines(output: string): string {
  return output.trim().slice(-2000).split('\n').slice(-5).join('\n');
}

/** An outage passes by itself, as a limit does, and trying again at once would only use up the attempts. */
export function causeOfStatus(status: number): CliReport['cause'] {
  if ([401, 402, 403].includes(status)) return 'login';
  return status === 429 || (status >= 500 && status < 600) ? 'usage-limit' : undefined;
}

/** Empty if it cannot be read. The CLI itself complains of settings that are broken. */
export function readUserFile(path: string): Promise<string> {
  return readFile(path, 'utf8').catch(() => '');
}
