// GitHub has no API that applies a suggested change, so we read the block and edit the file ourselves.
import type { CommitStyle } from '../change/house/style.ts';
import { scanMarkdown, type MarkdownLine } from '../basics/markdown.ts';
import { count, oneLine } from '../basics/text.ts';

/** Replaces lines `startLine` to `endLine`, counted from 1 and inclusive. No `lines` deletes them. */
export interface Suggestion {
  startLine: number;
  endLine: number;
  lines: string[];
}

export interface SuggestionThread {
  path: string | null;
  line: number | null;
  startLine: number | null;
  diffSide: string | null;
  startDiffSide: string | null;
  subjectType: string | null;
  isOutdated: boolean;
  isResolved: boolean;
  comments: readonly { body: string }[];
}

export type SuggestionReading = { suggestion: Suggestion; commentIndex: number } | { refusal: string } | null;

const BOM = '\ufeff';

/** Null when the thread suggests nothing. A refusal completes the sentence "It was not applied because …". */
export function readSuggestion(thread: SuggestionThread): SuggestionReading {
  const comments = thread.comments.map(({ body }) => scanMarkdown(body).lines);
  const commentIndex = comments.findLastIndex((lines) => lines.some(opensSuggestion));
  const comment = comments[commentIndex];
  if (!comment) return null;
  if (commentIndex > 0) return { refusal: 'a reply holds a suggestion' };
  const range = readRange(thread);
  if ('refusal' in range) return range;
  const block = readBlock(comment);
  return 'refusal' in block ? block : { suggestion: { ...range, ...block }, commentIndex };
}

function opensSuggestion({ kind, text }: MarkdownLine): boolean {
  return kind === 'fenceOpen' && /^[^`~]*[`~]+\s*suggestion(?![\w-])/i.test(text);
}

function readRange(thread: SuggestionThread): Omit<Suggestion, 'lines'> | { refusal: string } {
  if (thread.isResolved) return { refusal: 'the thread is resolved' };
  if (thread.isOutdated) return { refusal: 'the thread is outdated' };
  if (thread.subjectType === 'FILE') return { refusal: 'the thread is about a whole file' };
  if (!thread.path || !thread.line) return { refusal: 'the thread is not attached to a line' };
  if (thread.diffSide === 'LEFT' || thread.startDiffSide === 'LEFT') return { refusal: 'it covers deleted lines' };
  const startLine = thread.startLine ?? thread.line;
  return startLine > thread.line ? { refusal: 'its range runs backwards' } : { startLine, endLine: thread.line };
}

function readBlock(comment: MarkdownLine[]): { lines: string[] } | { refusal: string } {
  if (comment.filter(opensSuggestion).length > 1) return { refusal: 'the comment holds several suggestions' };
  const open = comment.findIndex(opensSuggestion);
  const fence = /^(`+)suggestion\s*$/.exec(comment[open]?.text ?? '')?.[1];
  // How GitHub reads tildes, indentation or words after the fence is not documented.
  if (!fence) return { refusal: 'its fence is not a plain ```suggestion' };
  const close = comment.findIndex((line, index) => index > open && line.kind === 'fenceClose');
  const lines = comment.slice(open + 1, close).map((line) => line.text);
  const total = (kind: MarkdownLine['kind']): number => comment.filter((line) => line.kind === kind).length;
  if (total('fenceOpen') !== total('fenceClose') || lines.some((line) => line.trimStart().startsWith(fence))) {
    return { refusal: 'its code fences are nested or unbalanced' };
  }
  return { lines };
}

export interface AppliedSuggestions {
  text: string;
  applied: string[];
  skipped: { id: string; reason: string }[];
}

type Edit = Suggestion & { id: string };

/** Line numbers refer to `fileText`. Of two edits that overlap, the one that starts later wins. */
export function applySuggestions(fileText: string, edits: readonly Edit[]): AppliedSuggestions {
  const bom = fileText.startsWith(BOM) ? BOM : '';
  const content = fileText.slice(bom.length);
  const lastNewline = content[content.lastIndexOf('\n') - 1] === '\r' ? '\r\n' : '\n';
  // The last line borrows a newline while we edit, so that it needs no rules of its own.
  const borrowed = content === '' || content.endsWith('\n') ? '' : lastNewline;
  const lines = (content + borrowed).match(/[^\n]*\n/g) ?? [];

  const reasons = new Map<Edit, string>();
  const pieces: string[] = [];
  let untouched = lines.length;
  for (const edit of edits.toSorted((a, b) => b.startLine - a.startLine)) {
    const { startLine, endLine } = edit;
    if (startLine < 1 || startLine > endLine || endLine > lines.length) reasons.set(edit, 'it lies outside the file');
    else if (endLine > untouched) reasons.set(edit, 'it overlaps another suggestion');
    else {
      const old = lines.slice(startLine - 1, endLine);
      const replacement = withEndingsOf(old, edit);
      if (replacement === old.join('')) reasons.set(edit, 'it changes nothing');
      else {
        pieces.push(lines.slice(endLine, untouched).join(''), replacement);
        untouched = startLine - 1;
      }
    }
  }
  const text = lines.slice(0, untouched).join('') + pieces.reverse().join('');
  return {
    text: bom + (borrowed ? text.replace(/\r?\n$/, '') : text),
    applied: edits.filter((edit) => !reasons.has(edit)).map((edit) => edit.id),
    skipped: edits.flatMap((edit) => {
      const reason = reasons.get(edit);
      return reason ? [{ id: edit.id, reason }] : [];
    }),
  };
}

function withEndingsOf(old: string[], { startLine, lines }: Suggestion): string {
  const text = lines.map((line, index) => line + ((old[index] ?? old.at(-1))?.endsWith('\r\n') ? '\r\n' : '\n'));
  // A suggestion for the first line may repeat the byte-order mark, which is kept apart.
  return startLine === 1 ? text.join('').replace(/^\ufeff/, '') : text.join('');
}

export function suggestionsHeadline(applied: number, style?: CommitStyle): string {
  if (applied === 1 && style?.kind === 'conventional') return 'Apply a suggestion from review';
  return `Apply ${count(applied, 'suggestion')} from review`;
}

export interface CoAuthor {
  login: string;
  databaseId: number | null;
  name?: string | null;
  isBot: boolean;
}

export function coAuthorTrailer({ login, databaseId, name, isBot }: CoAuthor): string {
  // GraphQL leaves `[bot]` off a login, and REST does not.
  const account = login.replace(/\[bot\]$/, '').replace(/[^\w.-]/g, '') + (isBot ? '[bot]' : '');
  const shownName = oneLine((name ?? '').replace(/[<>\r]/g, ' ')) || account;
  return `Co-authored-by: ${shownName} <${databaseId ? `${databaseId}+` : ''}${account}@users.noreply.github.com>`;
}
