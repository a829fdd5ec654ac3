// Reads conditions as logic, to tell a wider one from one that is only spelled another way.
import { keyOf } from './statements.ts';

export type Condition = string | { not: Condition } | { any: Condition[] } | { all: Condition[] };

/** Each doubles the cases to try. */
const MAX_TERMS = 12;

/** By their separator. Compiling one costs more than running it. */
const TOKENS = new Map<string, RegExp>();

/** Splits at the separators that stand outside brackets and strings. It stops at a bracket that it did not open. */
export function splitOutside(text: string, separator: RegExp): string[] {
  const tokens = TOKENS.get(separator.source) ?? new RegExp(`"[^"]*"|'[^']*'|[()[\\]{}]|(${separator.source})`, 'g');
  TOKENS.set(separator.source, tokens);
  tokens.lastIndex = 0;
  const parts: string[] = [];
  let [depth, start] = [0, 0];
  for (let match = tokens.exec(text); match; match = tokens.exec(text)) {
    if (match[1] === undefined) depth += Number('([{'.includes(match[0])) - Number(')]}'.includes(match[0]));
    if (depth < 0) return [...parts, text.slice(start, match.index).trim()];
    if (match[1] === undefined || depth > 0) continue;
    parts.push(text.slice(start, match.index).trim());
    start = match.index + match[0].length;
  }
  return [...parts, text.slice(start).trim()];
}

/** What stands in the first pair of round brackets. */
export function argumentsOf(call: string): string[] {
  return call.includes('(') ? splitOutside(call.slice(call.indexOf('(') + 1), /,/).filter(Boolean) : [];
}

/** The items that `after` lacks, when it is `before` with a shorter list and nothing else is changed. */
export function droppedItems(before: string, after: string): string[] {
  for (const { index, 0: opening } of before.matchAll(/%[wi][[(]|[[{]|(?<!\w)\(|\b(?:of|asList|listOf)\(/g)) {
    const start = index + opening.length;
    if (!after.startsWith(before.slice(0, start))) break;
    const items = (text: string): string[] =>
      splitOutside(text.slice(start), opening.startsWith('%') ? / / : /,/)
        .map(keyOf)
        .filter(Boolean);
    const [was, is] = [items(before), items(after)];
    const dropped = was.filter((item) => !is.includes(item));
    const isAll = keyOf(before).length - keyOf(after).length === dropped.join('').length;
    if (dropped.length > 0 && isAll && is.every((item) => was.includes(item))) return dropped;
  }
  return [];
}

export function readCondition(source: string): Condition {
  const text = source.trim();
  const alternatives = splitOutside(text, /\|\||\bor\b/);
  if (alternatives.length > 1) return { any: alternatives.map(readCondition) };
  const parts = splitOutside(text, /&&|\band\b/);
  if (parts.length > 1) return { all: parts.map(readCondition) };

  const [negation] = /^(?:!|not\b)/.exec(text) ?? [];
  if (negation) return { not: readCondition(text.slice(negation.length)) };
  const [, group] = /^(any|all|)\(.*\)$/.exec(text) ?? [];
  const inner = text.slice(text.indexOf('(') + 1, -1);
  if (group !== undefined && splitOutside(`${inner})`, /$^/)[0] === inner.trim()) {
    const members = argumentsOf(text).map(readCondition);
    return group === 'any' ? { any: members } : { all: members };
  }
  return readTerm(text);
}

function readTerm(text: string): Condition {
  if (/^(?:true|1)$/i.test(text)) return { all: [] };
  if (/^(?:false|0)$/i.test(text)) return { any: [] };
  const [, subject, not, members] = /^(\S+) (not )?in [([{](.*)[)\]}]$/.exec(text) ?? [];
  if (members) {
    const any = splitOutside(members, /,/).flatMap((member) => (member ? [keyOf(`${subject}==${member}`)] : []));
    return not ? { not: { any } } : { any };
  }
  const term = keyOf(text.replace(/^defined\b/, '').replace(/^errors\.Is\((\w+),/, '$1==')).replace(/([=!])==/, '$1=');
  return term.includes('!=') ? { not: term.replace('!=', '==') } : term;
}

function termsOf(condition: Condition): string[] {
  if (typeof condition === 'string') return [condition];
  return 'not' in condition
    ? termsOf(condition.not)
    : ('any' in condition ? condition.any : condition.all).flatMap(termsOf);
}

function isTrue(condition: Condition, holds: (term: string) => boolean): boolean {
  if (typeof condition === 'string') return holds(condition);
  if ('not' in condition) return !isTrue(condition.not, holds);
  const test = (member: Condition): boolean => isTrue(member, holds);
  return 'any' in condition ? condition.any.some(test) : condition.all.every(test);
}

/** In which cases `after` is true, beside `before`. */
export function compareConditions(before: Condition, after: Condition): 'same' | 'wider' | 'narrower' | 'other' {
  if (JSON.stringify(before) === JSON.stringify(after)) return 'same';
  const [old, fresh] = [new Set(termsOf(before)), new Set(termsOf(after))];
  const terms = [...new Set([...old, ...fresh])];
  if (terms.length > MAX_TERMS) return 'other';
  let [gains, loses] = [false, false];
  for (let values = 0; values < 2 ** terms.length; values++) {
    const holds = (term: string): boolean => ((values >> terms.indexOf(term)) & 1) === 1;
    const [was, is] = [isTrue(before, holds), isTrue(after, holds)];
    gains ||= is && !was;
    loses ||= was && !is;
  }
  if (gains) return loses ? 'other' : 'wider';
  return loses ? 'narrower' : 'same';
}
