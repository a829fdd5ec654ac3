// Reads a shell script far enough to tell which programs it starts. Nothing that must be safe rests on it alone.

export interface ShellWord {
  /** As written, so that a shell reads it the same way again. */
  raw: string;
  /** Without its quotes. */
  text: string;
}

const MAX_SCRIPT_CHARS = 64_000;
const MAX_NESTING = 8;
const REDIRECTION = /^\d*(?:[<>]+&?|&>+)\s*[^\s;&|()]*/;
const SEPARATORS = '\n;&|()';

/** Its simple commands, those inside `$(…)` included, without comments and redirections. */
export function splitCommands(script: string, depth = 0): ShellWord[][] {
  const source = script.slice(0, MAX_SCRIPT_CHARS).replaceAll('\\\n', ' ');
  const commands: ShellWord[][] = [[]];
  const nested: string[] = [];
  for (let at = 0; at < source.length;) {
    const char = source.charAt(at);
    const redirection = REDIRECTION.exec(source.slice(at, at + 300))?.[0];
    if (redirection) at += redirection.length;
    else if (char === '#') at = indexOrEnd(source, '\n', at);
    else if (SEPARATORS.includes(char) || /\s/.test(char)) {
      if (SEPARATORS.includes(char)) commands.push([]);
      at++;
    } else {
      const word = readWord(source, at, nested);
      commands.at(-1)?.push(word);
      at += word.raw.length;
    }
  }
  const inner = depth < MAX_NESTING ? nested.flatMap((text) => splitCommands(text, depth + 1)) : [];
  return [...inner, ...commands.filter((words) => words.length > 0)];
}

function readWord(source: string, start: number, nested: string[]): ShellWord {
  let text = '';
  let isQuoted = false;
  let at = start;
  while (at < source.length) {
    const char = source.charAt(at);
    let end = at;
    if (!isQuoted && (SEPARATORS.includes(char) || /[\s<>]/.test(char))) break;
    if (char === '"') isQuoted = !isQuoted;
    else if (char === '\\') text += source.charAt(++end);
    else if (char === "'" && !isQuoted) {
      end = indexOrEnd(source, "'", at + 1);
      text += source.slice(at + 1, end);
    } else if (char === '`' || source.startsWith('$(', at)) {
      end = char === '`' ? indexOrEnd(source, '`', at + 1) : closingBracket(source, at + 1);
      nested.push(source.slice(at + (char === '`' ? 1 : 2), end));
      text += source.slice(at, end + 1);
    } else text += char;
    at = end + 1;
  }
  return { raw: source.slice(start, at), text };
}

function indexOrEnd(source: string, char: string, from: number): number {
  const at = source.indexOf(char, from);
  return at < 0 ? source.length : at;
}

function closingBracket(source: string, opening: number): number {
  let open = 0;
  for (let at = opening; at < source.length; at++) {
    open += Number(source[at] === '(') - Number(source[at] === ')');
    if (open === 0) return at;
  }
  return source.length;
}

/** One word for a POSIX shell, whatever the text holds. */
export function quote(text: string): string {
  return /^[\w@%+:,./-]+$/.test(text) ? text : `'${text.replaceAll('\0', '').replaceAll("'", `'\\''`)}'`;
}

/** The quote that is open at the end of a script's beginning. */
export function openQuote(beginning: string): '"' | "'" | null {
  const open: string[] = [];
  for (let at = 0; at < beginning.length; at++) {
    const [char, inner] = [beginning.charAt(at), open.at(-1)];
    if (char === inner) open.pop();
    else if (inner === "'") continue;
    else if (char === '\\') at++;
    else if (char === '(' && (inner !== '"' || beginning[at - 1] === '$')) open.push(')');
    else if (inner === '"') continue;
    else if (char === '"' || char === "'") open.push(char);
    else if (char === '#' && /^\s?$/.test(beginning.charAt(at - 1))) at = indexOrEnd(beginning, '\n', at);
  }
  const inner = open.at(-1);
  return inner === '"' || inner === "'" ? inner : null;
}
