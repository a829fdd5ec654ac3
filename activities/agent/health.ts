// Whether the configured agent and sandbox could run here.
import type { AgentSettings } from '../../core/model/settings.ts';
import { type Agent, chooseAgent } from './choice.ts';
import type { Env } from './environment.ts';
import { findExecutable } from './files.ts';
import { isInCheckout } from './host.ts';
import { findSandbox, type Sandbox } from './sandbox/index.ts';
import { warnOfAge } from './versions.ts';

export interface AgentHealth {
  status: 'ok' | 'warn' | 'fail';
  detail: string;
}

const NO_AGENT = 'No agent is configured. Set agent.kind, and agent.command if the kind is command.';
export const UNCONFINED =
  "The agent and agent.verify can read and change all that the worker's user can, credentials included.";

/** The main agent, the evaluator and the specialists, each program once. */
function agentsIn(settings: AgentSettings): Agent[] {
  const agents = [{}, settings.evaluator ?? {}, ...settings.routes].map((choice) => chooseAgent(settings, choice));
  return [...new Map(agents.map((agent) => [JSON.stringify([agent.adapter.program, agent.argv]), agent])).values()];
}

/** The sandbox that the settings lead to. `blocked` means that nothing may run without the one that is missing. */
export async function chooseSandbox(
  { sandbox, network }: AgentSettings,
  stateDir: string,
  env: Env,
): Promise<{ sandbox: Sandbox | null; missing?: string } | { blocked: string }> {
  if (sandbox === 'off') {
    if (network === 'open') return { sandbox: null };
    return {
      blocked: 'agent.network is restricted, which takes a sandbox, but agent.sandbox is off. Set it to required.',
    };
  }
  const found = await findSandbox(stateDir, env, network);
  if (!('missing' in found)) return { sandbox: found };
  if (network === 'restricted') return { blocked: `agent.network is restricted, but ${found.missing}` };
  return sandbox === 'auto'
    ? { sandbox: null, ...found }
    : { blocked: `agent.sandbox is required, but ${found.missing}` };
}

/** Asked before anything runs, so that no money goes on work that cannot be finished. */
export async function findMissingProgram(settings: AgentSettings, env: Env): Promise<string | null> {
  const programs = agentsIn(settings).map(({ argv, adapter }) => ({ name: argv[0], mend: adapter.installHint }));
  if (settings.verify) programs.push({ name: settings.verify[0], mend: 'Install it, or correct agent.verify.' });
  for (const { name, mend } of programs) {
    if (!name) return NO_AGENT;
    const isThere = isInCheckout(name) || (await findExecutable(name, env['PATH']));
    if (!isThere) return `There is no executable ${name} on this worker. ${mend}`;
  }
  return null;
}

export async function inspectAgent(settings: AgentSettings, stateDir: string, env: Env): Promise<AgentHealth> {
  if (settings.kind === 'none')
    return { status: 'warn', detail: 'agent.kind is none, so fixes are left to a person. Set it to have them made.' };
  const missing = await findMissingProgram(settings, env);
  if (missing) return { status: 'fail', detail: missing };
  const warnings = (await Promise.all(agentsIn(settings).map((agent) => warnOfAge(agent, stateDir, env)))).filter(
    Boolean,
  );
  if (warnings.length > 0) return { status: 'warn', detail: warnings.join('\n') };
  return { status: 'ok', detail: `Found ${chooseAgent(settings).argv[0]}. \`doctor --try-agent\` tries its login.` };
}

export async function inspectSandbox(settings: AgentSettings, stateDir: string, env: Env): Promise<AgentHealth> {
  if (settings.kind === 'none' && !settings.verify) return { status: 'ok', detail: 'Not needed without an agent.' };
  const chosen = await chooseSandbox(settings, stateDir, env);
  if ('blocked' in chosen) return { status: 'fail', detail: chosen.blocked };
  if (!chosen.sandbox) return { status: 'warn', detail: `${chosen.missing ?? 'agent.sandbox is off.'} ${UNCONFINED}` };
  const network = settings.network === 'restricted' ? ', with a closed network' : '';
  return { status: 'ok', detail: `${chosen.sandbox.name} works${network}.` };
}
