// Shortcuts only move the focus. No single key answers a question.
import { part } from './dom.ts';

function step(current: HTMLElement | null, by: 1 | -1): void {
  const all = [...document.querySelectorAll('article')];
  const next = current ? all[all.indexOf(current) + by] : all.find((card) => card.getBoundingClientRect().top >= 0);
  next?.focus({ preventScroll: true });
  next?.scrollIntoView({ block: 'start' });
}

export function onKey(event: KeyboardEvent): void {
  const { key, target } = event;
  if (!(target instanceof HTMLElement) || event.ctrlKey || event.metaKey || event.altKey) return;
  const card = target.closest('article');
  if (target.matches('input, textarea')) {
    if (key === 'Escape' && card) card.focus();
    else if (key === 'Escape' || (key === 'Enter' && !card)) step(null, 1);
    return;
  }
  if (key === 'j' || key === 'k') step(card, key === 'j' ? 1 : -1);
  else if (key === 'm') (card ?? document).querySelector('textarea')?.focus();
  else if (key === '/') part('filter').focus();
  else return;
  event.preventDefault();
}
