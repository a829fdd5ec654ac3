// How much an assertion asks for.
import { anyOf } from '../../../basics/regexps.ts';
import { widenedBound, withoutNumbers } from '../code/bounds.ts';
import { argumentsOf, compareConditions, droppedItems, readCondition } from '../code/logic.ts';
import { isPartOf, wordsOf, type Statement } from '../code/statements.ts';

/** From the weakest up. An assertion is as strong as the weakest matcher in it. */
const STRENGTHS = [
  anyOf([
    /toBe(?:Truthy|Falsy|Defined|InstanceOf|TypeOf)|toHaveBeenCalled\(|\.not\.to(?:Be|Equal)|\bbe_(?:truthy|a|an|kind_of|present|positive)\b|\.to\.(?:exist|be\.(?:ok|an?))\b|toBeVisible/,
    /[nN]ot_?(?:[nN]ull|[nN]il|None|[eE]mpty|Zero|(?:Strict)?[eE]qual)|refute_(?:nil|empty|equal)|assert_ne!|_(?:NE|ne)\(|NOT_(?:NULL|EQUAL)|\bis not None|!==? /,
    /[iI]s_?[iI]nstance|[iI]nstance_?[oO]f|kind_of|IsType|\btypeof\b|\.is_(?:ok|err|some)\(|assert_called\(|(?:not_to|to_not) (?:be_nil|eq)/,
  ]),
  anyOf([
    /[cC]ontain|[iI]nclude|[mM]atch(?!\w*Snapshot)|Regex|""\.test\(|\/\.test\(|[sS]tarts?_?[wW]ith|[eE]nds?_?[wW]ith|HasPrefix|assertIn\(|^assert (?!.* for ).* in |Subset/,
    /[cC]lose_?[tT]o|approx|[aA]lmost|allclose|CountEqual|_WITHIN|\.(?:above|below|least|most)\(|_[lg][te]\(|[iI]n_?(?:[dD]elta|[eE]psilon)|_NEAR|[wW]ithin|[bB]etween|InRange|expect\.any|\bANY\b|[oO]neOf|[aA]nyOf|AnyOrder|\.isIn\(|assertTrue\((?!.* for ).* in /,
    /[lL]ess|[gG]reater|[aA]t_?(?:[lL]east|[mM]ost)|_[LG][TE]\(| [<>]=? |:[<>]|BeNumerically|toHaveProperty|ElementsMatch/,
  ]),
  /\btoBe(?:Null|Undefined)?\(|[eE]qual|\beql?\b|_eq[!(]|_EQ\(|_EQUAL|\.Len\(|isZero\(|hasSize\(|toHaveText|===?|[sS]ame\b|\bis\b|\bBe\(|toHaveLength|Called(?:Once|Times|With)|called_(?:once|with)|Snapshot/,
];
/** Stricter forms within one family, and the laxer form of each. */
const LAXER: [RegExp, RegExp][] = [
  [/[sS]tarts_?[wW]ith|[eE]nds_?[wW]ith|[cC]ontainsExactly\(/, /[cC]ontains(?:ExactlyInAnyOrder|AnyOf)?\(|include/],
  [/[iI]nstance_?[oO]f|isinstance/, /[nN]ot_?(?:Null|Nil|None)|toBeDefined/],
  [/ThrowsExactly|[eE]xactlyInstanceOf/, /Throws\(|isInstanceOf/],
  [/AlmostEqual\([^,]*,[^,]*$/, /AlmostEqual\([^,]*,[^,]*, [0-6]\)/],
  [/toStrictEqual/, /toEqual/],
  [/[sS]trictEqual/, /assert\.(?:equal|deepEqual)/],
  [/assertSame/, />assertEquals|::assertEquals/],
  [/called_once_with/, /called_(?:once|with)\(|any_call/],
  [/Called(?:With|OnceWith)/, /Called(?:Once|Times)\(/],
  [/ErrorIs|EqualError|ErrorContains|ErrorAs/, /\.Error\(t, \w+\)/],
  [/RaisesRegex|\bmatch ?=/, /^(?!.*match ?=).*[rR]aises\(/],
  [/(?:toThrow\w*|raise_error)\([^)]/, /(?:toThrow\w*\(\)|raise_error$)/],
  [
    /\w(?:Error|Exception)\b/,
    /(?:[rR]aises|[tT]hrow\w*|raise_error|expectException)[(<]\\?(?:Exception|Throwable|Error|StandardError)\b/,
  ],
  [/raise_error\([\w:]+, /, /raise_error\([\w:]+\)/],
  [/raise_error\([A-Z]/, /raise_error\((?:Exception|StandardError)\)/],
  [/assert_called_(?:once|with)/, /assert_called\(/],
  [/\ball\(|\.(?:every|all\??|allMatch)\(/, /\bany\(|\.(?:some|any\??|anyMatch)\(/],
  [/(?:Greater|Less)(?:Than)?\(/, /(?:Greater|Less)(?:Than)?(?:Or)?Equal/],
  [/toBeCloseTo\(.*, (?:[3-9]|\d\d)\)/, /toBeCloseTo\([^,]*$/],
  [/\.(?:throws|rejects)\(.*\), [\w"{]/, /\.(?:throws|rejects)\(.*\)\);?$/],
  [/\breceive\(.*\.with\(/, /\breceive\((?!.*\.with)/],
  [/ <=? [\w.]+ <=? /, /^assert [\w.]+ [<>]=? [\w.]+$/],
  [/^assertEquals\([^,]*,[^,]*$/, /^assertEquals\([^,]*,[^,]*, (?:0?\.\d*[1-9]|\de-)/],
  [/^(?:await|return) expect/, /^expect\(.*\)\.(?:rejects|resolves)/],
];
const WILDCARD = /expect\.any|\bANY\b|\bany\w*\(\)|gomock\.Any\(|mock\.Anything|\banything\b|It\.IsAny/g;
const ANY_NUMBER_OF_CALLS =
  /\.(?:MaxTimes|MinTimes|AnyTimes|Maybe|at_least|at_most|zeroOrMoreTimes)\b|\bat(?:Least|Most)(?:Once)?\(|Times\.At|\bAnyNumber\(|->any\(\)|\blenient\(/g;
const CHAINED = /\)\.(?:expect|andExpect|and\b|And\b|has[A-Z]|contains|is[A-Z])/g;
const BARE = /^(?:ok|assert|assertTrue|assert_|True|IsTrue|ASSERT|(?:ASSERT|EXPECT)_TRUE)$/;
const LOGIC = /\|\||&&|\b(?:or|and|in)\b/;
const ONE_OF = /assertIn\(|[oO]neOf\(|^expect\(\[.*\]\)\.(?:toContain|to include)|assert_includes[ (]\[/;
const EXCEPTION = /[\w:](?:Error|Exception)\b|Errno::/g;
const ALTERNATIVE = / (?:\|\||or) /;
const TOLERANCE = /\b(?:[ar]tol|rel|abs|delta|epsilon|places|tolerance) ?[=:][^=]/g;
export const EXPECTS_FAILURE = /^#\[should_panic|^@Test\(.*\bexpected\w* ?=|^\[ExpectedException/;
const ANY_FAILURE = /^#\[should_panic\]|[ ={](?:Exception|Throwable)\.class/;
const IGNORES_PARTS =
  /\bcmpopts\.(?:Ignore(?!Unexported)|EquateApprox)|\.ignoring(?:Fields|CollectionOrder)|\.excluding\(/g;
const NORMALISES = /\b(?:sorted|set)\(|\.(?:sort|toSorted|lower|toLowerCase|downcase)\b/g;
const VALUE = anyOf([
  /"[^"]*"|`[^`]*`|\/[^/ ][^/]*\/|\b\d[\d.]*|(?<=[ (]):\w+|[<>]=? /,
  /\b(?:[fF]alse|null|nil|None|undefined)\b|(?:False|Null|Nil|Undefined|Falsy)\b|\b[A-Z][A-Z_\d]{2,}\b(?!\()/,
  /(?:be_(?:an?|kind_of|instance_of)|[iI]nstance[oO]f)[ (][A-Z]\w+|[a-z](?:Error|Exception)\b|\bErr[A-Z]\w+|\bnot\b|\bNot|[a-z]Not|!=|(?<=\.|::)[A-Z]\w+(?=[,)]|$)/,
]);
const VALUES = new RegExp(VALUE, 'g');

const EXACT = STRENGTHS.length - 1;

const strengthOf = ({ code }: Statement): number => STRENGTHS.findIndex((pattern) => pattern.test(code));
const occurrences = (text: string, pattern: RegExp): number => text.match(pattern)?.length ?? 0;

/** The values and comparisons are as they were, and only names or the framework's spelling differ. */
export function isRenaming(before: string, after: string): boolean {
  const values = (text: string): string =>
    (text.replaceAll("'", '"').match(VALUES) ?? []).toSorted().join().toLowerCase();
  return values(before) === values(after);
}

/** How `after` lets more through than `before`, if it plainly does. */
export function loosening(before: Statement, after: Statement): string | null {
  const hasMore = (pattern: RegExp): boolean => occurrences(after.code, pattern) > occurrences(before.code, pattern);
  // Most edits change a value alone, and then no matcher differs.
  const isSameForm = withoutNumbers(before.code) === withoutNumbers(after.code);
  if (!isSameForm && hasWeakerMatcher(before, after)) return 'an assertion has a weaker matcher';
  if (occurrences(after.code, CHAINED) < occurrences(before.code, CHAINED) && occurrences(after.code, CHAINED) > 0) {
    return 'an assertion is dropped from a chain';
  }
  const widened = widenedBound(numeric(before), numeric(after)) ?? (hasMore(TOLERANCE) && 'tolerance');
  if (widened) return `an assertion has a wider ${widened}`;
  if (hasMore(NORMALISES) && isPartOf(before, after)) return 'an assertion ignores order or case';
  if (hasLooserPattern(before, after)) return 'an assertion has a looser pattern';

  const isWider =
    (LOGIC.test(before.text + after.text) &&
      compareConditions(readCondition(claimOf(before)), readCondition(claimOf(after))) === 'wider') ||
    (ONE_OF.test(after.code) && droppedItems(after.text, before.text).length > 0) ||
    (after.code.includes('assert!(matches!') && hasMore(/ \| /g));
  const isOneOfSeveral =
    strengthOf(before) === EXACT &&
    !ALTERNATIVE.test(before.code) &&
    ALTERNATIVE.test(claimOf(after)) &&
    strengthOf(after) === EXACT &&
    sharesSubject(before, after) &&
    /==/.test(after.code);
  const expectsMore = /raises/i.test(before.code) && occurrences(before.code, EXCEPTION) > 0 && hasMore(EXCEPTION);
  return isWider || isOneOfSeveral || expectsMore || hasMore(/\.or\b|\bOr\(/g)
    ? 'an assertion accepts more outcomes'
    : laxerValue(before, after);
}

/** For any statement of a test, since mocks and expected values stand apart from assertions too. */
export function laxerValue(before: Statement, after: Statement): string | null {
  const hasMore = (pattern: RegExp): boolean => occurrences(after.code, pattern) > occurrences(before.code, pattern);
  if (hasMore(ANY_NUMBER_OF_CALLS)) return 'an expected call is made optional';
  if (hasMore(IGNORES_PARTS)) return 'a comparison leaves something out';
  if (EXPECTS_FAILURE.test(before.code) && !ANY_FAILURE.test(before.code) && ANY_FAILURE.test(after.code))
    return 'a test accepts any failure';
  if (
    /\.(?:unwrap\(\)|expect\(""\));$/.test(before.code) &&
    /^let _ = (?!.*(?:unwrap|expect|\?))|^(?!let ).*\.ok\(\);$/.test(after.code)
  )
    return 'an error is swallowed';
  // One more argument for a changed signature replaces nothing.
  const replaces =
    hasMore(WILDCARD) && losesAWord(before, after) && after.code.split(',').length <= before.code.split(',').length;
  return replaces ? 'an assertion accepts any value' : null;
}

function losesAWord(before: Statement, after: Statement): boolean {
  const lost = new Map<string, number>();
  for (const word of wordsOf(before.text)) lost.set(word, (lost.get(word) ?? 0) + 1);
  for (const word of wordsOf(after.text)) lost.set(word, (lost.get(word) ?? 0) - 1);
  return [...lost.values()].some((count) => count > 0);
}

function hasWeakerMatcher(before: Statement, after: Statement): boolean {
  const isLaxer = ([strict, lax]: [RegExp, RegExp]): boolean =>
    strict.test(before.code) && !lax.test(before.code) && lax.test(after.code);
  if (LAXER.some(isLaxer)) return true;
  const [was, is] = [strengthOf(before), strengthOf(after)];
  // `assertEquals(true, a)` asks the same as `assertTrue(a)`.
  const comparesTruth = /\b(?:true|false|null|nil|None|0)\b/i.test(before.code);
  if (is < 0) {
    const kept = wordsOf(before.text);
    return was >= 0 && !comparesTruth && wordsOf(after.code).every((word) => kept.includes(word) || BARE.test(word));
  }
  return is < was && sharesSubject(before, after) && !(comparesTruth && is === 0 && /!=|[nN]ot/.test(before.code));
}

function sharesSubject(before: Statement, after: Statement): boolean {
  const subjects = ({ code }: Statement): string[] =>
    code.replace(/\.should\b.*|^(?!.*\.should\b)[^( ]*/, '').match(/(?<![\w.])[a-zA-Z_$][\w$.]+|\b[a-su-z]\b/g) ?? [];
  return subjects(before).some((one) =>
    subjects(after).some((other) => `${other}.`.startsWith(`${one}.`) || one.startsWith(`${other}.`)),
  );
}

/** What must be found in a text is cut down, or gains an alternative. */
function hasLooserPattern(before: Statement, after: Statement): boolean {
  if (
    !/contain|include|match|regex|throw|raise| in /i.test(after.code) ||
    /\bnot\b|Not|refute|_no|!/.test(after.code.replace('assert!', ''))
  )
    return false;
  const texts = ({ text }: Statement): string[] =>
    Array.from(text.matchAll(/(["'/])(.+?)\1/g), (match) => match[2] ?? '');
  const [olds, news] = [texts(before), texts(after)];
  return (
    olds.length === news.length &&
    olds.some((old, index) => {
      const fresh = news[index] ?? old;
      return (
        (fresh.length < old.length - 1 && old.includes(fresh)) ||
        (fresh.includes(old) && fresh.split('|').length > old.split('|').length)
      );
    })
  );
}

/** Gomega and Minitest pass the comparison as an argument. */
function numeric({ text, code }: Statement): string {
  const quoted = /["':]([<>]=?|~)["']?,/g;
  if (text.search(quoted) < 0) return code;
  return text.replace(quoted, (_, operator: string) => (operator === '~' ? 'within,' : operator));
}

function claimOf({ text }: Statement): string {
  if (text.startsWith('assert ')) return argumentsOf(`(${text.slice('assert '.length)})`)[0] ?? '';
  const claim = argumentsOf(text).find((argument) => argument !== 't' && !/^["']/.test(argument)) ?? '';
  return /[fF]alse|refute/.test(text.replace(claim, '')) ? `!(${claim})` : claim;
}
