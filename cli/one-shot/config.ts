import { fileValue, KEYS } from '../../config/keys.ts';
import { loadConfig, type LoadedConfig } from '../../config/load.ts';
import { type Tree, treeOf, valueAt } from '../../config/tree.ts';
import { type GlobalOptions, print, warn } from '../terminal/output.ts';

const VALUE_WIDTH = 24;

export async function printConfig({ format, config: file }: GlobalOptions): Promise<void> {
  const loaded = await loadConfig({ file, cwd: process.cwd(), env: process.env });
  loaded.warnings.forEach(warn);
  const inForce = treeOf(KEYS.map((key) => [key.name, fileValue(key, loaded.settings)]));
  print(format, inForce, (values) => describe(values, loaded));
}

function describe(values: Tree, { file, sources }: LoadedConfig): string {
  const nameWidth = Math.max(...KEYS.map(({ name }) => name.length));
  const rows = KEYS.map(({ name }) => {
    const value = valueAt(values, name);
    // A webhook's path or query is its password, and this text gets pasted into bug reports.
    const shown = name === 'notify.url' && typeof value === 'string' ? `${new URL(value).origin}/***` : value;
    return `${name.padEnd(nameWidth)}  ${show(shown).padEnd(VALUE_WIDTH)}  ${sources[name] ?? 'default'}`;
  });
  return [
    `Settings file: ${file ?? 'none found'}`,
    "For a watched PR, the file on its repository's default branch applies on top of these.",
    '',
    ...rows,
  ].join('\n');
}

function show(value: unknown): string {
  if (value === null) return '(not set)';
  if (Array.isArray(value)) return `[${value.map(show).join(', ')}]`;
  return typeof value === 'string' && /^[^\s,"]+$/.test(value) ? value : JSON.stringify(value);
}
