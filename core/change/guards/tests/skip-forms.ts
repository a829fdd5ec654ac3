// The ways to write a skip, each read as the condition under which a test does not run.
import { anyOf } from '../../../basics/regexps.ts';
import { argumentsOf, splitOutside } from '../code/logic.ts';
import { ancestorsOf, keyOf, nextSibling, previousSibling, type Statement } from '../code/statements.ts';
import { clausesOf, isAboutEnvironment, type Clause } from './branches.ts';
import type { Note } from './note.ts';
import { isAssertion, isFailure, isTest, opensTests, ownerOf } from './vocabulary.ts';

const SKIP = anyOf([
  /\b(?:it|test|describe|context|suite|this|t|ctx)(?:\.\w+)?\.(?:skip\w*|todo|fixme|failing|fails)\b|^test\.fail\(/,
  /^(?:x(?:it|test|describe|context|specify|scenario)|[XP](?:It|Describe|Context|Entry))[ (]/,
  /(?:^\(?|[){] |^return |&& )(?:skip|xfail|pend(?:ing)?|omit(?:_if|_unless)?|Skip)(?:$|\((?!\d)| ""| if | unless )/,
  /\bpytest\.(?:mark\.)?(?:skip|xfail|importorskip)|\bSkip(?:Test|Exception)\b|\b__test__ = False|^collect_ignore/,
  /\b(?:[tbcf]|tb|T\(\))\.Skip(?:f|Now)?\(|\bSkip\.\w+\(|\bAssert\.(?:Ignore|Inconclusive|Skip\w*)\(/,
  /^\[.*\bSkip(?:When|Unless)? ?=|^@Test\(.*enabled ?= ?false|^#\[(?:cfg_attr|\w*test)\(.*\bignore/,
  /\bmarkTest(?:Skipped|Incomplete)\(|\bXCTSkip|\bDISABLED_\w|^@(?:module)?tag :skip|\bTestAbortedException\(/,
  /\bprocess::exit\(0\)|\b(?:return |exit[ (])77\b|^TEST_IGNORE/,
  // A project's own helpers.
  /(?:^|[){] )(?:await |return )?(?:[$\w]+(?:\.|::|->))*(?:(?:maybe|check|should)_?[sS]kip\w*|[sS]kip_?(?:[iI]f|[uU]nless|[oO]n|[wW]hen|[wW]ithout|[uU]nder|[fF]or|[iI]n|[tT]est|[fF]laky)(?![a-z])\w*|\w+(?:OrSkip|_or_skip))!?(?:\(| [^=]|$)/,
  /(?:^|[){] )(?:skip(?:_|[A-Z])\w*!?(?:\((?!\d)|$| ""|\?| :)|(?:[A-Z]+_)*SKIP(?:_[A-Z_]+)?\()/,
  /(?:^|[){] )(?:return )?(?:\w+\.skip\(""|(?:skip\.[A-Z]|(?:\w+\.)?Skip)\w*\(tb?\b)|^exclude[ (]:test|^\w+\.(?:Needs|MustHave)\w+\(t,|^(?:requires|exclude_[a-z]+) \w/,
  /^(?:\w+\.)?(?:[rR]equires?|[nN]eeds?|MustHave)[A-Z]\w*\(t\)|^require_\w+!\(/,
]);
/** These name the cases in which the test does run. */
const PRECONDITION = anyOf([
  /(?:^|\.|::)(?:[aA]ssume(?:[A-Z_.]\w*)?|runIf)\(|^(?:it|test|describe)\.if\(/,
  /^#!?\[cfg\((?!test\))|^@(?:\w+\.)*(?:Enabled|Since\w*Version|[rR]equires?|needs|only|run_?[iI]f)|^#\[Requires|^\[Platform\(/,
]);
const SKIPPING_ANNOTATION =
  /^(?:(?:@[\w.]+(?:\([^)]*\))? )*@|#\[|\[(?:\w+, ?)?)(?:\w+(?:\.|::))*(?:\w*[sS]kip|[iI]gnore(?![A-Z]\w*Propert)|[dD]isabled|xfail|expectedFailure|knownfail|Explicit|[nN]ot_?[A-Z_](?!ull)|no_|Pending|Quarantine|broken|fails_|Conditional|\w+_only\b|unless)/;
const OPTION = /(?:[{,] ?|^):?(skip|todo|pending|ignore|if|unless)(?:(?::| =>) ?(?!false|\d)|(?= ?[,}]| do$))/;
const SETS_SKIP = /^(?:const |let |var )?\w*skip\w* :?= /i;
export const EXIT =
  /(?:^|[){:] )(?:return(?: (?:None|0|Ok\(\(\)\)|done\(\)|t\.(?:end|pass)\(.*\)|console\.\w+\(.*\)|Task\.CompletedTask|Promise\.resolve\(\)))?|continue|next|(?:process|os|sys)\.[eE]xit\(0\))(?:;? ?\}?$| if | unless )/;
const RETURNS_VALUE = /(?:^|[){:] )return (?:true|null|undefined|nil)(?:;? ?\}?$| if | unless )/i;

/** Where a hunk hides the function, an exit this deep may belong to a callback. */
const MAX_EXIT_INDENT = 8;

export interface Skip {
  statement: Statement;
  owner: Statement | null;
  /** When all of these hold, the test does not run. */
  clauses: Clause[];
  /** How much a new one of its kind says. */
  verdict: Note['verdict'] | null;
  what: string;
}

export function skipOf(statement: Statement): Skip[] {
  const { code, text } = statement;
  const skip = (own: Clause[], verdict: Skip['verdict'] = 'hold', what = 'tests are skipped'): Skip[] => [
    {
      statement,
      owner: code.startsWith('#!') ? null : ownerOf(statement),
      clauses: [...clausesOf(statement), ...casesOf(statement), ...own],
      verdict,
      what,
    },
  ];
  const [call = '', name = ''] = /([\w.]*(?:skip|xfail|assume|able|runif|cfg)\w*)\(.*/i.exec(text) ?? [];
  const given = argumentsOf(call).filter(
    (argument) => !/^(?:reason|disabledReason|strict|ignore)\b|^t$/.test(argument),
  );
  const isInverted = /unless|IfNot/i.test(name);

  if (SETS_SKIP.test(code) && !call) return skip([{ text: text.replace(SETS_SKIP, ''), isNegated: false }], null);
  // Ruby can put a whole test under a condition, at its end.
  const [, keyword, modifier] = /^end (if|unless) (.*)/.exec(text) ?? [];
  if (modifier)
    return [
      {
        statement,
        owner: null,
        clauses: [{ text: modifier, isNegated: keyword === 'if' }],
        verdict: 'hold',
        what: 'tests are skipped',
      },
    ];
  if (PRECONDITION.test(code)) {
    const owner = ownerOf(statement);
    if (
      code.startsWith('#[cfg') &&
      owner &&
      !opensTests(owner) &&
      !/^(?:pub )?mod |assert|^\w*test\w*!|^\w+! \{|\bfn \w+\(\) \{/.test(owner.code)
    )
      return [];
    const condition =
      /assume/i.test(name) && !/That/.test(name) ? given.find((one) => !/^["']/.test(one)) : given.join();
    return skip([{ text: condition || keyOf(text), isNegated: !/False/.test(name) }]);
  }
  if (SKIP.test(code) || SKIPPING_ANNOTATION.test(code)) {
    const isConditional = /if|unless|on|when|xfail|cfg_attr/i.test(name) && !/^["']/.test(given[0] ?? '"');
    const condition = /Disabled/.test(name) ? given.join() : isConditional && given[0];
    // Ruby's helpers list their cases: `skip_on :windows, :jruby`.
    const cases: string[] = /^skip_\w+\??[ (]:/.test(code) ? (code.match(/(?<=[ (]):\w+/g) ?? []) : [];
    if (code.startsWith('collect_ignore')) cases.push(...(text.match(/"[^"]*"|'[^']*'/g) ?? []));
    const needsAll = code.startsWith('skip_unless');
    if (cases.length > 0) return skip([{ text: cases.join(needsAll ? ' && ' : ' || '), isNegated: needsAll }]);
    return skip(condition ? [{ text: condition, isNegated: isInverted }] : []);
  }
  const option = opensTests(statement) || !statement.parent?.at ? OPTION.exec(text) : null;
  if (option && OPTION.test(code) && (opensTests(statement) || /^(?:skip|\{ skip)\b/.test(code))) {
    const [value = ''] = splitOutside(text.slice(option.index + option[0].length), /,| do$/);
    return skip([{ text: /^["']/.test(value) ? 'true' : value || 'skip', isNegated: option[1] === 'if' }]);
  }
  // A helper or a callback returns a value for other reasons.
  const exits = EXIT.test(code) || (RETURNS_VALUE.test(code) && [ownerOf(statement)].some((one) => one && isTest(one)));
  return exits ? skip([], verdictOnExit(statement), 'a test returns early') : [];
}

/** The arm of a `switch` that it stands in. */
function casesOf({ parent }: Statement): Clause[] {
  const [, values] = /^(?:case|when) (.*?):?$/.exec(parent?.text ?? '') ?? [];
  return values ? [{ text: splitOutside(values, /,/).join(' || '), isNegated: false }] : [];
}

function verdictOnExit(statement: Statement): Skip['verdict'] {
  const before = previousSibling(statement);
  if (before && (isFailure(before) || SKIP.test(before.code))) return null;
  const clauses = clausesOf(statement);
  if (isAboutEnvironment(clauses)) return 'hold';
  const owner = ownerOf(statement);
  const isHelper = owner !== null && !opensTests(owner) && !/\b(?:void|Task) \w+\(\)/.test(owner.code);
  if (isHelper && owner.at > 0) return null;
  const between = ancestorsOf(statement).filter(({ indent }) => indent > (owner?.indent ?? -1));
  const [branch, loop] = ancestorsOf(statement);
  const loopsOverCases = [branch, loop].some((one) => /^for\b.*(?:cases|tests)\b/i.test(one?.code ?? ''));
  if (loopsOverCases && !before && clauses.some(({ text }) => /(?:name|title|desc\w*) ===? ["']/i.test(text)))
    return 'hold';
  const isPlain = between.every(({ code }) => /^(?:if|unless|\}? ?catch|except|rescue|namespace)\b/.test(code));
  const outermost = between.findLast(({ at }) => at > 0) ?? statement;
  const following = [nextSibling(outermost), nextSibling(outermost)?.next];
  const isSure =
    Boolean(owner?.at) ||
    /catch|except|rescue/.test(outermost.code) ||
    outermost.indent <= MAX_EXIT_INDENT ||
    following.some((one) => one && isAssertion(one));
  const leavesLoop = /\b(?:continue|next)\b/.test(statement.code);
  return isPlain && isSure && !isHelper && !leavesLoop ? 'hold' : 'flag';
}
