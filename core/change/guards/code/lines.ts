// Tells code from comments and strings, so that no rule takes one for another.
import type { Hunk } from '../diff.ts';
import type { Language } from './languages.ts';

/** A comment or a string, by offsets in its text. */
export interface Literal {
  kind: 'comment' | 'string';
  start: number;
  end: number;
}

/** In order and without overlaps. Null for text that it cannot parse. */
export type Parse = (language: Language, text: string) => Literal[] | null;

export interface CodeLine {
  /** Without comments. */
  text: string;
  /** Without comments, and with `""` for each string. */
  code: string;
  comment: string;
  indent: number;
  endsInString: boolean;
  isChanged: boolean;
  /** Its number in the old file, or that of the line before which it was added. */
  at: number;
}

/** Longer lines are generated, and would make the patterns slow. */
const MAX_LINE = 1000;

const QUOTED = /"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'/;
const TRIPLE_QUOTED = /"""[^]*?"""|'''[^]*?'''/;
// A hunk may start or end inside a block comment. A star that starts a line is the middle of one.
const SLASH_COMMENT = /\/\/.*|(?<![\w*/.])\/\*[^]*?(?:\*\/|(?![^]))|^[ \t]*\*(?:[ /].*)?$/;
const HASH_COMMENT = /(?<![^\s])#(?!\[).*/;

const scanner = (comments: RegExp[], strings: RegExp[]): RegExp =>
  new RegExp(
    [`(${comments.map(({ source }) => source).join('|')})`, ...strings.map(({ source }) => source)].join('|'),
    'gm',
  );

const HASHES = scanner([HASH_COMMENT], [TRIPLE_QUOTED, QUOTED]);
const SLASHES = scanner([SLASH_COMMENT], [TRIPLE_QUOTED, QUOTED, /`[^`]*`/]);
const SCANNERS: Partial<Record<Language, RegExp>> = {
  python: HASHES,
  ruby: scanner([HASH_COMMENT, /^=begin[^]*?(?:^=end|(?![^]))/], [QUOTED]),
  hashes: HASHES,
  php: scanner([SLASH_COMMENT, HASH_COMMENT], [QUOTED]),
  rust: scanner([SLASH_COMMENT], [/"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)'/]),
  markup: scanner([/<!--[^]*?(?:-->|(?![^]))/], [QUOTED]),
};

/** The fallback. It knows no heredocs, regular expressions or raw strings. */
function scan(language: Language, text: string): Literal[] {
  return Array.from(text.matchAll(SCANNERS[language] ?? SLASHES), (match) => ({
    kind: match[1] === undefined ? 'string' : 'comment',
    start: match.index,
    end: match.index + match[0].length,
  }));
}

/** One side of a hunk: `-` is the old and `+` the new. */
export function readLines(hunk: Hunk, side: '-' | '+', language: Language, parse?: Parse): CodeLine[] {
  const lines: CodeLine[] = [];
  const sources: string[] = [];
  let at = hunk.start;
  for (const line of hunk.lines) {
    if (line[0] === side || line[0] === ' ') {
      const source = line.slice(1, MAX_LINE).trimEnd();
      const indent = source.slice(0, source.length - source.trimStart().length).replaceAll('\t', '    ').length;
      sources.push(source);
      lines.push({ text: '', code: '', comment: '', indent, endsInString: false, isChanged: line[0] === side, at });
    }
    if (line[0] !== '+') at++;
  }
  const text = sources.join('\n');
  distribute(text, parse?.(language, text) ?? scan(language, text), lines);
  return lines;
}

function distribute(text: string, literals: Literal[], lines: CodeLine[]): void {
  let row = 0;
  const add = (kind: Literal['kind'] | 'code', piece: string): void => {
    const parts = piece.split('\n');
    for (const [index, part] of parts.entries()) {
      const line = lines[index === 0 ? row : ++row];
      if (!line) return;
      line[kind === 'comment' ? 'comment' : 'text'] += part;
      if (kind === 'code') line.code += part;
      if (kind === 'string' && index === 0) line.code += '""';
      if (kind === 'string' && index < parts.length - 1) line.endsInString = true;
    }
  };
  let offset = 0;
  for (const { kind, start, end } of literals) {
    add('code', text.slice(offset, start));
    add(kind, text.slice(start, end));
    offset = end;
  }
  add('code', text.slice(offset));
}
