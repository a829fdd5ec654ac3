// Takes a bot's body apart into its findings, its boilerplate, and the prose that is left.
import type { Bot } from '../bots/bot.ts';
import { outline, withoutTags, wordsOf, type Piece } from './outline.ts';
import { fileOfGroup, placeAtStart, type Place } from './places.ts';

const ROLES = ['boilerplate', 'nitpicks', 'reminders', 'findings'] as const;
type Role = (typeof ROLES)[number];

/** A point that a bot makes in a body, where it has no thread of its own. */
export interface BodyFinding extends Place {
  text: string;
  listedUnder: Exclude<Role, 'boilerplate'>;
}

interface Section {
  role: Role;
  title: Piece;
  /** Without those of the sections inside it. */
  pieces: Piece[];
}

/**
 * The layout is read from `body`, or a stranger could erase a section's title by saying it first.
 * The words and paths that come out are those of `redacted`.
 */
export function takeApart(body: string, bot: Bot, redacted = body): { findings: BodyFinding[]; prose: string } {
  const { sections, outside } = divide(outline(body, redacted), bot);
  if (bot.findingsBody?.test(body)) sections.push({ role: 'findings', title: WHOLE_BODY, pieces: outside });
  return { findings: sections.flatMap(findingsIn), prose: textOf(outside) };
}

const WHOLE_BODY: Piece = { kind: 'heading', text: '', depth: 0, level: 0, isQuoted: false };

function divide(pieces: Piece[], bot: Bot): { sections: Section[]; outside: Piece[] } {
  const sections: Section[] = [];
  const outside: Piece[] = [];
  const open: Section[] = [];
  for (const piece of pieces) {
    const words = piece.kind === 'code' ? '' : wordsOf(piece.text);
    const role = words === '' ? undefined : ROLES.find((one) => bot[one]?.test(words));
    // Of a heading that is boilerplate, only the line is dropped: nothing marks where its section ends.
    const opens = role && (piece.kind === 'summary' || (piece.kind === 'heading' && role !== 'boilerplate'));
    while (open.length > 0 && hasEnded(open.at(-1)?.title ?? WHOLE_BODY, piece, Boolean(opens))) open.pop();
    const current = open.at(-1);
    if (current?.role === 'boilerplate') continue;
    if (opens) {
      const section = { role, title: piece, pieces: [] };
      open.push(section);
      sections.push(section);
    } else if (role !== 'boilerplate') (current?.pieces ?? outside).push(piece);
  }
  return { sections, outside };
}

function hasEnded(title: Piece, next: Piece, opensSection: boolean): boolean {
  if (next.depth !== title.depth) return next.depth < title.depth;
  if (title.kind !== 'heading') return false;
  if (title.isQuoted && !next.isQuoted) return true;
  if (next.kind !== 'heading') return false;
  // A finding's own title can be in bold too.
  return next.level <= title.level && (next.level < 7 || opensSection) && !placeAtStart(next.text);
}

interface Draft extends Place {
  depth: number;
  pieces: Piece[];
  /** It began with a title, so the next place is its own. */
  awaitsPlace: boolean;
}

function findingsIn({ role, title, pieces }: Section): BodyFinding[] {
  if (role === 'boilerplate') return [];
  const { drafts, strays } = draftsIn(pieces);
  // A layout that we cannot follow still holds findings, so what is left of it is passed on whole.
  const promised = Number(/\((\d{1,4})\)$/.exec(wordsOf(title.text))?.[1] ?? 1);
  const isShort = drafts.length < promised && /\p{L}/u.test(textOf(strays));
  return (isShort ? [{ path: null, line: null, pieces: strays }, ...drafts] : drafts)
    .map(({ path, line, pieces: own }) => ({ path, line, text: textOf(own), listedUnder: role }))
    .filter(({ text }) => text !== '');
}

function draftsIn(pieces: Piece[]): { drafts: Draft[]; strays: Piece[] } {
  const drafts: Draft[] = [];
  const strays: Piece[] = [];
  let draft: Draft | null = null;
  let file: string | null = null;
  let isInGroup = false;
  const begin = (place: Place, piece: Piece, awaitsPlace = false): Draft => {
    const begun = { ...place, depth: piece.depth, pieces: [piece], awaitsPlace };
    drafts.push(begun);
    return begun;
  };
  for (const piece of pieces) {
    if (draft && piece.depth < draft.depth) draft = null;
    const isInside: boolean = draft !== null && piece.depth > draft.depth;
    const found = piece.kind === 'code' || isInside ? null : placeIn(piece);
    if (found && draft?.awaitsPlace) {
      Object.assign(draft, { path: found.place.path ?? file, line: found.place.line, awaitsPlace: false });
      draft.pieces.push(found.rest);
    } else if (found) {
      draft = begin({ ...found.place, path: found.place.path ?? file }, found.rest);
    } else if (draft) {
      draft.pieces.push(piece);
    } else if (piece.kind === 'summary') {
      const group = fileOfGroup(withoutTags(piece.text));
      isInGroup ||= group !== null;
      if (group) file = unlessWithheld(group, piece);
      else draft = begin({ path: file, line: null }, piece, true);
    } else if (isInGroup && /\p{L}/u.test(piece.text) && !piece.text.startsWith('[!')) {
      draft = begin({ path: file, line: null }, piece, true);
    } else {
      strays.push(piece);
    }
  }
  return { drafts, strays };
}

function placeIn(piece: Piece): { place: Place; rest: Piece } | null {
  const found = placeAtStart(piece.text);
  if (!found) return null;
  const { path, line } = found.place;
  return { place: { path: path && unlessWithheld(path, piece), line }, rest: { ...piece, text: found.rest } };
}

function unlessWithheld(path: string, { redacted }: Piece): string | null {
  return redacted === undefined || redacted.includes(path) ? path : null;
}

function textOf(pieces: Piece[]): string {
  const lines: string[] = [];
  for (const { kind, text: written, redacted: text = written } of pieces) {
    const line = kind === 'code' ? text : withoutTags(text).trimEnd();
    const isBlank = kind !== 'code' && /^(?:|-{3,}|_{3,}|\*{3,})$/.test(line.trim());
    if (!isBlank) lines.push(line);
    else if (lines.at(-1)) lines.push('');
  }
  return lines.join('\n').trim();
}
