import type * as z from 'zod';
import type { SettingsLayer } from '../core/model/settings.ts';
import { oneLine } from '../core/basics/text.ts';
import { missingCommands } from './agent-values.ts';
import { DEFAULT_SETTINGS } from './defaults.ts';
import type { Path } from './document.ts';
import type { ConfigEntry, FileEntries } from './entries.ts';
import { ConfigError } from './error.ts';
import { applyLayers } from './layers.ts';
import { isTree, treeOf } from './tree.ts';

export interface ParsedConfig {
  layer: SettingsLayer;
  /** `FILE:LINE` by key name. */
  sources: Record<string, string>;
  warnings: string[];
}

/** Comes before the values are checked, so a key that has no effect cannot spoil the file. */
export function ignoreHostKeys({ entries, warnings }: FileEntries, reason: string): FileEntries {
  const ignored = entries.filter(({ key }) => key.hostOnly);
  const [first] = ignored;
  if (!first) return { entries, warnings };
  const names = ignored.map(({ written }) => written).join(', ');
  return {
    entries: entries.filter(({ key }) => !key.hostOnly),
    warnings: [`${first.locate()}: ignoring ${names}: ${reason}`, ...warnings],
  };
}

/** Throws one `ConfigError` that lists every wrong value. */
export function parseEntries({ entries, warnings }: FileEntries): ParsedConfig {
  const results = entries.map((entry) => ({ entry, ...entry.key.kind.schema.safeParse(entry.value) }));
  const problems = results.flatMap(({ entry, error }) => (error ? [describeProblem(entry, error.issues)] : []));
  if (problems.length > 0) throw new ConfigError(problems);

  const layer: SettingsLayer = treeOf(results.map(({ entry, data }) => [entry.key.setting, data]));
  return {
    layer,
    sources: Object.fromEntries(entries.map(({ key, locate }) => [key.name, locate()])),
    warnings: [...warnings, ...checkAgent(layer, entries)],
  };
}

function describeProblem({ key, written, value, locate }: ConfigEntry, [issue]: z.core.$ZodIssue[]): string {
  const { path, advice } = innermost(issue);
  const input = path.reduce(
    (outer, step) => (typeof outer === 'object' && outer ? Reflect.get(outer, step) : outer),
    value,
  );
  const subject = path.length === 0 ? 'it' : nameOf(written, path);
  const found = key.kind.secret ? '' : `, but ${subject} is ${describeValue(input)}`;
  return `${locate(path)}: ${written} must be ${key.kind.allowed}${found}.${advice}`;
}

/** Of a union's branches, the one that got furthest into the value is the one that was meant. */
function innermost(issue: z.core.$ZodIssue | undefined): { path: Path; advice: string } {
  const deeper = issue?.code === 'invalid_union' ? issue.errors.flat().find(({ path }) => path.length > 0) : undefined;
  const { path = [], code, message } = deeper ?? issue ?? {};
  return { path, advice: code === 'custom' ? ` ${message}` : '' };
}

function nameOf(key: string, inside: Path): string {
  return key + inside.map((step) => (typeof step === 'number' ? `[${step}]` : `.${String(step)}`)).join('');
}

function describeValue(value: unknown): string {
  if (typeof value === 'string') return `"${oneLine(value, 60)}"`;
  if (Array.isArray(value)) return `a list of ${value.length}`;
  return isTree(value) ? 'a map' : 'missing';
}

/** Rules that span keys. These keys are all the operator's, so one file holds all that there is to know. */
function checkAgent(layer: SettingsLayer, entries: ConfigEntry[]): string[] {
  const { agent } = applyLayers(DEFAULT_SETTINGS, layer);
  const locate = (name: string, inside?: Path): string | undefined =>
    entries.find(({ key }) => key.name === name)?.locate(inside);

  const problems = missingCommands(agent).map(
    ({ key, inside }) =>
      `${locate(key, inside)}: ${nameOf(key, inside)} is "command", so a command must be set, as in "command: [node, agent.js]".`,
  );
  if (problems.length > 0) throw new ConfigError(problems);

  const isIdle = agent.kind === 'none' && agent.command && layer.agent?.kind === undefined;
  return isIdle ? [`${locate('agent.command')}: agent.command does not run until agent.kind is "command".`] : [];
}
