// Reads git's patch format. Lines end at \n alone, so that a file's content can never pass for a header.

/** Lines that changed side by side. */
export interface DiffEdit {
  removed: string[];
  added: string[];
}

export interface Hunk {
  /** The number of its first line in the old file. */
  start: number;
  /** The nearest line above that looked to git like the start of a function or a section. */
  heading: string;
  /** Each starts with +, - or a space. */
  lines: string[];
}

export interface FileDiff {
  path: string;
  /** Differs from `path` for a rename. */
  oldPath: string;
  created: boolean;
  deleted: boolean;
  binary: boolean;
  edits: DiffEdit[];
  hunks: Hunk[];
  /** For a person to read. */
  text: string;
}

const FILE_HEADER = 'diff --git ';
const ESCAPES: Record<string, string> = { a: '\x07', b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' };

export const addedLines = (file: FileDiff): string[] => file.edits.flatMap((edit) => edit.added);
export const removedLines = (file: FileDiff): string[] => file.edits.flatMap((edit) => edit.removed);

/** Expects `--text` and `core.quotePath=false`. */
export function parseDiff(patch: string): FileDiff[] {
  return `\n${patch}`.split(`\n${FILE_HEADER}`).slice(1).map(parseFile);
}

function parseFile(section: string): FileDiff {
  const [names = '', ...lines] = section.split('\n');
  const firstHunk = lines.findIndex((line) => line.startsWith('@@'));
  const headers = firstHunk < 0 ? lines : lines.slice(0, firstHunk);
  const header = (name: string): string | undefined =>
    headers.find((line) => line.startsWith(name))?.slice(name.length);
  // Without a rename the two names are equal, so the second starts in the middle whatever spaces it holds.
  const secondName = unquote(names.slice((names.length + 1) / 2)).slice('b/'.length);
  const [from, to] = [header('rename from '), header('rename to ')];
  const binary = section.includes('\0');
  return {
    path: to ? unquote(to) : secondName,
    oldPath: from ? unquote(from) : secondName,
    created: header('new file mode') !== undefined,
    deleted: header('deleted file mode') !== undefined,
    binary,
    edits: parseEdits(lines.slice(headers.length)),
    hunks: parseHunks(lines.slice(headers.length)),
    text: `${FILE_HEADER}${binary ? `${names}\nBinary files differ` : section.replace(/\n$/, '')}\n`,
  };
}

function parseEdits(lines: string[]): DiffEdit[] {
  const edits: DiffEdit[] = [];
  let open: DiffEdit | null = null;
  for (const line of lines) {
    if (line.startsWith('+') || line.startsWith('-')) {
      if (!open) edits.push((open = { removed: [], added: [] }));
      (line.startsWith('+') ? open.added : open.removed).push(line.slice(1));
    } else if (!line.startsWith('\\')) {
      open = null;
    }
  }
  return edits;
}

function parseHunks(lines: string[]): Hunk[] {
  const hunks: Hunk[] = [];
  for (const line of lines) {
    const [, start, heading = ''] = /^@@ -(\d+)[^@]*@@ ?(.*)/.exec(line) ?? [];
    if (start) hunks.push({ start: Number(start), heading, lines: [] });
    else if (/^[ +-]/.test(line)) hunks.at(-1)?.lines.push(line);
  }
  return hunks;
}

export function unquote(name: string): string {
  if (!name.startsWith('"')) return name;
  return name
    .slice(1, -1)
    .replace(/\\([0-7]{3}|.)/g, (_, code: string) =>
      code.length === 3 ? String.fromCharCode(parseInt(code, 8)) : (ESCAPES[code] ?? code),
    );
}
