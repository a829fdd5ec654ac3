import { isAlias, isCollection, isMap, isNode, isScalar, isSeq, Lexer, LineCounter, parseAllDocuments } from 'yaml';
import type { Document, ErrorCode, Node, YAMLMap } from 'yaml';
import { messageOf } from '../core/basics/errors.ts';
import { oneLine } from '../core/basics/text.ts';
import { ConfigError } from './error.ts';

export type Path = readonly PropertyKey[];

export interface ConfigDocument {
  /** Every scalar is text or null: the key decides what `no`, `010` or `1.10` means, not YAML. */
  data: unknown;
  /** `FILE:LINE` of a key or list item, or of the nearest thing around it that the file spells out. */
  locate: (path: Path) => string;
}

const MAX_TOKENS = 20_000;
const MAX_ALIASES = 100;
const MAX_ALIASED_VALUES = 10_000;
const MAX_DEPTH = 20;

const ADVICE: Partial<Record<ErrorCode, string>> = {
  TAB_AS_INDENT: 'Indent with spaces.',
  BAD_DQ_ESCAPE: 'Put a value with a backslash in single quotes.',
  TAG_RESOLVE_FAILED: 'Put a value that starts with ! in quotes.',
  BAD_SCALAR_START: 'Put the value in quotes, or remove the line if it is a Markdown fence.',
  BLOCK_AS_IMPLICIT_KEY: 'Check the indentation, and put a value that holds ": " in quotes.',
};

type Refuse = (offset: number | undefined, problem: string) => never;

export function parseYaml(text: string, label: string): ConfigDocument {
  const lineCounter = new LineCounter();
  const place = (offset = 0): string => `${label}:${lineCounter.linePos(offset).line}`;
  const refuse: Refuse = (offset, problem) => {
    throw new ConfigError(`${place(offset)}: ${problem}`);
  };

  checkLength(text, label);
  try {
    const document = onlyDocument(text, lineCounter, refuse);
    checkNodes(document?.contents, refuse);
    return {
      data: document?.toJS({ maxAliasCount: -1 }) ?? null,
      locate: (path) => place(offsetOf(document?.contents, path)),
    };
  } catch (error) {
    if (error instanceof ConfigError) throw error;
    throw new ConfigError(`${label}: this is not valid YAML: ${oneLine(messageOf(error))}.`);
  }
}

/** A megabyte of brackets would keep the parser, and with it a worker, busy for many seconds. */
function checkLength(text: string, label: string): void {
  let tokens = 0;
  for (const token of new Lexer().lex(text)) {
    if (/^\s*[^\s#]/.test(token) && ++tokens > MAX_TOKENS) {
      throw new ConfigError(`${label}: a settings file can have at most ${MAX_TOKENS} YAML tokens, comments aside.`);
    }
  }
}

function onlyDocument(text: string, lineCounter: LineCounter, refuse: Refuse): Document.Parsed | undefined {
  const documents = parseAllDocuments(text, {
    lineCounter,
    schema: 'failsafe',
    customTags: ['null'],
    resolveKnownTags: false,
    merge: true,
    // The library's own check takes quadratic time.
    uniqueKeys: false,
    // Its long messages quote the line, which may hold a secret.
    prettyErrors: false,
  });
  const [fault] = documents.flatMap(({ errors, warnings }) => [...errors, ...warnings]);
  if (fault)
    refuse(fault.pos[0], `this is not valid YAML: ${oneLine(fault.message)}. ${ADVICE[fault.code] ?? ''}`.trim());
  const [first, second] = documents.filter(({ contents }) => !(isScalar(contents) && contents.value === null));
  if (second) refuse(second.range[0], 'a second YAML document starts here. Remove the --- line.');
  return first;
}

/** Refuses repeated keys, garbled text and aliases that run away, before anything is expanded. */
function checkNodes(root: unknown, refuse: Refuse): void {
  const anchorSizes = new Map<string, number>();
  let aliases = 0;
  let aliasedValues = 0;

  function sizeOf(node: unknown, depth: number): number {
    if (!isNode(node)) return 0;
    const offset = node.range?.[0];
    if (depth > MAX_DEPTH) refuse(offset, `values can be nested at most ${MAX_DEPTH} deep.`);
    if (isAlias(node)) {
      const size = anchorSizes.get(node.source);
      if (size === undefined) refuse(offset, `*${oneLine(node.source, 60)} names no anchor. Put a glob in quotes.`);
      aliases += 1;
      aliasedValues += size;
      if (aliases > MAX_ALIASES || aliasedValues > MAX_ALIASED_VALUES) {
        refuse(offset, `a file can have at most ${MAX_ALIASES} aliases, for ${MAX_ALIASED_VALUES} values in all.`);
      }
      return size;
    }
    if (isScalar(node) && String(node.value).includes('\ufffd')) {
      refuse(offset, 'this line is not valid UTF-8. Save the file as UTF-8.');
    }
    if (isMap(node)) checkKeys(node, refuse);
    // An alias inside its own anchor would never end.
    if (node.anchor) anchorSizes.set(node.anchor, Infinity);
    const size = childrenOf(node).reduce<number>((sum, child) => sum + sizeOf(child, depth + 1), 1);
    if (node.anchor) anchorSizes.set(node.anchor, size);
    return size;
  }
  sizeOf(root, 0);
}

function childrenOf(node: Node): unknown[] {
  if (isMap(node)) return node.items.flatMap(({ key, value }) => [key, value]);
  return isSeq(node) ? node.items : [];
}

function checkKeys(map: YAMLMap, refuse: Refuse): void {
  const seen = new Set<unknown>();
  for (const { key } of map.items) {
    if (!isScalar(key)) refuse((isNode(key) ? key : map).range?.[0], 'a key must be a plain name.');
    if (seen.has(key.value)) refuse(key.range?.[0], `${oneLine(String(key.value), 60)} appears twice. Keep one.`);
    seen.add(key.value);
  }
}

function offsetOf(node: unknown, [step, ...rest]: Path): number | undefined {
  if (step === undefined || !isCollection(node)) return undefined;
  const value = node.get(step, true);
  const start = isMap(node) ? node.items.find(({ key }) => isScalar(key) && key.value === step)?.key : value;
  return offsetOf(value, rest) ?? (isNode(start) ? start.range?.[0] : undefined);
}
