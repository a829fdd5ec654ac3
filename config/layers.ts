import type { Settings, SettingsLayer } from '../core/model/settings.ts';
import { isTree, merge, type Tree } from './tree.ts';

export type { SettingsLayer };

/** The † keys. They choose what runs on the host, what it spends and whom it trusts, so a repository cannot set them. */
const HOST_SETTINGS: readonly string[] = [
  'repositories',
  'review.trustedLogins',
  'agent.kind',
  'agent.command',
  'agent.model',
  'agent.env',
  'agent.sandbox',
  'agent.network',
  'agent.allowHosts',
  'agent.allowPaths',
  'agent.maxRuns',
  'agent.maxCostUsd',
  'agent.concurrency',
  'agent.verify',
  'agent.setup',
  'agent.reproduce',
  'agent.autofix',
  'agent.evaluator',
  'agent.routes',
  'commits.signOff',
  'commits.signingKey',
  'notify.url',
  'github.writeSpacingMs',
];

export function isHostSetting(path: string): boolean {
  return HOST_SETTINGS.includes(path);
}

/** Later layers win. Maps merge and lists replace. */
export function applyLayers(base: Settings, ...layers: (SettingsLayer | null | undefined)[]): Settings {
  return layers.reduce<Settings>((settings, layer) => ({ ...settings, ...merge({ ...settings }, layer ?? {}) }), base);
}

export function withoutHostKeys(layer: SettingsLayer): SettingsLayer {
  return dropHostSettings(layer, '');
}

function dropHostSettings(tree: Tree, prefix: string): Tree {
  const kept = Object.entries(tree)
    .filter(([name]) => !isHostSetting(prefix + name))
    .map(([name, value]) => [name, isTree(value) ? dropHostSettings(value, `${prefix}${name}.`) : value] as const)
    .filter(([, value]) => !isTree(value) || Object.keys(value).length > 0);
  return Object.fromEntries(kept);
}
