import { messageOf } from '../../../../core/basics/errors.ts';
import type { ListedRun } from '../../store.ts';
import type { FormView, ListView, RunView } from '../views.ts';
import { ask } from './api.ts';
import { replaceCharts } from './charts.ts';
import { compareRuns } from './compare-view.ts';
import { badge, byId, element } from './dom.ts';
import { setUpForm } from './form.ts';
import { showRun } from './run-view.ts';

const REFRESH_MS = 1000;
const WHEN = { month: 'short', day: 'numeric', hour: 'numeric', minute: '2-digit' } as const;

/** The chosen runs are kept in the address, as in `#3,5`, so that a view can be reloaded and bookmarked. */
function choose(ids: number[]): void {
  location.hash = ids.toSorted((a, b) => a - b).join(',');
}

function chosenAmong(runs: ListedRun[]): ListedRun[] {
  const ids = location.hash.slice(1).split(',').map(Number);
  const chosen = runs.filter(({ id }) => ids.includes(id)).toReversed();
  return chosen.length > 0 ? chosen : runs.slice(0, 1);
}

function listItem({ id, source, status, settings, startedAt, cyclesDone }: ListedRun, chosen: number[]): HTMLElement {
  const isChosen = chosen.includes(id);
  const planned = settings.sequentialCycles + settings.parallelCycles;
  const when = new Date(startedAt).toLocaleString(undefined, WHEN);
  const toggle = (): void => choose(isChosen ? chosen.filter((other) => other !== id) : [...chosen, id]);
  const tick = element('input', {
    type: 'checkbox',
    id: `tick-${id}`,
    checked: isChosen,
    ariaLabel: `Compare run ${id}`,
    onchange: toggle,
  });
  const button = element(
    'button',
    { id: `show-${id}`, ariaCurrent: String(isChosen), onclick: () => choose([id]) },
    element('strong', {}, `Run ${id}`),
    badge(source),
    badge(status),
    element('span', { className: 'note' }, `${cyclesDone} of ${planned} cycles · ${when}`),
  );
  if (status === 'running') button.append(element('progress', { max: planned, value: cyclesDone }));
  return element('li', {}, tick, button);
}

function showList({ runs, ownRunId }: ListView, chosen: ListedRun[]): void {
  const focused = document.activeElement?.id;
  const ids = chosen.map(({ id }) => id);
  byId('runs').replaceChildren(...runs.map((run) => listItem(run, ids)));
  if (focused) document.getElementById(focused)?.focus();
  byId('start').hidden = ownRunId !== null;
  byId('stop').hidden = ownRunId === null;
}

function follow(): void {
  const choices = { step: 'merge' };
  const drawn = { list: '', view: '' };
  let newest = 0;

  async function refresh(): Promise<void> {
    const turn = ++newest;
    const list = await ask<ListView>('runs');
    const chosen = chosenAmong(list.runs);
    const next = { list: JSON.stringify([list, chosen]), view: JSON.stringify(chosen) };
    const views =
      next.view === drawn.view ? undefined : await Promise.all(chosen.map(({ id }) => ask<RunView>(`runs/${id}`)));
    if (turn !== newest) return;
    if (next.list !== drawn.list) showList(list, chosen);
    if (views) replaceCharts(byId('view'), ...contentOf(views));
    Object.assign(drawn, next);
  }

  function contentOf(views: RunView[]): HTMLElement[] {
    if (views.length > 1) return compareRuns(views);
    return views[0]
      ? showRun(views[0], choices)
      : [element('p', { className: 'empty' }, 'There are no runs yet. Choose a preset and start one.')];
  }

  async function update(): Promise<void> {
    byId('offline').textContent = await refresh().then(() => '', messageOf);
  }

  const loop = (): void => void update().then(() => setTimeout(loop, REFRESH_MS));
  addEventListener('hashchange', () => void update());
  loop();
}

setUpForm(await ask<FormView>('form'), (id) => choose([id]));
follow();
