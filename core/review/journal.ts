// The journal is a section of the pull request's description. Everything else in there is the author's.
import { scanMarkdown, type MarkdownLine } from '../basics/markdown.ts';
import { plain } from '../basics/text.ts';

const HEADING = '## Shepherd Journal';
/** GitHub refuses a longer description. */
const MAX_BODY_CODE_POINTS = 65_536;

/** Only ever inserts. An entry is Markdown, with or without its `- `, and is written on one line. */
export function addJournalEntries(body: string, entries: string[]): string {
  const journal = sectionsOf(body).find(isJournal);
  const written = new Set(journal?.filter(isEntry).map((line) => formatEntry(line.text)));
  const fresh = [...new Set(entries.map(formatEntry))].filter((entry) => entry !== '- ' && !written.has(entry));
  if (fresh.length === 0) return body;

  const newline = newlineOf(body);
  if (!journal) return ifItFits(appendSection(body, [HEADING, '', ...fresh].join(newline))) ?? body;
  const last = endOfEntries(journal);
  const at = last.offset + last.text.length;
  const inserted = (last === journal[0] ? newline : '') + newline + fresh.join(newline);
  return ifItFits(body.slice(0, at) + inserted + body.slice(at)) ?? body;
}

/** Keeps the body's journal. A journal inside `description` is a copy or a forgery, and is dropped. */
export function replaceDescription(body: string, description: string): string {
  const text = withoutJournal(description);
  const journal = sectionsOf(body).find(isJournal);
  return ifItFits(journal ? appendSection(text, textOf(body, journal)) : text) ?? body;
}

export function withoutJournal(body: string): string {
  return sectionsOf(body)
    .filter((section) => !isJournal(section))
    .map((section) => textOf(body, section))
    .join('');
}

type Section = [MarkdownLine, ...MarkdownLine[]];

/** Splits at each heading of level one or two. */
function sectionsOf(body: string): Section[] {
  const { lines } = scanMarkdown(body);
  const sections: Section[] = [];
  for (const [index, line] of lines.entries()) {
    const current = sections.at(-1);
    if (current && !startsSection(line, lines[index + 1])) current.push(line);
    else sections.push([line]);
  }
  return sections;
}

function startsSection(line: MarkdownLine, next: MarkdownLine | undefined): boolean {
  if (line.inList) return false;
  if (line.kind === 'heading') return !line.text.trimStart().startsWith('###');
  return line.kind === 'prose' && next?.kind === 'prose' && /^ {0,3}(?:=+|-{3,}) *$/.test(next.text);
}

function isJournal([first]: Section): boolean {
  return first.kind === 'heading' && /^\s*##\s+Shepherd Journal(?:\s+#+)?\s*$/i.test(first.text);
}

function isEntry(line: MarkdownLine): boolean {
  return line.kind === 'prose' && line.text.startsWith('- ');
}

/** Not the section's last line: other bots append their own text to a description. */
function endOfEntries(journal: Section): MarkdownLine {
  const first = journal.findIndex(isEntry);
  if (first < 0) return journal[0];
  const end = journal.findIndex((line, index) => index > first && !line.inList);
  return journal.slice(first, end < 0 ? undefined : end).findLast((line) => line.kind !== 'blank') ?? journal[0];
}

function formatEntry(entry: string): string {
  const text = plain(entry.replace(/\s/g, ' ')).replace(/ +/g, ' ').trim();
  // An entry must not open a block of its own, such as a fence or a comment that swallows the entries after it.
  const inert = text
    .replace(/^-(?: |$)/, '')
    .replace(/^(?:```|~~~|[<>#]|[-+*](?= |$)|---)/, '\\$&')
    .replace(/^(\d+)([.)])(?= |$)/, '$1\\$2');
  return `- ${inert}`;
}

function textOf(body: string, section: Section): string {
  const last = section.at(-1) ?? section[0];
  const end = last.offset + last.text.length;
  return body.slice(section[0].offset, end + (body.startsWith('\r\n', end) ? 2 : 1));
}

function appendSection(text: string, section: string): string {
  if (text === '') return section;
  const newline = newlineOf(text);
  const { lines, closer } = scanMarkdown(text);
  const ended = text.endsWith('\n') ? text : text + newline;
  if (closer) return ended + closer + newline + newline + section;
  return ended + (lines.at(-1)?.kind === 'blank' ? '' : newline) + section;
}

function newlineOf(text: string): string {
  return text.includes('\r\n') ? '\r\n' : '\n';
}

function ifItFits(body: string): string | null {
  return Array.from(body).length <= MAX_BODY_CODE_POINTS ? body : null;
}
