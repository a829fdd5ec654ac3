// Tells which way a bound or a tolerance moved.
import { anyOf } from '../../../basics/regexps.ts';
import { wordsOf } from './statements.ts';

const COMPARISON = /^(?:<=?|>=?)$/;
const SEPARATOR = /(,|(?<![-=<>])[<>]=?(?![<>])|&&|\|\||\b(?:and|or)\b|[!=]==?|(?<![=!<>])=(?![=>])|: |\)\.)/;
const TYPE_SUFFIX = /(?<=\b\d[\d.]{0,20})(?:[dDfFLm]|_?[uif](?:32|64))\b/g;
const NUMBER = /(?<![\w.])\d[\d_]*(?:\.\d+)?(?:e[-+]?\d+)?|(?<![\w)])\.\d+/gi;
const TOKEN = new RegExp(`${NUMBER.source}|[a-z_][\\w.]*|[-+/]`, 'gi');

/** Of the words before a number, the last of these says what the number is. */
const CUES = {
  digits: /places|decimal|digits|toBeCloseTo/gi,
  tolerance:
    /toler\w*|\b[ar]?tol\b|_tol\b|epsilon|\beps\b|[iI]n_?delta|delta ?[=:]|\b(?:rel|abs) ?=|within|(?<!toBe)close_?to|near\b|margin|slack|leeway|offset\(|plusOrMinus|fudge|"~"/gi,
  upper: /less|below|at_?most|smaller|[_.]l[te]\b|[_.]lte\b|\bmax(?![a-z]*\()/gi,
  lower: /greater|above|at_?least|larger|[_.]g[te]\b|[_.]gte\b|\bmin(?![a-z]*\(|ute)/gi,
};
const RANGE = /between|in_?range|\bbe\.within\(/i;
const UNITS: Record<string, number> = { nano: 1e-6, micro: 1e-3, milli: 1, sec: 1e3, minute: 6e4, hour: 36e5 };
/** Stands for any name, which is taken to be a positive amount. */
const SOME_AMOUNT = 7;

const ANY_CUE = anyOf(Object.values(CUES), 'i');

const hasNumber = (text: string): boolean => text.search(NUMBER) >= 0;
export const withoutNumbers = (text: string): string => text.replace(NUMBER, '0');

/** A rough value of a sum of products, good for comparing two spellings of one bound. */
function amountOf(expression: string): number {
  const tokens = expression.match(TOKEN) ?? [];
  let [sum, product, sign, divides] = [0, NaN, 1, false];
  for (const token of [...tokens, '+']) {
    if (token === '+' || token === '-') {
      sum += sign * (product || 0);
      [product, sign] = [NaN, token === '-' ? -1 : 1];
    } else if (token !== '/') {
      const unit = Object.keys(UNITS).find((name) => token.toLowerCase().includes(name));
      const value = /^[\d.]/.test(token) ? Number(token.replaceAll('_', '')) : (UNITS[unit ?? ''] ?? SOME_AMOUNT);
      product = (Number.isNaN(product) ? 1 : product) * (divides ? 1 / value : value);
    }
    divides = token === '/';
  }
  return sum;
}

/** Above zero when it grew. Zero also when the two are not the same quantity. */
function growthOf(before: string, after: string): number {
  const isUnit = (word: string): boolean => Object.keys(UNITS).some((unit) => word.toLowerCase().includes(unit));
  const names = (text: string): string[] => wordsOf(text).filter((word) => !/^\d|^e$/.test(word) && !isUnit(word));
  const operators = (text: string): number => text.split(/[-+*/]/).length;
  if (/^ ?0\W*$/.test(after) && names(before).length > 0) return -1;
  const isKept = names(before).every((name) => names(after).includes(name));
  const isSameShape = names(before).length === names(after).length;
  // `size - 1` stands for `size` with slack, but `length(size)` is something else.
  const isComparable = isKept && (isSameShape ? hasNumber(after) : operators(after) > operators(before));
  return isComparable ? amountOf(after) - amountOf(before) : 0;
}

function lastCue(text: string): keyof typeof CUES | null {
  if (text.search(ANY_CUE) < 0) return null;
  const found = Object.entries(CUES).map(([cue, pattern]) => ({
    cue: cue as keyof typeof CUES,
    index: [...text.matchAll(pattern)].at(-1)?.index ?? -1,
  }));
  return found.filter(({ index }) => index >= 0).toSorted((a, b) => b.index - a.index)[0]?.cue ?? null;
}

/** What moved so that `after` is true in more cases than `before`, if anything. */
export function widenedBound(before: string, after: string): 'bound' | 'tolerance' | null {
  const partsOf = (text: string): string[] => text.replace(TYPE_SUFFIX, '').split(SEPARATOR);
  const [olds, news] = [partsOf(before), partsOf(after)];
  for (let index = 0; index < Math.min(olds.length, news.length); index += 2) {
    const [old = '', fresh = ''] = [olds[index], news[index]];
    const [left = '', right = ''] = [news[index - 1], news[index + 1]];
    if (left[0] !== olds[index - 1]?.[0]) return null;
    if (old === fresh && /^[<>]=$/.test(left) && olds[index - 1] === left[0]) return 'bound';
    const growth = old === fresh ? 0 : growthOf(old, fresh);
    if (growth === 0) continue;
    if (COMPARISON.test(left) || COMPARISON.test(right)) {
      const isUpper = COMPARISON.test(left) ? left.startsWith('<') : right.startsWith('>');
      if (isUpper === growth > 0) return 'bound';
      continue;
    }
    const cue = lastCue(news.slice(0, index + 1).join('')) ?? unnamedCue(news, index);
    const isLast = !news.slice(index + 1).some(hasNumber);
    const isFirst = !news.slice(0, index).some(hasNumber);
    if (RANGE.test(after) && isFirst !== isLast) {
      if (isLast === growth > 0) return 'bound';
    } else if (cue === 'upper' || cue === 'lower') {
      if (!left.startsWith('==') && (cue === 'upper') === growth > 0) return 'bound';
    } else if (cue && isTolerance(news, index) && (cue === 'digits' ? growth < 0 : growth > 0)) return 'tolerance';
  }
  return null;
}

/** Some matchers take their precision as one more argument, with no name. */
function unnamedCue(parts: string[], index: number): 'digits' | 'tolerance' | null {
  const [call = '', part = ''] = [parts[0], parts[index]];
  if (parts[index - 1] !== ',') return null;
  if (parts[index - 2]?.includes('approx(')) return 'tolerance';
  if (index < 4 || !/equal/i.test(call)) return null;
  const isFraction = /^ ?(?:0?\.\d|\de-)/i.test(part);
  if (/almost/i.test(call) && !isFraction) return 'digits';
  // JUnit 4 puts a message first.
  return isFraction || (call.includes('assertEquals(') && index === (call.includes('"') ? 6 : 4)) ? 'tolerance' : null;
}

/** A matcher with a tolerance also takes the expected value, which may move freely. */
function isTolerance(parts: string[], index: number): boolean {
  const [part = '', left] = [parts[index], parts[index - 1]];
  const isLastArgument = left === ',' && !parts.slice(index + 1).some(hasNumber);
  const isNamed = (left === '=' || left === ': ') && lastCue(`${parts[index - 2]}=`) !== null;
  return isLastArgument || isNamed || (lastCue(part) === 'tolerance' && !/close_?to/i.test(part));
}
