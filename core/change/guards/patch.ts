// Reads a diff that a person saved, where `parseDiff` reads only what our own git printed. Every hunk is counted,
// so that a diff which was cut short is an error and not a pass.
import { parseDiff, unquote, type FileDiff } from './diff.ts';

const HUNK = /^@@ -\d+(?:,(\d+))? \+\d+(?:,(\d+))? @@/;
const KEPT_HEADER = /^(?:new file mode|deleted file mode|rename from|rename to) /;
const BODILESS = /^(?:Binary files |GIT binary patch|(?:new|deleted) file mode|(?:old|new) mode|(?:rename|copy) to )/;
// oxlint-disable-next-line no-control-regex -- a colour starts with the escape character
const COLOUR = /\u001b\[[\d;]*m/g;
const NO_FILE = '/dev/null';

interface Section {
  line: number;
  names: string;
  from?: string;
  to?: string;
  headers: string[];
  body: string[];
  needsBody: boolean;
}

function damaged(line: number, problem: string): Error {
  return new Error(`it is damaged at line ${line}: ${problem}. Save it again with: git diff --output=FILE`);
}

/** Takes the output of `git diff`, `show`, `log -p` and `format-patch`, and of `diff -u`. */
export function readPatch(text: string): FileDiff[] {
  const lines = text
    .replace(COLOUR, '')
    .replace(/\r?\n$/, '')
    .split(/\r?\n/);
  const sections: Section[] = [];
  const open = (line: number, names: string): Section => {
    const section = { line, names, headers: [], body: [], needsBody: true };
    sections.push(section);
    return section;
  };
  let section: Section | null = null;
  for (let index = 0; index < lines.length; index++) {
    const line = lines[index] ?? '';
    if (/^diff --(?:cc|combined) /.test(line))
      throw new Error('it is the combined diff of a merge. Diff against one parent.');
    if (line.startsWith('diff --git ')) {
      section = open(index + 1, line.slice('diff --git '.length));
    } else if (line.startsWith('--- ') && lines[index + 1]?.startsWith('+++ ')) {
      if (!section || section.from !== undefined) section = open(index + 1, '');
      [section.from, section.to] = [line, lines[++index] ?? ''].map((one) => one.slice(4).split('\t')[0]?.trimEnd());
      section.needsBody = true;
    } else if (line.startsWith('@@')) {
      if (!section) throw damaged(index + 1, 'a hunk belongs to no file');
      index = readHunk(lines, index, section.body);
    } else if (/^(?:commit|From) [0-9a-f]{7,}|^-- $/.test(line)) {
      section = null;
    } else if (section?.body.length === 0) {
      if (KEPT_HEADER.test(line)) section.headers.push(line);
      if (BODILESS.test(line)) section.needsBody = false;
      if (/^Binary files |^GIT binary/.test(line)) section.headers.push('\0');
    } else if (section && /^[+-]/.test(line) && line !== '--') {
      throw damaged(index + 1, 'a hunk is longer than its header says');
    }
  }
  if (sections.length === 0) throw new Error('it is not a diff. Make one with: git diff');
  return sections.flatMap(parseSection);
}

/** Returns the index of the hunk's last line. */
function readHunk(lines: string[], start: number, body: string[]): number {
  const [header, oldCount = '1', newCount = '1'] = HUNK.exec(lines[start] ?? '') ?? [];
  if (!header) throw damaged(start + 1, "a hunk's header cannot be read");
  body.push(lines[start] ?? '');
  let [before, after, index] = [Number(oldCount), Number(newCount), start];
  while (before > 0 || after > 0) {
    // Editors and mailers strip the space of an empty line.
    const line = lines[++index] === '' ? ' ' : lines[index];
    if (line === undefined || !/^[ +\\-]/.test(line)) throw damaged(index + 1, 'a hunk is cut short');
    if (line[0] === ' ' || line[0] === '-') before--;
    if (line[0] === ' ' || line[0] === '+') after--;
    if (before < 0 || after < 0) throw damaged(index + 1, 'a hunk does not match its header');
    body.push(line);
  }
  return index;
}

function parseSection({ line, names, from, to, headers, body, needsBody }: Section): FileDiff[] {
  if (needsBody && body.length === 0) throw damaged(line, 'a file has no hunk');
  const [old = '', fresh = ''] = [
    from ?? names.slice(0, (names.length - 1) / 2),
    to ?? names.slice((names.length + 1) / 2),
  ].map(decode);
  const hasPrefix = (name: string): boolean => name === NO_FILE || /^[abciow12]\//.test(name);
  const isPrefixed = hasPrefix(old) && hasPrefix(fresh) && old !== fresh;
  const path = (fresh === NO_FILE ? old : fresh).slice(isPrefixed ? 2 : 0);
  const renamed = (word: string): string =>
    decode(headers.find((one) => one.startsWith(word))?.slice(word.length) ?? '');
  return parseDiff(['diff --git a/ b/', ...headers, ...body].join('\n')).map((file) => ({
    ...file,
    path: renamed('rename to ') || path,
    oldPath: renamed('rename from ') || path,
    created: file.created || old === NO_FILE,
    deleted: file.deleted || fresh === NO_FILE,
  }));
}

/** By default git writes each byte of a name that is not ASCII in octal. */
function decode(name: string): string {
  const text = unquote(name);
  return /\\[23]\d\d/.test(name) ? new TextDecoder().decode(Uint8Array.from(text, (char) => char.charCodeAt(0))) : text;
}
