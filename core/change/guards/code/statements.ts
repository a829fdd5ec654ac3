// Groups lines into statements, and statements into blocks. A hunk rarely holds the bracket that opened its block,
// so nesting is read from indentation.
import { anyOf } from '../../../basics/regexps.ts';
import type { CodeLine } from './lines.ts';

export interface Statement {
  /** On one line, without comments. */
  text: string;
  /** The same with `""` for each string. */
  code: string;
  /** Equal for statements that differ only in layout. */
  key: string;
  lines: CodeLine[];
  at: number;
  indent: number;
  parent: Statement | null;
  children: Statement[];
  previous: Statement | null;
  next: Statement | null;
  /** The `#if` lines that it stands under. */
  directives: Statement[];
  /** The same statement on the other side of the change, perhaps edited. */
  counterpart: Statement | null;
  /** The change brings it, and most of its block. */
  isNew: boolean;
}

const MAX_LINES = 80;
const MAX_CODE = 800;
const MAX_DEPTH = 30;

const OPENS_BLOCK = /(?:\{|\bdo)(?: ?\|[^|]*\|| [\w, ()]{1,60}->)?$/;
const OPENS_LITERAL = /(?:[(,=:[]|\breturn) ?\{$|[(,] ?[&*\w.[\]]{1,80}\{$/;
const GOES_ON = /(?:\\|&&|\|\||[^=!<>]=|[^+]\+|\.|\band|\bor)$/;
const CARRIES_ON = /^(?:\??\.[a-zA-Z]|&&|\|\||->|(?:[?:+]|or|and) )/;
const ONLY_CLOSES = /^(?:[{})\];, ]*|end\)?)$/;
const DIRECTIVE = /^# ?(if|ifdef|ifndef|elif|else|endif)\b/;
const IMPORT = anyOf([
  /^(?:import|from|(?:pub )?use|extern crate|package|require|require_relative|# ?include) |^using [\w. ]+;/,
  /^(?:const|let|var) [^=]*= require\(/,
]);

export function keyOf(text: string): string {
  return text.replace(/[\s;,(){}\\]+|:$/g, '').replace(/['`]/g, '"');
}

function statementOf(lines: CodeLine[]): Statement {
  const joined = (part: 'text' | 'code'): string =>
    lines
      .map((line) => line[part].trim().replace(/\\$/, ''))
      .join(' ')
      .replace(/\s+/g, ' ')
      .replace(/([([]) | (?=[)\]]|\.[a-zA-Z])/g, '$1')
      .trim();
  const text = joined('text');
  const code = joined('code');
  // A hunk may end in the middle of an attribute's list.
  const isCut = code.startsWith('#') && code.includes('[') && !code.includes(']');
  const rest = isCut ? `${')'.repeat(Math.max(0, code.split('(').length - code.split(')').length))}]` : '';
  return {
    text: text.slice(0, MAX_CODE) + rest,
    code: code.slice(0, MAX_CODE) + rest,
    key: keyOf(text),
    lines,
    at: lines[0]?.at ?? 0,
    indent: lines[0]?.indent ?? 0,
    parent: null,
    children: [],
    previous: null,
    next: null,
    directives: [],
    counterpart: null,
    isNew: false,
  };
}

function split(all: CodeLine[]): Statement[] {
  const lines = all.filter(({ text, endsInString }) => endsInString || text.trim());
  const statements: Statement[] = [];
  let first = 0;
  let depth = 0;
  for (const [index, line] of lines.entries()) {
    const code = line.code.trim();
    for (const char of code) {
      if ('([{'.includes(char)) depth++;
      else if (')]}'.includes(char) && depth > 0) depth--;
    }
    const next = lines[index + 1];
    const isItem = code === '{' && depth > 1 && /[[(,]$/.test(lines[index - 1]?.code.trim() ?? '');
    const opensBlock = OPENS_BLOCK.test(code) && !OPENS_LITERAL.test(code) && !isItem;
    const isOpen = depth > 0 || GOES_ON.test(code) || CARRIES_ON.test(next?.code.trim() ?? '');
    if (next && index - first < MAX_LINES && (line.endsInString || (isOpen && !opensBlock))) continue;
    statements.push(statementOf(lines.slice(first, index + 1)));
    first = index + 1;
    depth = 0;
  }
  const isImport = (index: number): boolean => IMPORT.test(statements[index]?.code ?? '');
  // Rust puts attributes on imports too.
  return statements.filter(
    ({ code }, index) => !ONLY_CLOSES.test(code) && !isImport(index) && !(code.startsWith('#[') && isImport(index + 1)),
  );
}

/** `heading` stands for the function that the hunk begins in. */
export function readStatements(lines: CodeLine[], heading: string): Statement[] {
  const root = { text: heading, code: heading, comment: '', indent: 0, endsInString: false, isChanged: false, at: 0 };
  const statements = [...(heading && !IMPORT.test(heading) ? [statementOf([root])] : []), ...split(lines)];
  let open: Statement[] = [];
  let directives: Statement[] = [];
  let previous: Statement | null = null;
  for (const statement of statements) {
    const [, directive] = DIRECTIVE.exec(statement.code) ?? [];
    if (directive) {
      statement.previous = directive.startsWith('if') ? null : (directives.at(-1) ?? null);
      if (statement.previous) statement.previous.next = statement;
      if (!directive.startsWith('if')) directives = directives.slice(0, -1);
      if (directive !== 'endif') directives = [...directives.slice(-MAX_DEPTH), statement];
      continue;
    }
    open = open.filter(({ indent }) => indent < statement.indent).slice(0, MAX_DEPTH);
    Object.assign(statement, { parent: open.at(-1) ?? null, directives, previous });
    statement.parent?.children.push(statement);
    if (previous) previous.next = statement;
    open.push(statement);
    previous = statement;
  }
  return statements;
}

/** Innermost first. */
export function ancestorsOf({ parent }: Statement): Statement[] {
  return parent ? [parent, ...ancestorsOf(parent)] : [];
}

export function descendantsOf({ children }: Statement): Statement[] {
  return children.flatMap((child) => [child, ...descendantsOf(child)]);
}

/** The statement that follows its block, at its own depth. */
export function nextSibling(statement: Statement): Statement | null {
  let last = statement;
  for (let child = last.children.at(-1); child; child = last.children.at(-1)) last = child;
  return last.next?.indent === statement.indent ? last.next : null;
}

export function previousSibling({ previous, indent }: Statement): Statement | null {
  return (previous && [previous, ...ancestorsOf(previous)].find((one) => one.indent === indent)) ?? null;
}

export function wordsOf(text: string): string[] {
  return text.match(/[\p{L}_$][\p{L}\p{N}_$]*|\d[\d._]*/gu) ?? [];
}

export const isPartOf = (old: Statement, fresh: Statement): boolean =>
  wordsOf(old.code).every((word) => fresh.code.includes(word));
