// What stands beside a question: the held diff, the failing logs and the conversations.
import { messageOf } from '../../../core/basics/errors.ts';
import type { QuotedThread, IndexRow, LogExcerpt, Particulars } from '../shapes.ts';
import { getEvidence, getHeldDiff } from './client.ts';
import { diffView } from './diff.ts';
import { button, el, fill, link, scrollable, type Child } from './dom.ts';
import { clock, counted } from './words.ts';

const LOUD = /\b(?:FAIL(?:ED)?|\w*Error|error|panic)\b|^\s*[●✕✗×]/;

/** Each part loads by itself, and one that fails says why and can be tried again. */
function loading(what: string, load: () => Promise<Child[]>, meanwhile: Child[] = []): HTMLElement {
  const slot = el('div', 'stack');
  async function attempt(): Promise<void> {
    fill(slot, el('p', 'pending', `Reading ${what}…`), ...meanwhile);
    try {
      fill(slot, ...(await load()));
    } catch (error) {
      const again = button('Try again', 'quiet', () => void attempt());
      fill(slot, el('p', 'notice', `Could not read ${what}. ${messageOf(error)} `, again), ...meanwhile);
    }
  }
  void attempt();
  return slot;
}

export function evidenceView(row: IndexRow, { held }: Particulars): Child[] {
  return [held && heldView(row, held), loading('logs and threads from GitHub', () => fromGitHub(row))];
}

function heldView(row: IndexRow, held: NonNullable<Particulars['held']>): HTMLElement {
  const paths = held.findings.map(({ path }) => path);
  const whole = async (): Promise<Child[]> => diffView(await getHeldDiff(row, held.sha), paths);
  return loading('the whole diff', whole, diffView(held.diff, paths));
}

async function fromGitHub(row: IndexRow): Promise<Child[]> {
  const { logs, conversations, omitted } = await getEvidence(row);
  return [
    ...conversations.map(conversationView),
    ...logs.map(logView),
    omitted > 0 && el('p', 'muted', `And ${counted(omitted, 'more item')}, on GitHub.`),
  ];
}

function panel(title: string, source: { text: string; url?: string | undefined }, body: HTMLElement): HTMLElement {
  const summary = el('summary', '', el('span', 'path', title), source.url && link(source, 'out'));
  return Object.assign(el('details', 'panel', summary, scrollable(body, title)), { open: true });
}

function logView({ name, url, excerpt }: LogExcerpt): HTMLElement {
  const lines = excerpt.split(/\r?\n/);
  const body = el('div', 'code log', ...lines.map((line) => el('div', LOUD.test(line) ? 'loud' : '', line || ' ')));
  return panel(`Failing check: ${name}`, { text: 'Whole log', url }, body);
}

function conversationView({ text, url, comments }: QuotedThread): HTMLElement {
  const posts = comments.map(({ author, at, body }) =>
    el(
      'div',
      'post',
      el('p', 'byline', el('strong', '', author), ` ${clock(at)}`),
      body === null
        ? el('p', 'withheld', 'Withheld: its author has no write access. The agent was not shown it either.')
        : el('p', 'said', body.replaceAll('\r\n', '\n')),
    ),
  );
  return panel(text, { text: 'Reply', url }, el('div', 'posts', ...posts));
}
