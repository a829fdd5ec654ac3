// As much of CommonMark as it takes to tell what somebody says from what they quote, show as code or hide.
// Anybody can write a comment, so every scan is linear in the text.

export interface MarkdownLine {
  /** Without its line ending. */
  text: string;
  /** Where the line starts in the body. */
  offset: number;
  kind: 'blank' | 'prose' | 'heading' | 'quote' | 'comment' | 'code' | 'fenceOpen' | 'fenceClose';
  inList: boolean;
}

/** A block whose lines are taken as they stand until its closing mark. */
interface Verbatim {
  kind: 'fence' | 'comment' | 'pre';
  closer: string;
}

interface Scanner {
  verbatim: Verbatim | null;
  /** The column at which each open list item's content starts. */
  listColumns: number[];
  /** The paragraph that a plain next line would continue. */
  paragraph: 'prose' | 'quote' | null;
}

const FENCE = /^(?:`{3,}(?=[^`]*$)|~{3,})/;
const HEADING = /^#{1,6}(?: |$)/;
const RULE = /^(?:-{3,}|\*{3,}|_{3,}|=+) *$/;
const LIST_MARKER = /^(?:[-+*]|\d{1,9}[.)])(?: {1,4}(?! )| |$)/;
const MAX_LIST_DEPTH = 32;

/** `closer` is the line that would end a fence or comment which the body leaves open. */
export function scanMarkdown(body: string): { lines: MarkdownLine[]; closer: string | null } {
  const scanner: Scanner = { verbatim: null, listColumns: [], paragraph: null };
  const lines: MarkdownLine[] = [];
  for (const { 1: text = '', index: offset } of body.matchAll(/([^\r\n]*)(?:\r\n?|\n|$)/g)) {
    if (offset === body.length) break;
    const kind = readLine(scanner, text.replace(/^\ufeff/, '').replaceAll('\t', '    '));
    lines.push({ text, offset, kind, inList: scanner.listColumns.length > 0 });
  }
  const { verbatim, listColumns } = scanner;
  return { lines, closer: verbatim && ' '.repeat(listColumns.at(-1) ?? 0) + verbatim.closer };
}

function readLine(scanner: Scanner, text: string): MarkdownLine['kind'] {
  const { listColumns, paragraph } = scanner;
  const indent = text.search(/[^ ]/);
  scanner.paragraph = null;
  if (indent < 0) return scanner.verbatim ? readVerbatim(scanner, scanner.verbatim, '') : 'blank';

  const depth = listColumns.findLastIndex((column) => column <= indent) + 1;
  let column = listColumns[depth - 1] ?? 0;
  if (depth < listColumns.length) scanner.verbatim = null;
  if (scanner.verbatim) return readVerbatim(scanner, scanner.verbatim, text.slice(column));
  if (paragraph && !startsBlock(text.slice(column), paragraph)) return (scanner.paragraph = paragraph);

  listColumns.length = depth;
  while (listColumns.length < MAX_LIST_DEPTH) {
    const content = unindent(text.slice(column));
    const marker = LIST_MARKER.exec(content);
    if (!marker) break;
    column = text.length - content.length + marker[0].length;
    listColumns.push(column);
  }
  return openBlock(scanner, unindent(text.slice(column)));
}

/** Up to three spaces mean nothing; a fourth makes code. */
function unindent(text: string): string {
  return text.replace(/^ {1,3}/, '');
}

function startsBlock(text: string, paragraph: 'prose' | 'quote'): boolean {
  const content = unindent(text);
  if (RULE.test(content)) return paragraph === 'prose' || !content.startsWith('=');
  return content.startsWith('>') || HEADING.test(content) || LIST_MARKER.test(content) || !!verbatimAt(content);
}

function verbatimAt(content: string): Verbatim | null {
  const fence = FENCE.exec(content);
  if (fence) return { kind: 'fence', closer: fence[0] };
  if (content.startsWith('<!--')) return { kind: 'comment', closer: '-->' };
  return /^<pre(?:[ >]|$)/i.test(content) ? { kind: 'pre', closer: '</pre>' } : null;
}

function openBlock(scanner: Scanner, content: string): MarkdownLine['kind'] {
  if (content.startsWith(' ')) return 'code';
  if (HEADING.test(content)) return 'heading';
  scanner.verbatim = verbatimAt(content);
  if (scanner.verbatim?.kind === 'fence') return 'fenceOpen';
  if (scanner.verbatim) return readVerbatim(scanner, scanner.verbatim, content);
  if (content.startsWith('>')) {
    const quoted = content.replace(/^[> ]+/, '');
    if (quoted !== '' && !HEADING.test(quoted) && !FENCE.test(quoted)) scanner.paragraph = 'quote';
    return 'quote';
  }
  if (content !== '' && !RULE.test(content)) scanner.paragraph = 'prose';
  return 'prose';
}

function readVerbatim(scanner: Scanner, { kind, closer }: Verbatim, text: string): MarkdownLine['kind'] {
  if (kind === 'fence') {
    if (!/^ {0,3}(`+|~+) *$/.exec(text)?.[1]?.startsWith(closer)) return 'code';
    scanner.verbatim = null;
    return 'fenceClose';
  }
  if (text.toLowerCase().includes(closer)) scanner.verbatim = null;
  return kind === 'comment' ? 'comment' : 'code';
}

interface InlineRewrite {
  code: (span: string) => string;
  comment: (comment: string) => string;
}

/** Rewrites the code spans and comments of one block. Whichever opens first hides the other's marks. */
function rewriteInline(block: string, rewrite: InlineRewrite, commentRunsOn: boolean): string {
  // Knowing where each length of backtick run last stands saves a search to the end for every unmatched one.
  const lastRuns = new Map([...block.matchAll(/`+/g)].map((run) => [run[0], run.index]));
  const lastCommentEnd = block.lastIndexOf('-->');
  const marks = /\\[\\`<]|`+|<!--/g;
  const runs = /`+/g;
  let result = '';
  let copied = 0;
  for (let mark = marks.exec(block); mark; mark = marks.exec(block)) {
    const { 0: opener, index } = mark;
    const isComment = opener === '<!--';
    if (isComment && lastCommentEnd > index) marks.lastIndex = block.indexOf('-->', index) + '-->'.length;
    else if (isComment && commentRunsOn) marks.lastIndex = block.length;
    else if ((lastRuns.get(opener) ?? -1) > index) {
      runs.lastIndex = marks.lastIndex;
      while (runs.exec(block)?.[0] !== opener);
      marks.lastIndex = runs.lastIndex;
    } else continue;
    result += block.slice(copied, index) + rewrite[isComment ? 'comment' : 'code'](block.slice(index, marks.lastIndex));
    copied = marks.lastIndex;
  }
  return result + block.slice(copied);
}

/** The body's own words, block by block, without its code blocks and quotes. */
function ownBlocks(body: string, rewrite: InlineRewrite): string[] {
  const blocks: { kind: MarkdownLine['kind']; texts: string[] }[] = [];
  for (const { kind, text } of scanMarkdown(body).lines) {
    const last = blocks.at(-1);
    const startsItem = kind === 'prose' && LIST_MARKER.test(text.trimStart());
    if (last?.kind === kind && kind !== 'heading' && !startsItem) last.texts.push(text);
    else blocks.push({ kind, texts: [text] });
  }
  return blocks
    .filter(({ kind }) => ['blank', 'prose', 'heading', 'comment'].includes(kind))
    .map(({ kind, texts }) => rewriteInline(texts.join('\n'), rewrite, kind === 'comment'));
}

/** The lines that are not blank, code blocks, quotes or HTML comments. Code spans stay, each on one line. */
export function proseLines(body: string): string[] {
  return ownBlocks(body, { code: (span) => span.replaceAll('\n', ' '), comment: () => '' })
    .flatMap((block) => block.split('\n'))
    .filter((line) => line.trim() !== '');
}

/** The body less its code blocks, code spans and quotes. HTML comments stay. */
export function withoutCode(body: string): string {
  // A space, so that the text on either side of a span cannot join into a marker.
  return ownBlocks(body, { code: () => ' ', comment: (comment) => comment }).join('\n');
}
