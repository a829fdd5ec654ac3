// The checkers that we know by name, and how to tell that one of them is what failed.

/** What a check or a script of each family tends to be called. */
const FAMILIES = {
  coverage: /\bcov\b|coverage/i,
  types: /\btypes?\b|type-?check|typing|static.analysis/i,
  format: /format|\bfmt\b|style/i,
  security: /security|audit/i,
  lint: /lint|static.analysis|style|quality|pre-commit|analy[sz]/i,
  tests: /test|\bspecs?\b|\be2e\b|\bunit\b/i,
  compiler: /build|compil/i,
};
export type Family = keyof typeof FAMILIES;

export interface Checker {
  name: string;
  family: Family;
  /** Its name in a command, a file's name or a section of settings. */
  called: RegExp;
  /** What only its output says. */
  prints?: RegExp;
}

const checker = (name: string, family: Family, called: RegExp, prints?: RegExp): Checker => ({
  name,
  family,
  called,
  prints,
});

/** The first that matches counts, so coverage stands before the runners that measure it. */
// prettier-ignore
export const CHECKERS = {
  coverage: checker('coverage', 'coverage', /coverage(?!-)|coveragerc|codecov|\bnyc(?:rc)?\b|\bc8(?:rc)?\b|jacoco|simplecov|tarpaulin|cov-fail|fail.under/i, /coverage.{0,60}(?:threshold|not (?:met|reached)|below|less than)/i),
  eslint: checker('ESLint', 'lint', /eslint|oxlint|\bbiome\b|tslint|stylelint|\bxo\b|\bstandard\b(?!-)/i, /\d+ problems? \(\d+ error/),
  typescript: checker('TypeScript', 'types', /\btsc\b|[tj]sconfig|\btsd\b/, /\bTS\d{4}\b/),
  prettier: checker('the formatter', 'format', /prettier|\bblack\b|isort|rustfmt|cargo fmt|gofmt|gofumpt|clang-format|spotless|dotnet format|cs-fixer|ruff format/i, /would reformat|Code style issues/i),
  ruff: checker('the Python linter', 'lint', /\bruff\b|flake8|pylint|pycodestyle|pyflakes/i, /:\d+:\d+: [A-Z]{1,3}\d{3,4}\b/),
  mypy: checker('the Python type checker', 'types', /mypy|pyright|\bpyre\b/i, /\.py:\d+: error: /),
  golangci: checker('the Go linter', 'lint', /golangci|staticcheck|go vet|golint|\brevive\b/i, /\((?:errcheck|govet|unused|ineffassign|gocyclo)\)/),
  clippy: checker('Clippy', 'lint', /clippy|\[(?:workspace\.)?lints/i, /-D warnings|#\[(?:deny|warn)\(/),
  rubocop: checker('RuboCop', 'lint', /rubocop|standardrb/i, /offenses? detected/),
  phpstan: checker('the PHP analyser', 'types', /phpstan|psalm|\bphan\b/i),
  phpcs: checker('PHP_CodeSniffer', 'lint', /phpcs|phpmd/i),
  jvm: checker('the JVM linter', 'lint', /checkstyle|spotbugs|\bpmd\b|detekt|ktlint|errorprone|sonar/i, /warnings found and -Werror/),
  tidy: checker('the C linter', 'lint', /clang-tidy|cppcheck|cpplint/i),
  other: checker('the linter', 'lint', /shellcheck|hadolint|yamllint|markdownlint|swiftlint|actionlint|commitlint|codespell|\bknip\b|pre-commit run/i),
  security: checker('the security scanner', 'security', /bandit|gosec|semgrep|brakeman|trivy|govulncheck|(?:npm|cargo|pip|yarn)[ -]audit|cargo deny|^deny\.toml/i),
  tests: checker('the test runner', 'tests', /pytest|\bjest\b|vitest|mocha|jasmine|\btape?(?= -| \S*test)|\brake$|\bava\b|karma|playwright|cypress|rspec|phpunit|surefire|failsafe|nextest|\bctest\b|ginkgo|unittest|nosetests|\btox\b|(?:go|cargo|dotnet|swift|mix|node) (?:--)?test|cargo (?:\+\S+|-Z ?\S+|miri|hack) test|(?:mvnw?|gradlew?) .*\b(?:test|verify|check)\b|gradlew? build/i),
  compiler: checker('the compiler', 'compiler', /\bgcc\b|\bclang\b|\bjavac\b|msbuild|C(?:XX)?FLAGS|NoWarn|WarningsAsErrors/i, /-Werror|\b(?:error|warning) (?:CS|CA|SA|IDE|C)\d{4}/),
};

export const checkerIn = (text: string): Checker | undefined =>
  Object.values(CHECKERS).find(({ called }) => called.test(text));

export const familyIn = (name: string): Family | undefined =>
  (Object.keys(FAMILIES) as Family[]).find((family) => FAMILIES[family].test(name));

export interface FailureExcerpt {
  name: string;
  /** The part of its log that tells why. */
  excerpt: string;
}

/** `rules` are those that were switched off. A log that names one settles it. */
export function isWhatFailed(
  { called, prints, family }: Checker,
  rules: string[],
  { name, excerpt }: FailureExcerpt,
): boolean {
  if (called.test(name) || prints?.test(excerpt)) return true;
  if (rules.some((rule) => /[-_/\d]|[a-z][A-Z]/.test(rule) && rule.length > 3 && excerpt.includes(rule))) return true;
  // A test run prints the word "coverage" whether or not that is why it failed.
  if (family !== 'coverage' && called.test(excerpt)) return true;
  // A job called `lint` often runs several checkers, and its log may show that another one failed.
  return FAMILIES[family].test(name) && !Object.values(CHECKERS).some((other) => other.prints?.test(excerpt));
}
