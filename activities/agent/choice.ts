import type { TaskItem } from '../../core/model/fix.ts';
import { compilePattern } from '../../core/basics/patterns.ts';
import type { AgentChoice, AgentSettings } from '../../core/model/settings.ts';
import type { Adapter } from './adapters/adapter.ts';
import { claude } from './adapters/claude.ts';
import { codex } from './adapters/codex.ts';
import { command } from './adapters/command.ts';
import { gemini } from './adapters/gemini.ts';

export const ADAPTERS = { claude, codex, gemini, command };

export interface Agent {
  adapter: Adapter;
  /** Empty when none is configured. */
  argv: string[];
  model: string | null;
  prompt: string | undefined;
}

export interface Assignment {
  agent: Agent;
  items: TaskItem[];
}

/** The main agent's command and model mean nothing to an agent of another kind, so they are not inherited. */
export function chooseAgent(settings: AgentSettings, choice: AgentChoice = {}): Agent {
  const kind = choice.kind ?? (choice.command ? 'command' : settings.kind);
  const adapter = ADAPTERS[kind === 'none' ? 'command' : kind];
  const inherited = kind === settings.kind && kind !== 'none' ? settings : null;
  return {
    adapter,
    argv: choice.command ?? (inherited || kind === 'command' ? settings.command : null) ?? adapter.program,
    model: choice.model ?? inherited?.model ?? null,
    prompt: choice.prompt,
  };
}

/** A failed check goes to the first route that matches it. The main agent comes last, with the rest. */
export function assign(settings: AgentSettings, items: TaskItem[]): Assignment[] {
  const routes = settings.routes.map((route) => ({ route, matches: compilePattern(route.pattern) }));
  const owners = items.map(({ kind, name = '', text }) =>
    kind === 'check' ? routes.find(({ matches }) => matches(name) || matches(text))?.route : undefined,
  );
  return [...settings.routes, undefined]
    .map((route) => ({ agent: chooseAgent(settings, route), items: items.filter((_, at) => owners[at] === route) }))
    .filter((assignment) => assignment.items.length > 0);
}
