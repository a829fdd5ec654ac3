// The JSON Schema for editors and the manual's table of keys, both made from config/keys.ts.
import * as z from 'zod';
import { DEFAULT_SETTINGS } from '../config/defaults.ts';
import { fileValue, type Key, KEYS } from '../config/keys.ts';
import { isTree, type Tree, treeOf } from '../config/tree.ts';

export const SCHEMA_FILE = new URL('../docs/config.schema.json', import.meta.url);
export const PAGE_FILE = new URL('../docs/reference/configuration.md', import.meta.url);

const HOST_NOTE = "Only the operator's file can set it.";
const GENERATED_PART = /(?<=<!-- prettier-ignore-start -->\n)[^]*(?=<!-- prettier-ignore-end -->)/;

export function jsonSchema(): unknown {
  const file = sectionSchema(treeOf(KEYS.map((key) => [key.name, keySchema(key)])));
  const titled = file.extend({ $schema: z.string().optional() }).meta({ title: 'pr-shepherd settings' });
  return z.toJSONSchema(titled, {
    io: 'input',
    target: 'draft-7',
    override: ({ jsonSchema }) => restoreDefault(jsonSchema),
  });
}

/** Zod drops the `default` of a schema that transforms its value, so it travels under another name. */
function restoreDefault(node: Tree): void {
  if (!('initial' in node)) return;
  node['default'] = node['initial'];
  delete node['initial'];
}

function keySchema(key: Key): z.ZodType {
  const initial = fileValue(key, DEFAULT_SETTINGS);
  const schema = initial === null ? key.kind.schema.nullable() : key.kind.schema;
  const description = `${key.about}${key.hostOnly ? ` ${HOST_NOTE}` : ''}`;
  return schema.optional().meta({ description, initial });
}

function sectionSchema(section: Tree): z.ZodObject {
  const shape = Object.entries(section).map(([name, child]) => [
    name,
    child instanceof z.ZodType || !isTree(child) ? child : sectionSchema(child).optional(),
  ]);
  return z.strictObject(Object.fromEntries(shape));
}

/** The page with its table of keys written afresh. */
export function withKeyTable(page: string): string {
  if (!GENERATED_PART.test(page)) throw new Error('The page has lost the comments that mark its table of keys.');
  const rows = KEYS.map((key) => [
    `\`${key.name}\`${key.hostOnly ? ' †' : ''}`,
    defaultOf(key),
    key.about,
    key.kind.allowed,
  ]);
  const table = [['Key', 'Default', 'What it does', 'Allowed'], ['---', '---', '---', '---'], ...rows];
  return page.replace(GENERATED_PART, () => table.map((cells) => `| ${cells.join(' | ')} |\n`).join(''));
}

function defaultOf(key: Key): string {
  const items = [fileValue(key, DEFAULT_SETTINGS)].flat().filter((item) => item !== null && item !== '');
  return items.map((item) => `\`${String(item)}\``).join(', ') || 'none';
}
