// Puts a summary, whoever wrote it and however, into a repository's style.
import type { CommitStyle } from './style.ts';
import { parseSubject, type Subject } from './subject.ts';

export interface Wording {
  subject: string;
  body: string;
}

/** By the paths that a commit changes, when all of them are of one kind. */
const TYPE_BY_PATH: [type: string, paths: RegExp][] = [
  ['docs', /\.(?:mdx?|rst|adoc)$|^docs?\//],
  ['test', /(?:^|\/)(?:tests?|__tests__|spec)\/|[._](?:test|spec)\.\w+$/],
  ['ci', /^\.(?:github\/workflows|circleci)\//],
];
const FALLBACK_TYPES = ['fix', 'bugfix', 'bug', 'patch'];
const MIN_DESCRIPTION = 10;

export function reword(
  { subject, body }: Wording,
  style: CommitStyle,
  { paths, type }: { paths: readonly string[]; type?: string | undefined },
): Wording {
  const written = { ...understand(subject, style), ...(type && { type }) };
  const description = withInitial(written.description.replace(/[.…\s]+$/, '') || 'address feedback', style);
  const frame = frameFor(written, style, paths);
  const stop = style.fullStop ? '.' : '';
  const room = Math.min(style.maxSubject - frame('').length, style.maxDescription) - stop.length;
  const short = cut(description, Math.max(room, MIN_DESCRIPTION));
  // commitlint counts a line that names an issue as a footer, so the summary may leave no body.
  const whole = [style.needsBody && 'Committed by pr-shepherd.', short !== description && subject, body]
    .filter(Boolean)
    .join('\n\n');
  // Release tools take those words for an order to raise the major version.
  return { subject: frame(short + stop), body: wrap(whole.replace(/BREAKING[ -]CHANGE/g, 'Breaking change'), style) };
}

/** A prefix that the style has no place for is part of the description, unless it is a type. */
function understand(subject: string, style: CommitStyle): Subject {
  const written = parseSubject(subject, style.types);
  const keepsPrefix = style.kind === 'unknown' || (!written.type && written.scope && !isKnown(written.scope, style));
  const { ticket } = written;
  // An issue's number at the start is more often the sentence's subject than a prefix.
  const isSentence = ticket?.form === '% ' && ticket.id.startsWith('#') && !style.ticket;
  if (isSentence && !keepsPrefix)
    return { ...written, ticket: null, description: `${ticket.id} ${written.description}` };
  if (!keepsPrefix) return written;
  const description = ticket?.place === 'start' ? subject.slice(ticket.form.replace('%', ticket.id).length) : subject;
  return { type: null, scope: null, ticket: ticket?.place === 'start' ? ticket : null, description };
}

function isKnown(scope: string, { kind, scopes }: CommitStyle): boolean {
  return kind !== 'plain' && scopes.includes(scope);
}

/** Gives the subject around a description. */
function frameFor(written: Subject, style: CommitStyle, paths: readonly string[]): (description: string) => string {
  const ticket = style.ticket ?? (style.kind === 'conventional' ? null : written.ticket);
  const at = (place: string): string => (ticket?.place === place ? ticket.form.replace('%', ticket.id) : '');
  const scope = at('scope') || scopeFor(written, style, paths);
  let prefix = style.kind === 'area' && scope ? `${scope}: ` : '';
  if (style.kind === 'conventional') prefix = `${typeFor(written, style, paths)}${scope ? `(${scope})` : ''}: `;
  return (description) => {
    const rest = at('description') + description;
    // GitHub reads `fix: #12` as an order to close that issue.
    const spacer = /^(?:fix|close|resolve)\w*: $/i.test(prefix) && /^[<[]?(?:#|GH-|https?:|\S+#)/i.test(rest);
    return `${at('start')}${prefix}${spacer ? 'see ' : ''}${rest}${at('end')}`;
  };
}

function typeFor({ type }: Subject, { types, enforcesTypes }: CommitStyle, paths: readonly string[]): string {
  const byPath = TYPE_BY_PATH.filter(([, pattern]) => paths.length > 0 && paths.every((path) => pattern.test(path)));
  const wishes = [type ?? '', ...byPath.map(([name]) => name), ...FALLBACK_TYPES];
  const inUse = wishes.flatMap((wish) => types.filter((one) => one.toLowerCase() === wish.toLowerCase()));
  return inUse[0] ?? (enforcesTypes ? (types.find((one) => one === 'chore') ?? types[0]) : null) ?? 'fix';
}

function scopeFor({ scope }: Subject, style: CommitStyle, paths: readonly string[]): string | null {
  const { kind, scopes, scopeUse, branchScope } = style;
  if (scopeUse === 'never') return null;
  if (scope && scopes.includes(scope)) return scope;
  if (scopeUse === 'optional' && kind !== 'area') return null;
  const asWords = (text: string): string => `/${text.toLowerCase().replace(/[\W_]+/g, '/')}/`;
  const reach = (name: string): number => paths.filter((path) => asWords(path).includes(asWords(name))).length;
  const [byPath] = scopes.filter(reach).toSorted((a, b) => reach(b) - reach(a) || b.length - a.length);
  const lastResort = scopes[0] ?? /\w[\w-]*/.exec(paths[0] ?? '')?.[0].toLowerCase() ?? 'repo';
  return byPath ?? branchScope ?? (scopeUse === 'required' ? lastResort : null);
}

function withInitial(text: string, { initial }: CommitStyle): string {
  const [first = ''] = text.split(' ');
  const isOrdinary = /^\p{L}[\p{Ll}'-]*[:,]?$/u.test(first);
  if (initial === 'upper' && isOrdinary) return text.charAt(0).toUpperCase() + text.slice(1);
  if (initial === null || initial === 'upper') return text;
  const lowered = isOrdinary ? text.charAt(0).toLowerCase() + text.slice(1) : text;
  if (initial === 'lower') return lowered;
  // A name keeps its capitals. commitlint does not judge what is quoted.
  const names = initial === 'all-lower' ? /`[^`]*`|[^\s`]+/g : /^\p{Lu}\S*/u;
  return lowered.replace(names, (word) => (/^[^`]*\p{Lu}/u.test(word) ? `\`${word}\`` : word));
}

/** At the end of a word, where there is one. */
function cut(text: string, limit: number): string {
  if (text.length <= limit) return text;
  const space = text.lastIndexOf(' ', limit);
  return text.slice(0, space > limit / 2 ? space : limit).replace(/[\s.,;:\ud800-\udbff-]+$/u, '');
}

function wrap(text: string, { maxBodyLine }: CommitStyle): string {
  const width = Math.max(maxBodyLine, MIN_DESCRIPTION);
  const lines: string[] = [];
  for (let rest of text.split('\n')) {
    while (rest.length > width) {
      const space = rest.lastIndexOf(' ', width);
      lines.push(rest.slice(0, space > 0 ? space : width));
      rest = rest.slice(space > 0 ? space + 1 : width);
    }
    lines.push(rest);
  }
  return lines.join('\n');
}
