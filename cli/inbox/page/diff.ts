// A git diff, in colour. What cannot be parsed is shown as it is, since a person may be about to approve it.
import { diffWordsWithSpace, parsePatch, type StructuredPatch, type StructuredPatchHunk } from 'diff';
import { button, el, scrollable, type Child } from './dom.ts';
import { counted } from './words.ts';

const LINES_AT_ONCE = 500;
const OPEN_FILES = 10;
const MAX_WORD_EDITS = 12;
const KINDS: Record<string, string> = { '+': 'added', '-': 'removed', '@': 'hunk', '\\': 'hunk' };

interface DiffLine {
  text: string;
  before?: number;
  after?: number;
  /** The line that it replaces, or is replaced by. */
  twin?: string | undefined;
}

/** The files at `heldPaths` come first. */
export function diffView(diff: string, heldPaths: (string | undefined)[]): HTMLElement[] {
  const isHeld = ({ file }: { file: StructuredPatch | null }): number =>
    Number(file !== null && pathsOf(file).some((path) => heldPaths.includes(path)));
  return diff
    .split(/(?<=\n)(?=diff --git )/)
    .filter((text) => text.trim())
    .map((text) => ({ text, file: parseFile(text) }))
    .toSorted((a, b) => isHeld(b) - isHeld(a))
    .map(({ text, file }, index) => fileView(text, file, index < OPEN_FILES && file?.hunks.length !== 0));
}

function parseFile(text: string): StructuredPatch | null {
  try {
    const [file, ...others] = parsePatch(text);
    if (!file?.newFileName || others.length > 0) return null;
    // The parser passes over a line that it does not know, such as a note that the diff was cut short.
    const parsed = file.hunks.reduce((sum, { lines }) => sum + 1 + lines.length, 0);
    const given = /(?<=\n)@@ .*/s.exec(text)?.[0].replace(/\n$/, '').split('\n').length ?? 0;
    return parsed === given ? file : null;
  } catch {
    return null;
  }
}

function fileView(text: string, file: StructuredPatch | null, open: boolean): HTMLElement {
  const name = file ? nameOf(file) : text.slice(0, text.indexOf('\n')).replace('diff --git ', '');
  const lines = file?.hunks.length
    ? file.hunks.flatMap(linesOf)
    : text
        .trimEnd()
        .split('\n')
        .map((line) => ({ text: line }));
  const tally = (sign: string): number => lines.filter((line) => line.text.startsWith(sign)).length;
  const summary = el(
    'summary',
    '',
    el('span', 'path', name),
    ...(file ? remarksOn(file).map((remark) => el('span', 'tag', remark)) : []),
    Boolean(file?.hunks.length) &&
      el('span', 'tally', el('span', 'plus', `+${tally('+')}`), el('span', 'minus', `−${tally('-')}`)),
  );
  const view = Object.assign(el('details', 'panel', summary), { open });
  const draw = (): void => view.append(scrollable(linesView(lines), `Changes to ${name}`));
  if (open) draw();
  else view.addEventListener('toggle', draw, { once: true });
  return view;
}

function pathsOf({ oldFileName = '', newFileName = '' }: StructuredPatch): [string, string] {
  return [oldFileName.replace(/^a\//, ''), newFileName.replace(/^b\//, '')];
}

function nameOf(file: StructuredPatch): string {
  const [from, to] = pathsOf(file);
  return file.isDelete ? from : file.isRename || file.isCopy ? `${from} → ${to}` : to;
}

function remarksOn({ isCreate, isDelete, isBinary, oldMode, newMode }: StructuredPatch): string[] {
  const mode = newMode !== undefined && (oldMode !== undefined || newMode !== '100644') && `mode ${newMode}`;
  return [isCreate && 'new', isDelete && 'deleted', isBinary && 'binary', mode].filter(
    (one) => typeof one === 'string',
  );
}

function linesOf({ oldStart, oldLines, newStart, newLines, lines }: StructuredPatchHunk): DiffLine[] {
  let [before, after] = [oldStart, newStart];
  const signs = lines.map((text) => text[0] ?? ' ').join('');
  const twins = new Map<number, number>();
  for (const { 0: run, 1: removed = '', index } of signs.matchAll(/(-+)\+*/g)) {
    if (run.length !== 2 * removed.length) continue;
    for (let at = index; at < index + removed.length; at++)
      twins.set(at, at + removed.length).set(at + removed.length, at);
  }
  return [
    {
      text: `@@ -${oldLines ? oldStart : oldStart - 1},${oldLines} +${newLines ? newStart : newStart - 1},${newLines} @@`,
    },
    ...lines.map((text, at) => ({
      text,
      twin: lines[twins.get(at) ?? -1],
      ...(' -'.includes(signs.charAt(at)) && { before: before++ }),
      ...(' +'.includes(signs.charAt(at)) && { after: after++ }),
    })),
  ];
}

function linesView(lines: DiffLine[]): HTMLElement {
  const view = el('div', 'code diff');
  function showFrom(start: number): void {
    const end = start + LINES_AT_ONCE;
    view.append(...lines.slice(start, end).map(lineView));
    if (end >= lines.length) return;
    const more = button(`Show more (${counted(lines.length - end, 'line')} left)`, 'more', () => {
      view.focus({ preventScroll: true });
      more.remove();
      showFrom(end);
    });
    view.append(more);
  }
  showFrom(0);
  return view;
}

function lineView(line: DiffLine): HTMLElement {
  const { text, before, after } = line;
  const isNumbered = before !== undefined || after !== undefined;
  return el(
    'div',
    `line ${KINDS[text.charAt(0)] ?? ''}`,
    el('span', 'number', String(before ?? '')),
    el('span', 'number', String(after ?? '')),
    el('span', 'sign', isNumbered && text.charAt(0)),
    el('span', 'text', ...(isNumbered ? wordsOf(line) : [text])),
  );
}

/** Marks the words that differ from the line's twin. */
function wordsOf({ text, twin }: DiffLine): Child[] {
  const own = text.slice(1);
  const words = twin && diffWordsWithSpace(twin.slice(1), own, { maxEditLength: MAX_WORD_EDITS });
  if (!words) return [own.replace(/\r$/, '')];
  return words
    .filter(({ removed }) => !removed)
    .map(({ value, added }) => (added ? el('mark', '', value) : value.replace(/\r$/, '')));
}
