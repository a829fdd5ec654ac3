// What common tools print when they fail. Each pattern sees one trimmed line of bounded length.
import { anyOf } from '../../basics/regexps.ts';

/** What BuildKit, Compose, Turborepo, pnpm and Maven put before another tool's output. */
export const RELAY_PREFIX =
  /^(?:#\d+ (?:\d+\.\d+ )?|\d+\.\d{1,3} |[\w.-]+[-_]\d+ +\| |[\w@/.-]+[: ](?:test|build|lint|typecheck)[\w:-]*: |\[INFO\] |│ |[├╰]─▶ )/;

/** A test that failed. The one group that matches is its name. */
export const FAILED_TEST = anyOf([
  /^● (?!Console$|Validation Warning|Deprecation Warning)(.+)/, // Jest
  /^FAIL +(?:\|\S+\| +)?\S+ > (.+)/, // Vitest
  /^not ok \d+ (?:- )?(?!.*# (?:TODO|SKIP))(.+)/, // TAP, Bats
  /^✖ (?!\d+ problems?|failing tests)(.+) \([\d.]+m?s\)$/, // node:test
  /^\(fail\) (.+)/, // Bun
  /^\d+\) (?:\[[^\]]+\] › )?(\S.*)/, // Mocha, Playwright, RSpec, PHPUnit, ExUnit
  /^_+ (?:ERROR (?:at \w+ of|collecting) )?(?!summary )([^\s_].*?) _+$/, // pytest
  /^(?:\[gw\d+\] \[ *\d+%\] )?(?:FAILED|ERROR) \S+?\.py::([^\s[]+(?:\[.*?\](?= |$))?)/,
  /^\S+?\.py::(\S.*?) (?:FAILED|ERROR)\b/,
  /^(?:FAIL|ERROR): (\w+) \([\w.]+\)/, // unittest
  /^--- FAIL: (\S+)/, // Go
  /^=== FAIL: \S+ (\S+)/,
  /^(panic): test timed out/,
  /^\[FAIL\] (.+)/, // Ginkgo
  /^test (\S+)(?: - .+)? \.\.\. FAILED/, // Cargo
  /^(?:FAIL|SIGSEGV|SIGABRT) \[ *[\d.]+s\] .* (\S+)$/, // nextest
  /^(?:\[ERROR\] )?(?!Tests run)([\w.$]+)(?:[[(].*\S)?(?: --)? +Time elapsed.*<<< (?:FAILURE|ERROR)!/, // Surefire
  /^(?!> Task)(?=.* > )(.+) FAILED$/, // Gradle
  /^Failed (\S.*) \[[<\d][^\]]*s\]$/, // dotnet
  /^\[ {2}FAILED {2}\] (\S+\.[^\s,]+)/, // GoogleTest
  /^\d+\/\d+ Test +#\d+: (\S+) .*\*\*\*/, // CTest
  /^(\/\/\S+) +(?:FAILED|TIMEOUT) in /, // Bazel
  /^Test [Cc]ase '(.+)' failed/, // XCTest
  /^([A-Z][\w:]+#test_\S+?)(?: \[.+\])?:$/, // Minitest
]);

/** Output that belongs to a test whose verdict is printed elsewhere. */
export const TEST_OUTPUT = /^=== (?:RUN|CONT|NAME) +(\S+)|^---- (\S+) std(?:out|err) ----|^\[ RUN +\] (\S+)/;

/** Go prints no totals, so this is what ends a test's output. */
export const PACKAGE_VERDICT = /^FAIL(?:\t|$)/;

/** A test that did not fail. Nothing in its name means anything. */
export const PASSED = anyOf([
  /^(?:[✓✔√○↓]|ok\b|PASS(?:ED)?\b|Passed |SKIP(?:PED)?\b|Skipped |X(?:FAIL|PASS)\b|\(pass\)|# Subtest|\? +\t)/,
  /^(?:--- (?:PASS|SKIP)|=== PAUSE|\[ +(?:OK|PASSED|SKIPPED) +\]|test result: ok|Test [Cc]ase '.+' (?:passed|started))/,
  /(?:\.\.\. ?|\.\.\.\(no files to check\))(?:ok|ignored|skipped|expected failure|Passed|Skipped)\b/,
  /^(?=\/\/|.*(?:::|%\]| > )).* (?:PASSED|SKIPPED|XFAIL|XPASS|STARTED)\b/,
  /Tests run: \d+, Failures: 0, Errors: 0/,
  /^[\d.]+s (?:call|setup|teardown) |^\S+\.py::\S+$/,
]);

/** A compiler, linter or formatter rejects the code. */
export const DIAGNOSTIC = anyOf([
  /[:(]\d+(?:[:,]\d+){0,3}\)? ?(?::| -) (?:fatal )?(?:error|Error|ERROR)\b/, // GCC, Clang, MSVC, javac, tsc, mypy, C#
  /\berror(?: [A-Z]{1,7}\d{3,5}:|\[[\w-]+\]:)/,
  /^\d+:\d+:? +error /, // ESLint
  /^\S+\.\w+:\d+:\d+:? (?![Ww]arning|note|info|- warning)\S/, // Go, Ruff, Flake8, Pylint, RuboCop
  /^\S+\.md:\d+(?::\d+)? (?:error )?MD\d+/,
  /^(?:[A-Z]{1,4}\d{3,4} (?:\[\*\] )?[A-Z`]|\^-*\^? SC\d+)/, // Ruff, ShellCheck
  /^\[(?:ERROR|error)\] +\S+\.\w+:\[?\d+/, // Maven, sbt
  /^e: \S+\.kts?\b/,
  /undefined reference to|^Undefined symbols|ld(?:\.lld)?: error|^CMake Error|^error: could not compile/,
  /^(?:[Ww]ould reformat:? |Diff in \S+|\[warn\] Code style issues)|Imports are incorrectly sorted/,
  /^- (?:hook id: |files were modified by this hook)|\.{4}Failed$/, // pre-commit
  /^(?:Module not found|Type error|PHP (?:Parse|Fatal) error): |^ERROR in \S|^CONFLICT \(/,
]);

/** A test compared two values and they differed. */
export const MISMATCH = anyOf([
  /^(?:E +|[-+] )?(?:[Ee]xpected|Received|[Aa]ctual|[Gg]ot|[Ww]ant|left|right|But was)(?: \w+)? *:/,
  /^(?:Error: )?expect\(.*\)\.\w+|^E +assert |^- (?:Expected|Snapshot)\b|^\+ expected - actual/,
  /Assertion\w*(?:Error|Failure)\b.*(?:[=!]=|\b[Ee]xpect|\bassert | not | is )|ComparisonFailure/,
  /[Aa]ssertion (?:`.+[`'] )?failed|^Failed asserting that|^Assert\.\w+\(\) Failure|Not equal:|DID NOT RAISE/,
  /\b(?:[Ee]xpected|want(?:ed)?)\b.*\b(?:but (?:was|got|found)|got)\b|\b(?:got|=) .*[,;] want\b/,
]);

/** A failed assertion of any other sort. One about a child process's exit says nothing of why that failed. */
export const ASSERTION = /^(?!.*(?:return|exit)\w* ?(?:code|status)).*\bAssertion\w*(?:Error|Failure)(?: \[\w+\])?: /i;

/** An error that comes from the code or its set-up, and will come again. */
export const DEFECT = anyOf([
  /\b(?:Type|Syntax|Reference|Range|Name|Key|Index|Attribute|Value|Import|ModuleNotFound|Indentation)Error\b(?::|$)/,
  /\b(?:NoMethod|Argument|Load|ZeroDivision|UnboundLocal|NoClassDefFound|NoSuchMethod|StackOverflow)Error\b/,
  /\b(?:NullPointer|NullReference|ClassCast|ClassNotFound|IllegalArgument|\w*OutOfBounds)Exception\b/,
  /^panic: runtime error|DATA RACE|ERROR: \w+Sanitizer|Segmentation fault|heap out of memory/,
  /: (?:command )?not found$|is not recognized as (?:an internal|the name|a name)|Cannot find module|Missing script/,
  /\bERESOLVE\b|ResolutionImpossible|OUTDATED_LOCKFILE|lock ?file (?:needs to be updated|would have been modified)/,
  /coverage threshold .* not met|Required test coverage .* not reached/,
]);

/** How many failed, which tells a reader what the excerpt leaves out. */
export const TOTALS = anyOf([
  /\b[1-9]\d* (?:tests? |specs? )?(?:failed|failing|failures?)\b/,
  /\b(?:Failures|Failed|Errors|Failed tests): +[1-9]|^FAILED \((?:failures|errors)=/,
  /^(?:✖ \d+ problems?|Found [1-9]\d* errors?)|\b[1-9]\d* offenses? detected/,
]);

/** Says that something failed, when the reason stands elsewhere. */
export const AFTERMATH = anyOf(
  [
    /\bexit(?:ed)?(?: with)?(?: exit| error| status)? (?:code|status)|non-zero (?:exit|code)|ELIFECYCLE/,
    /^g?make(?:\[\d+\])?: \*\*\*|^ninja: build stopped|^FAIL$|^(?:FAILURE: )?BUILD FAIL|^error: test (?:run )?failed/,
    /^npm (?:error|ERR!) (?:code|errno|syscall|path|command|network|workspace|location|Lifecycle)\b/,
    /^(?:Error: )?Command failed|^Some tests failed|^\* What went wrong|Executing the custom container/,
  ],
  'i',
);

/** Any other line that reports a failure. */
export const ERROR = anyOf([
  /^(?:E {2,}|E: |[✗✘✕×✖❌⨯] ?|\[warn\] |FAIL\b|Failure\/Error:|Caused by:|Execution failed for)/,
  /^\W{0,2}(?:error|Error|fatal|Fatal|panic|Failed|Unable to|Could not|Cannot)\b/,
  /\b(?:ERROR|FATAL|FAILED|FAILURE)\b(?![-=_])|\bERR[!_]|\b(?:[Ee]rror|fatal|failed)(?: \w+)?: |panicked at/,
  /\w(?:Error|Exception)(?: \[\w+\])?(?::|$| at )|^\S+_test\.go:\d+: |^curl: \(\d+\)/,
  /No such file or directory|Permission denied|\bKilled\b|core dumped/,
  /^diff --git |\.(?:rst|md|py)\S{0,12} WARNING: /, // Generated files that are stale; Sphinx
]);

/** A complaint that the tool itself got over. */
export const WARNING =
  /^\W{0,3}(?:npm )?(?:warn(?:ing)?|notice|debug)\b|\b(?:WARN(?:ING)?|DEBUG)\b|\bwarning[: ]|Warning: |^##\[warning\]|^W: /;

/** Source code that a report quotes. What it says did not happen. */
export const SOURCE =
  /^(?:>? ?\d* *[|│]|> {3}|\/\/ |# |[-+] |@\w|(?:raise|throw|assert|with|except|def|if|return|await|const|echo)\b|[\w.]+ += |[\w.]+\(|["'].*["'],?$)/;

/** A field of a server's answer, printed on a line of its own. It looks like source code, but it did happen. */
export const BODY =
  /^["'](?:status|status_?[cC]ode|code|type|message|error|errors|detail|reason|body|responseBody)["']: /;

/** Stack frames outside the project, progress and stock advice. */
export const NOISE = anyOf(
  [
    /^[^\p{L}\p{N}]*$|^\[(?:ERROR|INFO)\][ -]*$|^##\[(?:endgroup|debug)\]/u,
    /^at .*(?:node_modules|node:|<anonymous>|\/rustc\/|\.cargo\/)|^\.\.\. \d+ (?:more|common frames)/,
    /^at (?:\S+\/)?(?:java|jdk|sun|kotlin|scala|System|org\.(?:junit|gradle|apache\.maven|codehaus|springframework))\./,
    /^\d+: +(?:0x|<|core::|std::|__rust)|^stack backtrace:|^note: .*RUST_BACKTRACE/,
    /^(?:go: downloading|Download(?:ing|ed)|Compiling|Collecting|Requirement already|Progress|Get:\d+|sha256:\w+) /,
    /\d%\||^(?:Receiving objects|Resolving deltas|remote: \w+ objects):|^File "<frozen /,
    /^> Task \S+(?: UP-TO-DATE| NO-SOURCE| FROM-CACHE| SKIPPED)?$|^(?:DONE [\d.]+s|CACHED|CANCELED)$/,
    /^(?:\* Try:|[>*] (?:Run with --|Get more help)|info Visit https)|A complete log of this run/,
    /^\[ERROR\] +(?:-> \[Help|\[Help|To see the full|Re-run Maven|For more information|After correcting|mvn <args>)/,
  ],
  'u',
);
