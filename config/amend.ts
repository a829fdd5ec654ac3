// Sets keys under `agent` in a config file. The text is spliced and not printed anew, so all else keeps its bytes.
import { isUtf8 } from 'node:buffer';
import { isDeepStrictEqual } from 'node:util';
import { isMap, isNode, isScalar, parseAllDocuments, type Pair, type YAMLMap } from 'yaml';
import { encodingOf } from '../core/basics/encoding.ts';
import { readEntries } from './entries.ts';
import { ConfigError } from './error.ts';

export interface Amendment {
  /** Without `agent.` */
  key: string;
  value: string | string[];
  comment: string;
}

interface Splice {
  from: number;
  to: number;
  text: string;
}

/** Throws unless the result reads as the old file with just these changes. */
export function amendAgent(bytes: Buffer, amendments: Amendment[], label: string): Buffer {
  const { text, encode } = openText(bytes);
  // Each goes to the top of its map, so the last goes in first.
  const amended = encode(amendments.reduceRight(amend, text));
  const wanted = valuesOf(bytes, label);
  for (const { key, value } of amendments) wanted.set(`agent.${key}`, value);
  try {
    if (isDeepStrictEqual(valuesOf(amended, label), wanted)) return amended;
  } catch (error) {
    if (!(error instanceof ConfigError)) throw error;
  }
  const lines = amendments.map((one) => `  ${lineOf(one)}`);
  throw new ConfigError([
    `${label} has a form that cannot be edited safely. Set these under agent yourself:`,
    ...lines,
  ]);
}

function valuesOf(bytes: Buffer, label: string): Map<string, unknown> {
  return new Map(readEntries(bytes, label).entries.map(({ key, value }) => [key.name, value]));
}

function openText(bytes: Buffer): { text: string; encode: (text: string) => Buffer } {
  const found = encodingOf(bytes);
  const swap = (buffer: Buffer): Buffer => (found === 'utf-16be' ? Buffer.from(buffer).swap16() : buffer);
  // Latin-1 gives back whatever bytes a comment in a legacy encoding has.
  const encoding = found !== 'utf-8' ? 'utf16le' : isUtf8(bytes) ? 'utf8' : 'latin1';
  const whole = swap(bytes).toString(encoding);
  const mark = /^\ufeff*/.exec(whole)?.[0] ?? '';
  return { text: whole.slice(mark.length), encode: (text) => swap(Buffer.from(mark + text, encoding)) };
}

function amend(original: string, amendment: Amendment): string {
  // What `decode` does, but keeping every offset.
  const source = original.replace(/\r(?!\n)/g, '\n').replaceAll('\u00a0', ' ');
  const newline = /\r\n?|\n/.exec(original)?.[0] ?? '\n';
  return splicesFor(source, amendment).reduceRight(
    (text, splice) => text.slice(0, splice.from) + splice.text.replaceAll('\n', newline) + text.slice(splice.to),
    original,
  );
}

/** In the order of the text. */
function splicesFor(source: string, amendment: Amendment): Splice[] {
  const { key, value } = amendment;
  const root = parseAllDocuments(source, { schema: 'failsafe' })
    .map(({ contents }) => contents)
    .find((contents) => isMap(contents));
  if (!root) return [onNewLine(source, source.length, `agent:\n  ${lineOf(amendment)}`)];

  const section = pairOf(root, 'agent');
  const agent = isMap(section?.value) ? section.value : null;
  const present = pairOf(root, `agent.${key}`) ?? (agent && pairOf(agent, key));
  if (present) return [replaceValue(source, present, root.flow || agent?.flow ? JSON.stringify(value) : spell(value))];
  if (agent?.flow) return [intoFlow(agent, key, value)];
  if (root.flow)
    return [
      section
        ? replaceValue(source, section, JSON.stringify({ [key]: value }))
        : intoFlow(root, 'agent', { [key]: value }),
    ];

  const margin = indentOf(source, root);
  if (!section) {
    const [, end] = rangeOf(root);
    const marker = source.slice(end).search(/^(?:---|\.\.\.)/m);
    const lines = `\n${margin}agent:\n${margin}  ${lineOf(amendment)}`;
    return [onNewLine(source, marker < 0 ? source.length : end + marker, lines)];
  }
  const lineEnd = source.indexOf('\n', rangeOf(section.key)[1]) + 1 || source.length;
  const line = onNewLine(source, lineEnd, `${agent ? indentOf(source, agent) : `${margin}  `}${lineOf(amendment)}`);
  return agent ? [line] : [replaceValue(source, section, ''), line];
}

function pairOf(map: YAMLMap, name: string): Pair | undefined {
  return map.items.find(({ key }) => isScalar(key) && key.value === name);
}

function rangeOf(node: unknown): [number, number] {
  const [from = 0, to = 0] = (isNode(node) && node.range) || [];
  return [from, to];
}

function indentOf(source: string, map: YAMLMap): string {
  const [start] = rangeOf(map.items[0]?.key);
  return /^ */.exec(source.slice(source.lastIndexOf('\n', start) + 1))?.[0] ?? '';
}

function onNewLine(source: string, at: number, lines: string): Splice {
  return { from: at, to: at, text: `${at === 0 || source[at - 1] === '\n' ? '' : '\n'}${lines}\n` };
}

function replaceValue(source: string, pair: Pair, text: string): Splice {
  const [from, to] = rangeOf(pair.value);
  if (from < to) return { from, to, text };
  const afterColon = source.indexOf(':', rangeOf(pair.key)[1]) + 1;
  return { from: afterColon, to: afterColon, text: text && ` ${text}` };
}

/** As JSON, so that a file which is JSON stays so. */
function intoFlow(map: YAMLMap, key: string, value: unknown): Splice {
  const at = rangeOf(map)[0] + 1;
  return { from: at, to: at, text: `"${key}": ${JSON.stringify(value)}${map.items.length > 0 ? ', ' : ''}` };
}

function spell(value: Amendment['value']): string {
  return typeof value === 'string' ? value : JSON.stringify(value);
}

function lineOf({ key, value, comment }: Amendment): string {
  return `${key}: ${spell(value)} # ${comment}`;
}
