// One pull request. Its heading comes from the index, and its workflow is asked for the rest only while it is on screen.
import { messageOf } from '../../../core/basics/errors.ts';
import type { Standing } from '../../../core/report/report.ts';
import type { IndexRow, Particulars } from '../shapes.ts';
import { getParticulars } from './client.ts';
import { el, fill, link, redraw } from './dom.ts';
import { createQuestionBody } from './question.ts';
import { createReadyBody, createStatusBody, type CardBody } from './story.ts';

/** A workflow can change without the index showing it. */
const FRESH_MS = 10_000;

const BODIES: Record<Standing, () => CardBody> = {
  question: createQuestionBody,
  'held-up': createStatusBody,
  ready: createReadyBody,
  working: createStatusBody,
  ended: createStatusBody,
};

export class Card {
  readonly root = Object.assign(el('article', 'card'), { tabIndex: -1 });
  private readonly heading = el('header', '');
  private readonly trouble = el('p', 'notice');
  private readonly watcher: IntersectionObserver;
  private row: IndexRow;
  /** Kept when the standing changes, so that a draft message is still there if a question comes back. */
  private readonly bodies: Partial<Record<Standing, CardBody>> = {};
  private loaded: { particulars: Particulars; revision: string; at: number } | null = null;
  private isOnScreen = false;
  private isLoading = false;

  constructor(row: IndexRow) {
    this.row = row;
    this.watcher = new IntersectionObserver(
      (entries) => {
        this.isOnScreen = entries.at(-1)?.isIntersecting === true;
        void this.load();
      },
      { rootMargin: '300px' },
    );
    this.watcher.observe(this.root);
    this.update(row);
  }

  /** Without a title the index is that of an earlier release, which cannot tell ready from ended or held up from at work. */
  standingFor(row: IndexRow): Standing {
    return row.title === null && this.loaded?.revision === row.revision
      ? this.loaded.particulars.standing
      : row.standing;
  }

  update(row: IndexRow): void {
    this.row = row;
    this.draw();
    void this.load();
  }

  close(): void {
    this.watcher.disconnect();
    this.isOnScreen = false;
  }

  private async load(): Promise<void> {
    const { row, loaded } = this;
    const isFresh = loaded?.revision === row.revision && Date.now() - loaded.at < FRESH_MS;
    if (isFresh || this.isLoading || !this.isOnScreen || document.hidden) return;
    this.isLoading = true;
    try {
      const particulars = await getParticulars(row, () => this.isOnScreen);
      if (particulars) this.loaded = { particulars, revision: row.revision, at: Date.now() };
      fill(this.trouble);
      this.draw();
    } catch (error) {
      fill(this.trouble, `This could not be read, and is tried again. ${messageOf(error)}`);
    } finally {
      this.isLoading = false;
    }
  }

  private draw(): void {
    const { row } = this;
    const particulars = this.loaded?.particulars;
    const standing = this.standingFor(row);
    const body = (this.bodies[standing] ??= BODIES[standing]());
    if (!this.root.contains(body.root)) fill(this.root, this.heading, this.trouble, body.root);
    this.root.ariaLabel = row.pr;
    this.root.ariaBusy = String(!particulars);
    const title = particulars?.title ?? row.title ?? row.pr;
    const url = particulars?.url ?? undefined;
    redraw(this.heading, [title, url, row.author, row.webUrl], () => [
      el('h3', '', link({ text: title, url })),
      el('span', 'ref', row.pr, row.author && ` · ${row.author}`),
      el(
        'span',
        'links',
        url && link({ text: 'GitHub', url }, 'out'),
        row.webUrl && link({ text: 'Temporal', url: row.webUrl }, 'out'),
      ),
    ]);
    if (particulars) body.show(row, particulars);
  }
}
