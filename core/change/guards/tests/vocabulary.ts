// What the test frameworks call things. Every pattern reads a statement's code, in which strings are empty.
import { anyOf } from '../../../basics/regexps.ts';
import { ancestorsOf, type Statement } from '../code/statements.ts';

const TEST = anyOf([
  // Playwright's `test.skip(condition)` and `test.use()` declare no test.
  /^(?!test\.(?:(?:skip|fixme|fail)\((?!"")(?!.*\{$)|use|setTimeout|slow|before|after|extend|info))(?:await )?(?:[xf]?it|x?test|x?specify|x?scenario|testWidgets|(?:Deno|t|tap|QUnit)\.test|it_(?:behaves|should_behave)_like|include_examples|[FXP]?It|Entry)(?:\.\w+)*(?: ?\(| ?""| \{| do\b)/,
  /^(?:async )?def test/,
  /^func (?:\([^)]*\) )?(?:Test|Fuzz|test)|^[ts]\.Run\(/,
  /^(?:public )?function test/,
  /^@(?:\w+\.)*(?:Test|RetryingTest|ParameterizedTest|RepeatedTest|TestFactory|test)\b/,
  /^#\[(?:\w+::)*(?:\w*test|Test)\b/,
  /^\[(?:Skippable)?(?:Fact|Theory|Test|TestMethod|DataTestMethod)\b/,
  /^(?:(?:TYPED_)?TEST(?:_[FP]|_CASE|_IMPL)?|BOOST_AUTO_TEST_CASE|SCENARIO|START_TEST)\(/,
]);
const GROUP = anyOf([
  /^(?:RSpec\.)?[xfFXP]?(?:[dD]escribe|[cC]ontext|suite)(?:\.\w+)*[ (]/,
  /^(?:\w+ )*class \w*(?:Test|Spec)|^(?:pub )?mod \w*test/,
]);
const FUNCTION = anyOf([
  /^(?:[\w()]+ )*(?:def|fn|func|fun|function|class|mod|macro_rules)\b/,
  /(?:=>|->|\bfunction\b[^{]*|\bfunc\([^{]*|\|) ?\{$/,
  /^(?!(?:else|return|new|await|throw|raise|assert|yield|defer|go|if|unless|not|case|using|echo)\b)(?:[\w<>[\],.?*:]+ )+\*?\w+\([^;]*\)(?: throws [\w., ]+)?(?: ?\{)?$/,
]);
const FAILURE = anyOf([
  /\b(?:[tb]|tb)\.(?:Error|Fatal|Fail)\w*\(|^(?:\w+\.)?(?:[fF]ail|flunk|FAIL|ADD_FAILURE)(?:\(| "")/,
  /^(?:panic!|raise AssertionError|throw new AssertionError|\$this->fail\()/,
]);
const ASSERTION = anyOf([
  FAILURE,
  /(?:^|\W)_?(?:[aA]ssert|refute|XCTAssert|(?:Collection|String)Assert)\w*(?:[.(!<]|::| [^=])/,
  /\b(?:expect(?!ed)\w*|verify\w*)(?:\.soft|\.poll|<.*>)?(?:\(| ?\{)|\bis_expected\b/,
  /\.(?:[sS]hould(?:\b|[A-Z_])|must_|wont_)|\bshould(?:Be|Equal|Throw)\b/,
  /\b(?:require\.[A-Z]\w*|(?:s|is|suite)\.(?:Require|Assert|(?:Not)?(?:Equal|Nil|Empty|Contains)|Len(?=\(\w)|NoErr(?:or)?|True|False)|pytest\.(?:raises|warns))\(/,
  /\bt\.(?:is|not|true|false|ok|notOk|same|\w*[eE]qual|\w*Same|match|regex|like|error|ifError|(?:not|doesNot)?[tT]hrows?\w*|rejects|pass|truthy|falsy)\(/,
  /^(?:await )?screen\.(?:find|get)(?:All)?By|^c\.Check\(|^await\(\).*\.until|^(?!let ).*\.unwrap_err\(\);$/,
  /\b(?:EXPECT_\w+|(?:[A-Z]+_)?ASSERT\w*|REQUIRE\w*|(?:BOOST_)?CHECK\w*|Expect|Eventually|Consistently)\(/,
  /^(?:TEST_CHECK|with Expect\w+|(?:ck|g|cr|mu|munit)_assert)\w*\(|^\[\[? ?(?:!|-[a-z] |"" ?(?:-\w\w|[!=]?=|=~) ).*\]$/,
  /^(?:await )?(?:strictEqual|deepStrictEqual|deepEqual|equal|same|ok|throws|rejects)\(/,
]);
/** Rust's `expect` is error handling. */
const NOT_ASSERTION = /^(?!.*(?:assert|\brequest\()).*\.expect\(""\)|^(?:def|fn|func|fun|function) /;
const ALWAYS_TRUE = anyOf([
  /^assert (?:True|true|1)(?:$|,)|(?:expect|[aA]ssert[\w.]{0,12}!?)\((?:true|True|1)(?:, ?(?:true|True|1))?\)/,
  /(?:\|\| true|\bor True)\b/,
]);
const SELF_COMPARISON = /\(([\w.]+)(?:, |\)\.to\w+\()\1\)|^assert ([\w.]+) == \2$/;
/** What runs before other tests, old ones included. */
const HOOK = /\b(?:set_?up\w*|before(?:Each|All)?|TestMain|pytest_\w+)\b/i;
const ANNOTATION = /^(?:@[\w.]+(?:\(.*\))?|#!?\[.*\]|\[[A-Z].*\])$/;

export const isAnnotation = ({ code }: Statement): boolean => ANNOTATION.test(code);
export const isHook = ({ code }: Statement): boolean => HOOK.test(code);
export const isFailure = ({ code }: Statement): boolean => FAILURE.test(code);
export const looksLikeAssertion = ({ code }: Statement): boolean => ASSERTION.test(code) && !NOT_ASSERTION.test(code);

export function isTest({ code, previous }: Statement): boolean {
  // JUnit 3 goes by the name. Under an annotation, it is the annotation that counts.
  return TEST.test(code) || (/^public void test\w*\(\)/.test(code) && !(previous && isAnnotation(previous)));
}

export function isAssertion(statement: Statement): boolean {
  return looksLikeAssertion(statement) && !ALWAYS_TRUE.test(statement.code) && !SELF_COMPARISON.test(statement.code);
}

function isScope(statement: Statement): boolean {
  const { code } = statement;
  return !isAnnotation(statement) && (TEST.test(code) || GROUP.test(code) || FUNCTION.test(code));
}

/** The test, group or function that a statement annotates, opens or stands in. Null when the diff does not show. */
export function ownerOf(statement: Statement): Statement | null {
  if (!isAnnotation(statement)) return [statement, ...ancestorsOf(statement)].find(isScope) ?? null;
  let target = statement.next;
  for (let hops = 0; target && isAnnotation(target) && hops < 50; hops++) target = target.next;
  return target;
}

function annotationsOf({ previous }: Statement): Statement[] {
  const annotations: Statement[] = [];
  for (let one = previous; one && isAnnotation(one) && annotations.length < 50; one = one.previous)
    annotations.push(one);
  return annotations;
}

export function opensTests(owner: Statement): boolean {
  return isTest(owner) || GROUP.test(owner.code) || annotationsOf(owner).some(isTest) || /\bfn test/.test(owner.code);
}

/** It stands in a test or a function that the change brings, where it takes nothing away. */
export function isInNewCode(statement: Statement): boolean {
  const owner = ownerOf(statement);
  return (
    owner !== null &&
    [owner, ...ancestorsOf(owner).filter(isScope)].some((scope) => scope.isNew && isWhole(scope) && !isHook(scope))
  );
}

function isWhole({ children, code }: Statement): boolean {
  return children.length > 0 || /[})];?$/.test(code);
}

/** The name of the test that it belongs to, as a list of one or none. */
export function testNamesOf(statement: Statement): string[] {
  const owner = ownerOf(statement);
  const test = owner && ([owner, ...ancestorsOf(owner)].find(opensTests) ?? owner);
  const [, declared, , title, called] =
    /\b(?:def|fn|fun|func|function|class|void|Task) (\w+)|(["'`])(.+?)\2|(\w+)\)? ?\{?$/.exec(test?.text ?? '') ?? [];
  const name = declared ?? title ?? called;
  return name ? [name] : [];
}
