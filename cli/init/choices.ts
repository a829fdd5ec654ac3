// What `init` finds on the machine, and the keys that follow from it. A key that the file has is left alone.
import { ADAPTERS } from '../../activities/agent/choice.ts';
import { findExecutable } from '../../activities/agent/files.ts';
import { UNCONFINED } from '../../activities/agent/health.ts';
import { findSandbox } from '../../activities/agent/sandbox/index.ts';
import type { Amendment } from '../../config/amend.ts';
import { stateDir } from '../../config/environment.ts';
import type { Environment } from '../../core/api/endpoints.ts';
import type { AgentSettings } from '../../core/model/settings.ts';
import type { InitOptions } from '../commands/init.ts';
import { askText, askWhich } from './prompts.ts';

const PROVIDERS = ['claude', 'codex', 'gemini'] as const;

/** What the file sets under `agent`. */
export type Present = Partial<Record<keyof AgentSettings, unknown>>;

export interface Choice {
  amendments: Amendment[];
  says: string;
}

export async function chooseKind(present: Present, { agent, yes }: InitOptions, env: Environment): Promise<Choice> {
  if (typeof present.kind === 'string' && (agent ?? present.kind) === present.kind)
    return { amendments: [], says: `${present.kind}, as the file says.` };
  if (agent) return named(agent, present, yes);

  const paths = await Promise.all(
    PROVIDERS.map((kind) => findExecutable(ADAPTERS[kind].program[0] ?? kind, env['PATH'])),
  );
  const installed = PROVIDERS.filter((_, at) => paths[at]);
  const [first, ...others] = installed;
  // It would be run in the place of whichever was chosen.
  if (present.command) return { amendments: [], says: 'The file has agent.command but no kind. Name it with --agent.' };
  if (!first) {
    const says = `None of ${PROVIDERS.join(', ')} is on the PATH, so code is left to you. Install one and run init again.`;
    return { amendments: [], says };
  }
  const kind =
    others.length === 0 || yes ? first : await askWhich('Which agent should fix code?', [...installed, 'none']);
  const also = yes && others.length > 0 ? ` --agent chooses ${others.join(' or ')} instead.` : '';
  return { amendments: [kindKey(kind)], says: `${kind}.${also}` };
}

function kindKey(value: string): Amendment {
  return { key: 'kind', value, comment: 'who fixes code: claude, codex, gemini, command or none' };
}

async function named(kind: string, present: Present, yes: boolean | undefined): Promise<Choice> {
  if (kind !== 'command' || present.command) {
    const kept = (['command', 'model'] as const).filter((key) => present[key] && present.kind && kind !== 'none');
    const check = kept.map((key) => ` Check that agent.${key} suits it.`).join('');
    return { amendments: [kindKey(kind)], says: `${kind}.${check}` };
  }
  if (yes) throw new Error('--agent command needs agent.command. Set it in the config file, or leave out --yes.');
  const line = await askText('Which command line runs your agent?', (text) => {
    if (!text) throw new Error('Give a command, such as: node /opt/agent.js');
    return text;
  });
  const command = { key: 'command', value: ['sh', '-c', line], comment: 'runs in a fresh checkout' };
  return { amendments: [kindKey(kind), command], says: line };
}

/** The most that is seen to work here. */
export async function chooseConfinement(present: Present, env: Environment): Promise<Choice> {
  if (present.sandbox === 'off') return { amendments: [], says: `Off, as the file says. ${UNCONFINED}` };
  const sandbox = await findSandbox(stateDir(env), env, 'open');
  if ('missing' in sandbox) {
    const isNeeded = present.sandbox === 'required' || present.network === 'restricted';
    const outcome = isNeeded
      ? 'The file requires one, so no agent will run.'
      : `Until then the network is open. ${UNCONFINED}`;
    return { amendments: [], says: `No sandbox works here: ${sandbox.missing} ${outcome}` };
  }
  const amendments: Amendment[] = present.sandbox
    ? []
    : [{ key: 'sandbox', value: 'required', comment: 'no agent runs unless your credentials are hidden from it' }];
  if (present.network) return { amendments, says: `${sandbox.name} works. The network is as the file says.` };

  const closed = await findSandbox(stateDir(env), env, 'restricted');
  if ('missing' in closed)
    return { amendments, says: `${sandbox.name} works, but the network stays open: ${closed.missing}` };
  const comment = "it reaches only its model's provider and what allowHosts lists";
  return {
    amendments: [...amendments, { key: 'network', value: 'restricted', comment }],
    says: `${sandbox.name} works, with a restricted network. Put hosts that the agent or agent.verify needs in agent.allowHosts.`,
  };
}
