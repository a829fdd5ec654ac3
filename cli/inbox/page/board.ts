// The sections and their cards. A card stays the same element, so a draft message and the focus outlast each update.
import { STANDINGS, type Standing } from '../../../core/report/report.ts';
import type { IndexRow } from '../shapes.ts';
import { Card } from './card.ts';
import { button, el, fill, part, redraw } from './dom.ts';
import { SECTION_NAMES, summarize } from './words.ts';

const CARDS_AT_ONCE = 20;

const cards = new Map<string, Card>();
let allRows: IndexRow[] = [];

class Section {
  readonly root: HTMLElement;
  private readonly list = el('div', 'cards');
  private readonly count = el('span', 'count');
  private readonly more = button('', 'more', () => this.showMore());
  private limit = CARDS_AT_ONCE;
  /** By workflow id, in the order in which they came, so that a newcomer moves nothing under the pointer. */
  private arrivals = new Set<string>();

  constructor(standing: Standing) {
    const heading = el('h2', '', SECTION_NAMES[standing], this.count);
    this.root = Object.assign(el('section', standing, heading, this.list, this.more), {
      id: standing,
      ariaLabel: SECTION_NAMES[standing],
      hidden: true,
    });
  }

  show(rows: IndexRow[], isWanted: (row: IndexRow) => boolean): number {
    const byId = new Map(rows.map((row) => [row.workflowId, row]));
    this.arrivals = new Set([...this.arrivals, ...byId.keys()].filter((id) => byId.has(id)));
    const wanted = [...this.arrivals].flatMap((id) => byId.get(id) ?? []).filter(isWanted);
    const roots = wanted.slice(0, this.limit).map((row) => cardFor(row).root);
    for (const child of Array.from(this.list.children)) if (!roots.some((root) => root === child)) child.remove();
    roots.forEach(
      (root, at) => this.list.children[at] === root || this.list.insertBefore(root, this.list.children[at] ?? null),
    );
    const left = wanted.length - roots.length;
    fill(this.count, wanted.length.toLocaleString('en'));
    fill(this.more, `Show more (${left.toLocaleString('en')} left)`).hidden = left === 0;
    this.root.hidden = wanted.length === 0;
    return wanted.length;
  }

  private showMore(): void {
    const next = this.limit;
    this.limit += CARDS_AT_ONCE;
    showRows();
    this.list.querySelectorAll('article')[next]?.focus({ preventScroll: true });
  }
}

const sections = STANDINGS.map((standing) => ({ standing, section: new Section(standing) }));
part('sections').append(...sections.map(({ section }) => section.root));

function cardFor(row: IndexRow): Card {
  const card = cards.get(row.workflowId) ?? new Card(row);
  cards.set(row.workflowId, card);
  card.update(row);
  return card;
}

export function showRows(rows: IndexRow[] = allRows): void {
  allRows = rows;
  const focusedAt = [...document.querySelectorAll('article')].findIndex((card) =>
    card.contains(document.activeElement),
  );
  const words = part<HTMLInputElement>('filter').value.toLowerCase().split(/\s+/).filter(Boolean);
  const isWanted = ({ pr, title, author }: IndexRow): boolean =>
    words.every((word) => [pr, title, author].some((text) => text?.toLowerCase().includes(word)));
  const counts: Record<Standing, number> = { question: 0, 'held-up': 0, ready: 0, working: 0, ended: 0 };
  for (const { standing, section } of sections) {
    const own = rows.filter((row) => (cards.get(row.workflowId)?.standingFor(row) ?? row.standing) === standing);
    counts[standing] = section.show(own, isWanted);
  }
  // An answered question moves away, and the keyboard goes on from where it was.
  if (document.activeElement === document.body)
    document.querySelectorAll('article')[focusedAt]?.focus({ preventScroll: true });
  const listed = new Set(rows.map(({ workflowId }) => workflowId));
  for (const [id, card] of cards) if (!listed.has(id) && cards.delete(id)) card.close();

  const present = STANDINGS.filter((standing) => counts[standing] > 0);
  const nothing = rows.length === 0 ? 'Nothing is being shepherded.' : 'No pull request matches the filter.';
  const summary = present.length === 0 ? nothing : `${words.length > 0 ? 'Filtered: ' : ''}${summarize(counts)}`;
  redraw(part('summary'), summary, () => [summary]);
  redraw(part('counts'), counts, () => present.map((standing) => countLink(standing, counts[standing])));
  part('empty').hidden = rows.length > 0;
  const questions = rows.filter(({ standing }) => standing === 'question').length;
  document.title = `${questions > 0 ? `(${questions}) ` : ''}Inbox · pr-shepherd`;
}

function countLink(standing: Standing, amount: number): HTMLElement {
  const count = el('span', 'count', amount.toLocaleString('en'));
  return Object.assign(el('a', standing, SECTION_NAMES[standing], count), { href: `#${standing}` });
}
