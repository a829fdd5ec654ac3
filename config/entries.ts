// Finds the known keys in a file, and says what is odd about the others. Their values are checked in parse.ts.
import { oneLine } from '../core/basics/text.ts';
import { decode } from './decode.ts';
import { parseYaml, type Path } from './document.ts';
import { ConfigError, firstFew } from './error.ts';
import { type Key, KEYS } from './keys.ts';
import { nearest } from './nearest.ts';
import { RENAMED_KEYS, RETIRED_KEYS } from './old-keys.ts';
import { isTree, type Tree } from './tree.ts';

export interface ConfigEntry {
  key: Key;
  /** The name in the file, which may be an old one. */
  written: string;
  value: unknown;
  /** `FILE:LINE` of the key, or of something inside its value. */
  locate: (inside?: Path) => string;
}

export interface FileEntries {
  entries: ConfigEntry[];
  warnings: string[];
}

type Setting = Omit<ConfigEntry, 'key'>;

const NAMES = KEYS.map(({ name }) => name);
const SECTIONS = [...new Set(NAMES.filter((name) => name.includes('.')).map((name) => name.replace(/\.\w+$/, '')))];

export function readEntries(bytes: Uint8Array, label: string): FileEntries {
  const { data, locate } = parseYaml(decode(bytes, label), label);
  if (data === null) return { entries: [], warnings: [] };
  if (!isTree(data))
    throw new ConfigError(`${locate([])}: the file must be a map of keys, as in "watch: { maxTurns: 20 }".`);

  const settings = flatten(data, [], locate);
  const found: FileEntries = { entries: [], warnings: [] };
  const strangers: Setting[] = [];
  for (const setting of settings) {
    const key = KEYS.find(({ name }) => name === (RENAMED_KEYS.get(setting.written) ?? setting.written));
    if (!key) strangers.push(setting);
    else if (setting.value !== null) add(found, { ...setting, key }, settings);
  }
  found.warnings.push(...firstFew(strangers, ({ written, locate }) => `${locate()}: ${describeStranger(written)}`));
  return found;
}

function flatten(tree: Tree, parent: string[], locate: (path: Path) => string): Setting[] {
  return Object.entries(tree).flatMap(([name, value]) => {
    const path = [...parent, name];
    const written = path.join('.');
    if (written === '$schema') return [];
    if (!SECTIONS.includes(written)) return [{ written, value, locate: (inside = []) => locate([...path, ...inside]) }];
    if (value === null || isTree(value)) return flatten(value ?? {}, path, locate);
    const names = NAMES.filter((key) => key.startsWith(`${written}.`)).map((key) => key.slice(written.length + 1));
    throw new ConfigError(`${locate(path)}: ${written} must be a map with any of the keys ${names.join(', ')}.`);
  });
}

function add({ entries, warnings }: FileEntries, entry: ConfigEntry, all: Setting[]): void {
  const { key, written, locate } = entry;
  if (written !== key.name) {
    const isSuperseded = all.some((other) => other.written === key.name && other.value !== null);
    const outcome = isSuperseded
      ? 'which is also set and wins. Remove the old key.'
      : 'and is read as that. Rename it.';
    warnings.push(`${locate()}: ${written} is now ${key.name}, ${outcome}`);
    if (isSuperseded) return;
  }
  const earlier = entries.find((other) => other.key === key);
  if (earlier) throw new ConfigError(`${locate()}: ${key.name} is also set at ${earlier.locate()}. Keep one.`);
  entries.push(entry);
  warnings.push(...unknownFields(entry));
}

function describeStranger(written: string): string {
  const reason = RETIRED_KEYS.get(written);
  if (reason) return `${written} no longer applies and is ignored: ${reason}.`;
  // The right name may be in the wrong section, or in none.
  const section = written.slice(0, written.lastIndexOf('.') + 1).slice(0, 80);
  const misplaced = (name: string): string => `${section} ${name.slice(name.lastIndexOf('.') + 1)}`;
  return unknownKey(
    written,
    nearest(written, [...SECTIONS, ...NAMES], (name) => [name, misplaced(name)]),
  );
}

function unknownFields({ key, value, locate }: ConfigEntry): string[] {
  const { fields } = key.kind;
  if (!fields) return [];
  const maps: [Path, unknown][] = Array.isArray(value) ? value.map((item, index) => [[index], item]) : [[[], value]];
  const strangers = maps
    .flatMap(([path, map]) => Object.keys(isTree(map) ? map : {}).map((field) => ({ path, field })))
    .filter(({ field }) => !fields.includes(field));
  return firstFew(strangers, ({ path, field }) => {
    const advice = unknownKey(`${key.name}.${field}`, `${key.name}.${nearest(field, fields)}`);
    return `${locate([...path, field])}: ${advice}`;
  });
}

function unknownKey(written: string, nearestName: string): string {
  return `unknown key ${oneLine(written, 80)} is ignored. The nearest is ${nearestName}.`;
}
