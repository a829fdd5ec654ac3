// Text reaches the page only as text nodes, and an address only through `link`. Nothing is parsed as HTML.
import { safeUrl } from '../../../core/messages/markdown.ts';
import type { Mention } from '../../../core/model/decision.ts';

export type Child = Node | string | false | null | undefined;

/** They would hide or reorder what a person is asked to approve. */
const UNSEEN = /(?![\t\n\u200c\u200d])[\p{Cc}\p{Cf}\u2028\u2029]/gu;

function spellOut(character: string): string {
  return `‹U+${character.codePointAt(0)?.toString(16).toUpperCase().padStart(4, '0')}›`;
}

export function fill<Parent extends Element>(parent: Parent, ...children: Child[]): Parent {
  const present = children.filter((child) => child !== false && child !== null && child !== undefined);
  parent.replaceChildren(
    ...present.map((child) => (typeof child === 'string' ? child.replace(UNSEEN, spellOut) : child)),
  );
  return parent;
}

export function el<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  if (className) made.className = className;
  return fill(made, ...children);
}

export function part<Found extends HTMLElement>(id: string): Found {
  return document.querySelector(`#${id}`) as Found;
}

export function link({ text, url }: Mention, className = ''): HTMLElement {
  const href = safeUrl(url);
  if (!href) return el('span', className, text);
  return Object.assign(el('a', className, text), { href, target: '_blank', rel: 'noreferrer' });
}

export function button(label: string, className: string, onclick: (event: MouseEvent) => void): HTMLButtonElement {
  return Object.assign(el('button', className, label), { type: 'button', onclick });
}

export function mentions(items: readonly Mention[]): HTMLElement {
  return el('ul', 'mentions', ...items.map((item) => el('li', '', link(item))));
}

/** A box that scrolls must take the focus, or the keyboard cannot scroll it. */
export function scrollable(box: HTMLElement, label: string): HTMLElement {
  return Object.assign(box, { tabIndex: 0, role: 'group', ariaLabel: label });
}

const drawn = new WeakMap<Element, string>();

/** Draws again only when `facts` have changed, so that an update takes away neither the focus nor a selection. */
export function redraw(parent: Element, facts: unknown, draw: () => Child[]): void {
  const key = JSON.stringify(facts);
  if (drawn.get(parent) !== key) fill(parent, ...draw());
  drawn.set(parent, key);
}

let toastTimer: number | undefined;

/** For news that must outlast the card that it is about. */
export function toast(text: string, tone: 'good' | 'bad'): void {
  const box = fill(part('toast'), text);
  box.className = tone;
  clearTimeout(toastTimer);
  toastTimer = window.setTimeout(() => fill(box), tone === 'bad' ? 20_000 : 6000);
}
