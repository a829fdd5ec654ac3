// A body as a flat list of titles and lines, each with its depth in `<details>`, which Markdown itself leaves unparsed.
// Nothing here recurses or looks back, so any size and nesting is read in linear time.
// A library would not replace it. On 64 kB of nested quotes or lists, marked overflows its stack, and micromark and
// commonmark take seconds. markdown-it is linear and loads in 20 ms, but drops what is nested over 100 deep, and gives
// a `<details>` with its first lines as one block of HTML, which would still have to be read as it is here.
import { scanMarkdown } from '../../basics/markdown.ts';
import { ECHO } from '../echoes.ts';

export interface Piece {
  /** A `summary` names the `<details>` that it is in. A `heading` names what follows it. */
  kind: 'summary' | 'heading' | 'text' | 'code';
  /** Without the marks of the quote around it, and without hidden comments. */
  text: string;
  depth: number;
  /** For a heading: 1 to 6, and 7 for a line in bold. */
  level: number;
  isQuoted: boolean;
  /** What may be passed on in place of `text`, where a stranger's words were taken out of its line. */
  redacted?: string;
}

/** Code spans come first, so that a tag inside one stays text. */
const TOKEN = /`[^`\n]{1,200}`|<!--|-->|<\/?(?:details|summary|blockquote)\b[^<>\n]{0,100}>/gi;

/** `redacted` is the same body, line for line, less what is withheld. */
export function outline(body: string, redacted = body): Piece[] {
  const pieces: Piece[] = [];
  let depth = 0;
  let isHidden = false;
  let isSummary = false;
  let isQuoted = false;
  let pending = '';
  /** For each line since the last piece that has words withheld, what is left of it. */
  let holed: string[] = [];

  function flush(): void {
    const level = isSummary ? 0 : headingLevel(pending.trim());
    const kind = isSummary ? 'summary' : level > 0 ? 'heading' : 'text';
    const text = isSummary ? pending.trim() : pending.trimEnd();
    const isHoled = holed.length > 0 && text !== '';
    pieces.push({ kind, text, depth, level, isQuoted, ...(isHoled && { redacted: holed.join(' ') }) });
    // The rest of this line has been given with this piece, and giving it with each would not be linear.
    if (isHoled) holed = [ECHO];
    pending = '';
    isSummary = false;
  }

  function take(token: string): void {
    const tag = /^<(\/?[a-z]+)/.exec(token.toLowerCase())?.[1];
    if (isHidden || token === '<!--') isHidden = !token.includes('-->');
    else if (!tag) pending += token;
    else if (!tag.endsWith('blockquote')) {
      if (pending.trim() !== '' || tag === '/summary') flush();
      isSummary = tag === 'summary';
      if (tag === 'details') depth++;
      if (tag === '/details') {
        depth = Math.max(0, depth - 1);
        // Shows that it has ended, also when the next one opens at once.
        flush();
      }
    }
  }

  for (const { text, isCode, quote, left } of unquotedLines(body, redacted)) {
    isQuoted = quote !== '';
    if (!isSummary) holed = [];
    if (isCode && !isHidden) {
      pieces.push({ kind: 'code', text, depth, level: 0, isQuoted, ...(left !== null && { redacted: left }) });
      continue;
    }
    if (left !== null) holed.push(left.replace(TOKEN, (token) => (token.startsWith('`') ? token : '')));
    let copied = 0;
    for (const { 0: token, index } of text.matchAll(TOKEN)) {
      if (!isHidden) pending += text.slice(copied, index);
      copied = index + token.length;
      take(token);
    }
    if (!isHidden) pending += text.slice(copied);
    if (isSummary) pending += ' ';
    else flush();
  }
  flush();
  return pieces;
}

function headingLevel(text: string): number {
  const [, hashes, digit] = /^(?:(#{1,6}) |<h([1-6])\b)/.exec(text) ?? [];
  return hashes?.length ?? Number(digit ?? (/^\*\*[^*]{1,200}\*\*:?$/.test(text) ? 7 : 0));
}

interface Line {
  text: string;
  isCode: boolean;
  quote: string;
  /** What is left of it, if some of it is withheld. */
  left: string | null;
}

const QUOTE = /^ {0,3}>(?:[> ]*>)? ?/;

/** Bots put whole sections in a quote, to have GitHub draw a box around them. */
function unquotedLines(body: string, redacted: string): Line[] {
  const [lines, kept] = [linesOf(body), linesOf(redacted)];
  const quotes = lines.map((line) => QUOTE.exec(line)?.[0] ?? '');
  const scanned = scanMarkdown(lines.map((line, index) => `${line.slice(quotes[index]?.length)}\n`).join('')).lines;
  let fenceQuote: number | null = null;
  return scanned.map(({ text, kind }, index) => {
    const quote = quotes[index] ?? '';
    const left = kept[index] === lines[index] ? null : (kept[index] ?? '').replace(QUOTE, '');
    if (kind === 'fenceOpen') fenceQuote = quote.length;
    else if (kind !== 'code' && kind !== 'fenceClose') fenceQuote = null;
    // In code, a further `>` is the code's own.
    return fenceQuote === null
      ? { text, isCode: false, quote, left }
      : { text: quote.slice(fenceQuote) + text, isCode: true, quote, left };
  });
}

function linesOf(body: string): string[] {
  return body
    .replaceAll('\u200b', '')
    .split(/\r?\n/)
    .map((line) => line.replaceAll('\r', ' '));
}

/** The start of a title or line as a reader sees it: no tags, emphasis or leading symbols. */
export function wordsOf(text: string): string {
  return withoutTags(text.slice(0, 2000))
    .replace(/[*`[\]]/g, '')
    .replace(/^[^\p{L}\p{N}]+|ℹ\W*/gu, '')
    .trim();
}

/** Drops the HTML that bots lay out their text with. Anything else in angle brackets may be code. */
export function withoutTags(text: string): string {
  return text.replace(
    /(`[^`\n]{1,200}`)|&nbsp;|<\/?(?:a|b|br|code|d[dlt]|em|h[1-6]|i|img|p|picture|source|strong|su[bp]|t(?:able|body|head|[dhr]))(?:[ /][^<>]{0,1000})?>/g,
    (found, span?: string) => span ?? (/^(?:&|<br|<\/t[dh])/.test(found) ? ' ' : ''),
  );
}
