// What happened to a pull request: the bodies of the cards that ask nothing.
import { describeCost } from '../../../core/messages/agent.ts';
import type { Mention } from '../../../core/model/decision.ts';
import type { Spending } from '../../../core/model/memory.ts';
import type { IndexRow, Particulars } from '../shapes.ts';
import { el, mentions, redraw, type Child } from './dom.ts';
import { clock, counted } from './words.ts';

export interface CardBody {
  root: HTMLElement;
  show(row: IndexRow, particulars: Particulars): void;
}

export function spendingOf(spent: Spending): string {
  const runs = spent.agentRuns > 0 ? counted(spent.agentRuns, 'agent run') : 'No agent run';
  return [describeCost(spent), runs].filter(Boolean).join(', ');
}

export function problemView(problem: Particulars['problem']): Child {
  return problem && el('p', 'notice', `${problem.message} It has kept trying since ${clock(problem.since)}.`);
}

/** The timeline, folded away. */
export function createStory(): CardBody {
  const events = el('ol', 'timeline');
  const root = el('details', 'story', el('summary', '', 'Timeline'), events);
  return {
    root,
    show(_row, { done }) {
      root.hidden = done.length === 0;
      redraw(events, done, () =>
        done.map(({ at, text }) => el('li', '', el('time', '', clock(at)), el('span', '', text))),
      );
    },
  };
}

function bodyOf(draw: (particulars: Particulars) => Child[]): CardBody {
  const facts = el('div', 'stack');
  const story = createStory();
  return {
    root: el('div', 'plain-body', facts, story.root),
    show(row, particulars) {
      redraw(facts, particulars, () => draw(particulars));
      story.show(row, particulars);
    },
  };
}

export function createStatusBody(): CardBody {
  return bodyOf(({ problem, reason }) => [problemView(problem) ?? el('p', 'muted', reason)]);
}

export function createReadyBody(): CardBody {
  return bodyOf(({ changes, proofs, flags, forPerson, spent }) => {
    const unlisted = forPerson.count - forPerson.items.length;
    const left = [...forPerson.items, ...(unlisted > 0 ? [{ text: `and ${unlisted} more` }] : [])];
    return [
      el(
        'dl',
        'account',
        fact('Changed', changes, 'Nothing'),
        fact('Proven', proofs, 'Nothing'),
        fact('Flagged', [...flags, ...left], 'Nothing', 'flagged'),
        fact('Spent', [{ text: spendingOf(spent) }, { text: counted(spent.turns, 'action') }], 'Nothing'),
      ),
    ];
  });
}

function fact(name: string, items: Mention[], otherwise: string, tone = ''): HTMLElement {
  const value = items.length > 0 ? mentions(items) : el('span', 'muted', otherwise);
  return el('div', items.length > 0 ? tone : '', el('dt', '', name), el('dd', '', value));
}
