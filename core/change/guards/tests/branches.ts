// Under which conditions a statement runs.
import { widenedBound } from '../code/bounds.ts';
import { argumentsOf, compareConditions, readCondition, splitOutside, type Condition } from '../code/logic.ts';
import { ancestorsOf, previousSibling, wordsOf, type Statement } from '../code/statements.ts';

/** A condition as it is written, and whether it must be true or false. */
export interface Clause {
  text: string;
  isNegated: boolean;
}

const BRANCH = /^(?:\} ?)?(?:# ?)?(if|ifdef|ifndef|unless|elif|elsif|else if|else)\b ?(.*)$/;
/** Conditions about where a test runs, and not about what it found. */
const ENVIRONMENT =
  /platform|\bos\b|goos|goarch|\barch\b|windows|win32|darwin|linux|mac_?os|\bis_?(?:win|mac|ci)|\bCI\b|_CI\b|\benv\b|getenv|environ|version|jruby|truffle|pypy|RUBY_|PHP_|cfg!|testing\.Short|travis|supported|available|\brace|\bfalse\b\)? ?[{:]?$/i;

export const isBranch = ({ code }: Statement): boolean => BRANCH.test(code);
export const isElse = (statement: Statement | null): boolean => /^[}# ]*el(?:se|s?if)\b/.test(statement?.code ?? '');
export const isAboutEnvironment = (clauses: Clause[]): boolean => clauses.some(({ text }) => ENVIRONMENT.test(text));

function clauseOf(branch: Statement): Clause[] {
  const [, keyword, rest = ''] = BRANCH.exec(branch.text) ?? [];
  if (!keyword) return [];
  if (keyword === 'else') {
    const opening = branch.code.startsWith('#') ? branch.previous : previousSibling(branch);
    return (opening ? clauseOf(opening) : []).map((clause) => ({ ...clause, isNegated: !clause.isNegated }));
  }
  // Go may declare something before its condition, and C may put the whole body after it.
  const hasBody = rest.startsWith('(') && !/[{:)]$/.test(rest) && branch.children.length === 0;
  const text = hasBody ? argumentsOf(rest).join(',') : splitOutside(rest.replace(/ ?(?:[{:]|\bthen)$/, ''), /;/).at(-1);
  return [{ text: text ?? '', isNegated: keyword === 'unless' || keyword === 'ifndef' }];
}

/** The branches that it stands in, innermost last. */
export function branchesAround(statement: Statement): Statement[] {
  return [...statement.directives, ...ancestorsOf(statement).filter(isBranch).toReversed()];
}

export function clausesOf(statement: Statement): Clause[] {
  const clauses = [...branchesAround(statement), statement].flatMap(clauseOf);
  const [, modifier] = isBranch(statement) ? [] : splitOutside(statement.text, / (?=if |unless )/);
  const [, keyword, text] = /^(if|unless) ((?!.* else ).*)/.exec(modifier ?? '') ?? [];
  return text ? [...clauses, { text, isNegated: keyword === 'unless' }] : clauses;
}

/** In which cases all of `after` hold, beside all of `before`. */
export function compareClauses(before: Clause[], after: Clause[]): ReturnType<typeof compareConditions> {
  const logic = (clauses: Clause[]): Condition => ({
    all: clauses.map(({ text, isNegated }) => (isNegated ? { not: readCondition(text) } : readCondition(text))),
  });
  const comparison = compareConditions(logic(before), logic(after));
  if (comparison !== 'other' || before.length !== after.length) return comparison;
  for (const [index, { text, isNegated }] of after.entries()) {
    const old = before[index]?.text ?? text;
    if (admitsMore(old, text)) return isNegated ? 'narrower' : 'wider';
    if (admitsMore(text, old)) return isNegated ? 'wider' : 'narrower';
  }
  return 'other';
}

/** What logic alone cannot see: a moved bound, a range for one value, or a longer list. */
function admitsMore(before: string, after: string): boolean {
  if (before === after) return false;
  const words = wordsOf(after);
  const isLonger = after.split(/[,|]/).length > before.split(/[,|]/).length;
  const isList = !/^!|\bnot\b|!=/.test(after) && wordsOf(before).every((word) => words.includes(word));
  const isRange = /===?/.test(before) && ['>=', '<='].some((range) => before.replace(/===?/, range) === after);
  const [, unequal] = /^([^|&]+) !==? [^|&]+$/.exec(after) ?? [];
  const isUnequal =
    (unequal !== undefined && before.includes(unequal) && / [<>]=? /.test(before) && !/[!=]=/.test(before)) ||
    (after.includes('!=') &&
      (before.replace(/[<>]=?/, '!=') === after || /^!.*(?:Contains|Has(?:Pre|Suf)fix|Match)/.test(before)));
  // Having one value is one way among others to differ from another.
  const [, subject, value = ''] = /^(.+) ===? (\d+|nil|"[^"]*"|'[^']*')$/.exec(before) ?? [];
  const isOneWay =
    subject !== undefined &&
    ((unequal === subject && !after.endsWith(` ${value}`)) || after.startsWith(`!errors.Is(${subject},`));
  // Lacking a text includes lacking a part of it.
  const [part, whole] = [before, after].map(
    (text) => /^![\w.]*(?:Contains|Has(?:Pre|Suf)fix)\([^"]*"(.+)"\)$/.exec(text)?.[1],
  );
  if (part && whole) return whole !== part && whole.includes(part);
  const version = (text: string): string => text.replace(/\((\d+), ?(\d+)\)/g, (_, a, b) => String(a * 1000 + +b));
  return (
    (isLonger && isList) || isRange || isUnequal || isOneWay || widenedBound(version(before), version(after)) !== null
  );
}
