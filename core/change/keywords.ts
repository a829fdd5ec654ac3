// GitHub and CI services act on certain words in a commit message, a title or a description.
import { scanMarkdown, withoutCode } from '../basics/markdown.ts';

const KEYWORD = String.raw`(?<![a-z\d])(close[sd]?|fix(?:e[sd])?|resolve[sd]?)[:\s*_]{0,40}`;
const CLOSES_ISSUE = new RegExp(
  String.raw`${KEYWORD}(?=#\d|GH-\d|[\w.-]{1,100}/[\w.-]{1,100}#\d|[<[]?https?:|\[#)`,
  'gi',
);
const CLOSING = new RegExp(
  String.raw`${KEYWORD}(#\d+|GH-\d+|[\w.-]{1,100}/[\w.-]{1,100}#\d+|https?://\S{1,300}?/issues/\d+|\[#\d+\]\(\S{1,300}?\))`,
  'gi',
);
const SKIPS_CI = /\[(\s*(?:skip[\s_-][^\]]{0,30}|no[\s_-]ci|[\w-]{1,20}[\s_-]skip)\s*)\]|\*{3}(NO_CI)\*{3}/gi;
const SKIP_TRAILER = /^([ \t]*skip-checks)[ \t]*:/gim;

/** Stays readable, but closes no issue and skips no CI. */
export function defuse(text: string): string {
  return text.replace(CLOSES_ISSUE, '$1 issue ').replace(SKIPS_CI, '($1$2)').replace(SKIP_TRAILER, '$1 -');
}

/** An agent's text in place of the author's. It closes exactly the issues that the author's did. */
export function rewording(text: string, original: string, separator: string): string {
  const authors = new Map(
    [...proseOf(original).matchAll(CLOSING)].map(([whole, , issue = '']) => [issue.toLowerCase(), whole]),
  );
  const missing = new Map(authors);
  let result = '';
  let copied = 0;
  for (const { 0: whole, 2: issue = '', index } of text.matchAll(CLOSING)) {
    if (!authors.has(issue.toLowerCase())) continue;
    result += defuse(text.slice(copied, index)) + whole;
    copied = index + whole.length;
  }
  result += defuse(text.slice(copied));
  // In code or in a quote it would close nothing.
  for (const [, , issue = ''] of proseOf(result).matchAll(CLOSING)) missing.delete(issue.toLowerCase());
  const closer = missing.size > 0 ? scanMarkdown(result).closer : null;
  return [closer ? `${result}\n${closer}` : result, ...missing.values()].join(separator);
}

function proseOf(body: string): string {
  return withoutCode(body).replace(/<!--[^]{0,5000}?-->/g, ' ');
}
