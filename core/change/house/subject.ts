// Takes a commit's subject apart: `[SHOP-12] fix(cart): round totals`, or `net/http: close the body`.

/** Where a subject names its ticket. In `form`, `%` stands for the ticket. */
export interface TicketForm {
  place: 'start' | 'scope' | 'description' | 'end';
  form: string;
}

export interface Subject {
  type: string | null;
  /** In brackets after a type, or alone before the colon. */
  scope: string | null;
  ticket: (TicketForm & { id: string }) | null;
  description: string;
}

export const USUAL_TYPES = 'build chore ci docs feat fix perf refactor revert style test'.split(' ');

/** Names that only look like tickets. */
const STANDARD = /^(?:UTF|UCS|SHA|MD|AES|RSA|ISO|RFC|PEP|CVE|CWE|GHSA|HTTP|TLS|ES|IEEE|GPT|JDK)-/i;
const ID = String.raw`[A-Z][A-Z0-9]{1,19}-\d{1,9}|gh-\d{1,9}|#\d{1,9}`;
const LEADING_TICKET = new RegExp(String.raw`^([[(]?)(${ID})([\])]?(?: ?[:.|-])? )`);
/** Not `(#12)`, which GitHub adds when it squashes. */
const TRAILING_TICKET = /( [[(]?)([A-Z][A-Z0-9]{1,19}-\d{1,9})([\])]?)$/;
const ONLY_TICKET = new RegExp(`^(?:${ID})$`);
const PREFIX = /^([\w./,*{}@-]{1,60}(?:, [\w./-]{1,40})*)(?:\(([^()]{0,60})\))?!?: +/;

function findTicket(text: string, place: TicketForm['place']): { ticket: Subject['ticket']; rest: string } {
  const [whole, before, id, after] = (place === 'end' ? TRAILING_TICKET : LEADING_TICKET).exec(text) ?? [];
  if (!whole || !id || STANDARD.test(id)) return { ticket: null, rest: text };
  const rest = place === 'end' ? text.slice(0, -whole.length) : text.slice(whole.length);
  return { ticket: { id, place, form: `${before}%${after}` }, rest };
}

export function parseSubject(line: string, types: readonly string[] = USUAL_TYPES): Subject {
  const start = findTicket(line.replace(/ \(#\d+\)$/, ''), 'start');
  const [prefix = '', word = '', bracketed] = PREFIX.exec(start.rest) ?? [];
  const isType = bracketed !== undefined || [...types, ...USUAL_TYPES].includes(word.toLowerCase());
  const scope = (isType ? bracketed : word) || null;
  const asScope = scope && ONLY_TICKET.test(scope) ? ({ id: scope, place: 'scope', form: '%' } as const) : null;
  const inner = findTicket(start.rest.slice(prefix.length), 'description');
  const end = findTicket(inner.rest, 'end');
  return {
    type: isType ? word : null,
    scope: asScope ? null : scope,
    ticket: start.ticket ?? asScope ?? inner.ticket ?? end.ticket,
    description: end.rest,
  };
}

/** The tickets in a title or a branch's name. One in lower case counts only when its project is among `projects`. */
export function ticketsIn(text: string, projects: readonly string[]): string[] {
  return [...text.matchAll(/(?<![a-z\d])([a-z][a-z\d]{1,19})-(\d{1,9})(?![a-z\d])/gi)].flatMap(
    ([id, name = '', number]) => {
      const project = projects.find((known) => known.toLowerCase() === name.toLowerCase());
      if (project) return [`${project}-${number}`];
      return name === name.toUpperCase() && !STANDARD.test(id) ? [id] : [];
    },
  );
}
