import { realpath } from 'node:fs/promises';
import { expandHome } from '../../config/environment.ts';
import type { AgentOutcome, AgentTask, AgentUsage } from '../../core/model/fix.ts';
import type { AgentSettings } from '../../core/model/settings.ts';
import { createRedactor, type Env, isWithheld } from './environment.ts';
import {
  type AgentHealth,
  chooseSandbox,
  findMissingProgram,
  inspectAgent,
  inspectSandbox,
  UNCONFINED,
} from './health.ts';
import type { Dependencies, Host } from './host.ts';
import { type Budget, createMeter } from './meter.ts';
import type { Verification } from './verify.ts';
import { type EditCheck, work } from './work.ts';
import { findSandbox, type Sandbox } from './sandbox/index.ts';

export interface AgentsOptions {
  settings: AgentSettings;
  stateDir: string;
  env: Env;
  warn: (message: string) => void;
  /** Paths that nothing may read. Without a sandbox to hide them, nothing runs unless the operator turned it off. */
  signingKeys?: string[];
}

interface AgentWorkspace {
  workdir: string;
  /** Shown read-only, even if they are in the state folder. */
  readOnlyPaths: string[];
  dependencies?: Dependencies;
  /** Goes into the transcripts' names. */
  label: string;
}

interface WorkRequest extends AgentWorkspace {
  task: AgentTask;
  budget: Budget;
  checkEdits?: EditCheck;
  /** Gets the running total, so that work which is cancelled can still be counted. */
  onUsage?: (usage: AgentUsage) => void;
}

/** On an abort, `work` and `verify` end every process that they started, then reject with the signal's reason. */
export interface Agents {
  work(request: WorkRequest, signal: AbortSignal): Promise<AgentOutcome>;
  /** For changes that no agent made. */
  verify(checkout: AgentWorkspace, signal: AbortSignal): Promise<Verification>;
  /** For set-up and steps, which run on a closed network or not at all, whatever `agent.network` says. */
  enclose(checkout: AgentWorkspace, signal: AbortSignal): Promise<Host | { blocked: string }>;
  /** Asks a provider's CLI for its version, and for nothing else. */
  inspect(): Promise<{ agent: AgentHealth; sandbox: AgentHealth }>;
}

export function createAgents({ settings, stateDir, env, warn, signingKeys = [] }: AgentsOptions): Agents {
  const redact = createRedactor(env, settings.env);
  const warned = new Set<string>();

  function warnOnce(message: string): void {
    if (!warned.has(message)) warn(message);
    warned.add(message);
  }

  async function prepare(checkout: AgentWorkspace, signal: AbortSignal): Promise<Host | { blocked: string }> {
    signal.throwIfAborted();
    for (const name of settings.env.filter((listed) => isWithheld(env, listed))) {
      warnOnce(`agent.env names ${name}, which is not passed on: the worker's own credentials never reach an agent.`);
    }
    const chosen = await chooseSandbox(settings, stateDir, env);
    if ('blocked' in chosen) return chosen;
    if (signingKeys.length > 0 && !chosen.sandbox) {
      if (chosen.missing) return { blocked: `Only a sandbox can hide commits.signingKey, but ${chosen.missing}` };
      warnOnce('agent.sandbox is off, so the agent can read commits.signingKey and sign as you.');
    }
    if (chosen.missing) warnOnce(`Running without a sandbox. ${UNCONFINED} ${chosen.missing}`);
    return hostFor(checkout, chosen.sandbox, signal);
  }

  async function hostFor(checkout: AgentWorkspace, sandbox: Sandbox | null, signal: AbortSignal): Promise<Host> {
    const { workdir, readOnlyPaths, dependencies, label } = checkout;
    return {
      sandbox,
      dependencies,
      settings,
      stateDir,
      env,
      redact,
      signal,
      hiddenPaths: signingKeys.map((path) => expandHome(path, env)),
      readOnlyPaths,
      label,
      workdir: await realpath(workdir),
    };
  }

  return {
    async work(request, signal) {
      const missing = await findMissingProgram(settings, env);
      const host = missing ? { blocked: missing } : await prepare(request, signal);
      if ('blocked' in host)
        return { outcome: 'blocked', reason: host.blocked, usage: { runs: 0, costUsd: 0, transcripts: [] } };
      const meter = createMeter(host, request.budget, request.onUsage);
      const ended = await work(host, meter, request.task, request.checkEdits);
      return { ...ended, usage: meter.usage() };
    },

    async verify(checkout, signal) {
      if (!settings.verify) return { ok: true };
      const host = await prepare(checkout, signal);
      if ('blocked' in host) return { ok: false, output: host.blocked };
      return createMeter(host, { runs: 0, costUsd: 0 }).verify(settings.verify);
    },

    async enclose(checkout, signal) {
      if (settings.sandbox === 'off') return { blocked: 'steps run only in a sandbox, and agent.sandbox is off' };
      const found = await findSandbox(stateDir, env, 'restricted');
      if ('missing' in found)
        return { blocked: `steps run only in a sandbox, and ${found.missing.replace(/\.$/, '')}` };
      return hostFor(checkout, found, signal);
    },

    async inspect() {
      return {
        agent: await inspectAgent(settings, stateDir, env),
        sandbox: await inspectSandbox(settings, stateDir, env),
      };
    },
  };
}
