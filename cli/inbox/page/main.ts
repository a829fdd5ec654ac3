import { messageOf } from '../../../core/basics/errors.ts';
import { showRows } from './board.ts';
import { getListing } from './client.ts';
import { part, redraw } from './dom.ts';
import { onKey } from './keys.ts';
import { span } from './words.ts';

const PAUSE_MS = 1000;
/** A long listing costs Temporal more, so it is read less often. */
const PAUSE_PER_ROW_MS = 10;
/** A hidden tab only keeps the count in its title. */
const HIDDEN_PAUSE_MS = 30_000;

let rowCount = 0;
let wake = (): void => {};

async function refresh(): Promise<void> {
  let trouble = '';
  try {
    const { rows, sinceMs } = await getListing();
    rowCount = rows.length;
    showRows(rows);
    redraw(part('reach'), sinceMs, () => [`Updates by itself. Includes what ended in the last ${span(sinceMs)}.`]);
  } catch (error) {
    trouble = `What you see may be out of date. ${messageOf(error)}`;
  }
  redraw(part('offline'), trouble, () => [trouble]);
  part('offline').hidden = !trouble;
}

document.addEventListener('keydown', onKey);
document.addEventListener('visibilitychange', () => wake());
part('filter').addEventListener('input', () => showRows());

for (;;) {
  await refresh();
  const pauseMs = document.hidden ? HIDDEN_PAUSE_MS : PAUSE_MS + rowCount * PAUSE_PER_ROW_MS;
  await new Promise<void>((resolve) => setTimeout((wake = resolve), pauseMs));
}
