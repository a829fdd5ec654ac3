import * as z from 'zod';
import type { AgentSettings } from '../core/model/settings.ts';
import { listOf, oneOf, pattern, readBoolean, shortText, type ValueKind } from './values.ts';

const KINDS = ['claude', 'codex', 'gemini', 'command'];

export const agentKind = oneOf(['none', ...KINDS]);

export const argv: ValueKind = {
  schema: z
    .array(z.string())
    .min(1)
    .refine(([program]) => program?.trim() !== '', 'The first item names the program.'),
  allowed: 'a list of a program and its arguments, such as [npm, test], which no shell reads',
};

const autoOrOff = oneOf(['auto', 'off']).schema;

export const setup: ValueKind = { schema: z.union([autoOrOff, argv.schema]), allowed: `auto, off, or ${argv.allowed}` };

export const autofix: ValueKind = {
  schema: z.union([autoOrOff, z.array(argv.schema).max(20)]),
  allowed: 'auto, off, or a list of commands that are each a list, such as [[npm, run, format]]',
};

export const variableNames: ValueKind = {
  ...listOf('variable names, without values', z.string().regex(/^[A-Za-z_]\w*$/)),
  secret: true,
};

const HOST = /^(?:(?:\*\.)?[\w-]+(?:\.[\w-]+)*\.?|\[[\da-fA-F:.]+\])(?::[1-9]\d{0,4})?$/;

export const hosts = listOf(
  'hosts, such as example.com, "*.example.com" or localhost:8080, with no scheme or path',
  shortText.regex(HOST).refine((host) => URL.canParse(`http://${host.replace('*.', '')}`)),
);

export const machinePaths = listOf(
  'paths that start with / or ~/',
  z
    .string()
    .max(1000)
    .regex(/^~?\/./),
);

const choice = z.object({
  kind: oneOf(KINDS).schema.optional(),
  command: argv.schema.optional(),
  model: shortText.optional(),
  prompt: z.string().max(20_000).optional(),
});
const route = z.object({ pattern, ...choice.shape });
const CHOICE_FIELDS = `kind (${oneOf(KINDS).allowed}), command (a list), model and prompt`;

function readEvaluator(value: unknown): unknown {
  if (typeof value !== 'string') return value;
  const word = value.trim().toLowerCase();
  // The name of an agent is never a model's.
  if (KINDS.includes(word)) return { kind: word };
  return word === 'none' ? false : (readBoolean(word) ?? value);
}

export const evaluator: ValueKind = {
  schema: z.preprocess(readEvaluator, z.union([z.boolean(), shortText, choice])).transform((value) => {
    if (typeof value === 'boolean') return value ? {} : null;
    return typeof value === 'string' ? { model: value } : value;
  }),
  allowed: `true, false, a model's name, or a map with any of ${CHOICE_FIELDS}`,
  fields: Object.keys(choice.shape),
};

export const routes: ValueKind = {
  ...listOf(`maps, each with a pattern and any of ${CHOICE_FIELDS}`, route),
  fields: Object.keys(route.shape),
};

/** Each place that asks for kind `command` although neither it nor the main agent has a command. */
export function missingCommands(agent: AgentSettings): { key: string; inside: PropertyKey[] }[] {
  if (agent.command) return [];
  return [
    { key: 'agent.kind', inside: [], choice: agent },
    { key: 'agent.evaluator', inside: ['kind'], choice: agent.evaluator },
    ...agent.routes.map((choice, index) => ({ key: 'agent.routes', inside: [index, 'kind'], choice })),
  ].filter(({ choice }) => choice?.kind === 'command' && !choice.command);
}
