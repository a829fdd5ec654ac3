// What a step is for, by the programs that it starts.
import { anyOf } from '../../basics/regexps.ts';
import type { Invocation } from './types.ts';

export type StepKind = 'install' | 'lint' | 'test' | 'other';

const INSTALL = anyOf([
  /^(?:npm|pnpm|yarn|bun)(?: (?:--prefix|--dir|--cwd|-C) \S+)? (?:ci|i|install|clean-install|add)(?: |$)|^yarn(?: --(?!version|cwd)\S+)*$/,
  /^(?:(?:uv )?pip3?|pipx|poetry|pipenv|pdm|uv tool|bundle|gem|composer|cargo|go) install(?: |$)/,
  /^(?:uv (?:sync|venv)|poetry sync|cargo fetch|go mod download)(?: |$)/,
]);
const LINT = anyOf([
  /^(?:(?:node|python3?|(?:ba)?sh) |\.\/)(?:\S*\/)?(?:lint|check)(?:[._-]\S*)?(?: |$)/,
  /^(?:prettier|eslint|oxlint|biome|stylelint|standard|xo|dprint|knip|markdownlint\S*|cspell|vue-tsc|tsc\b.* --noEmit)(?: |$)/,
  /^(?:ruff|black|isort|flake8|pylint|mypy|pyright|pre-commit|codespell|yamllint|shellcheck|shfmt|actionlint)(?: |$)/,
  /^(?:gofmt|gofumpt|goimports|golangci-lint|staticcheck|go (?:vet|fmt)|rustfmt|cargo(?: \+\S+)? (?:fmt|clippy|check))(?: |$)/,
  /^(?:rubocop|standardrb|clang-format|ktlint|phpstan|phpcs|php-cs-fixer|(?:dotnet|mix|dart) format|(?:terraform|deno) fmt)(?: |$)/,
  /^git (?:--no-pager )?diff\b.* --(?:exit-code|quiet)|^git status.* --porcelain|^(?:mvnw?|gradlew?) .*(?:spotless|checkstyle)/,
  /^(?:npm|pnpm|yarn|bun|make|just|task|rake)(?: run)?(?: -\S+)* \S*(?:lint|format|fmt|type-?check|check)/,
]);
const TEST = anyOf([
  /^(?:(?:node|python3?|(?:ba)?sh) |\.\/)(?:\S*[/._-])?tests?(?:[._-]\S*)?(?: |$)/,
  /^(?:jest|vitest|mocha|ava|tap|c8|nyc|borp|pytest|unittest|tox|nox|coverage run|rspec|phpunit|ctest|gotestsum)(?: |$)/,
  /^(?:node.* --test|(?:go|deno|dotnet|mix|swift|dart|flutter) test|cargo(?: \S+)? (?:test|nextest))(?: |$)/,
  /^(?:mvnw?|gradlew?) (?:.* )?(?:\S*[tT]est|verify|check)(?: |$)/,
  /^(?:npm|pnpm|yarn|bun|make|just|task|rake|composer)(?: run)?(?: -\S+)* (?:(?!vitest)\S*test|spec|cover)/,
]);
const NAMED_CHECK = /^(?:run |check )?(?:the |unit )?(?:(tests?)|lint(?:er|ing)?|format(?:ting)?|checks?)$/i;
const BUILD = /^(?:npm|pnpm|yarn|bun|make|just|task|cargo|go)(?: run)? \S*(?:build|compile|gen)/;
const GLUE = /^(?:set|cd|echo|export|fi|done|true|source|\.|corepack|venv)(?: |$)|^\w+=\S*$| --version$/;
/** It needs a browser, a server or much time. */
const SLOW = /e2e|end.to.end|integration|playwright|cypress|browser|bench|fuzz|miri|stress|smoke|nightly|valgrind/i;

export const isInstall = ({ line }: Invocation): boolean => INSTALL.test(line);
export const isBuild = ({ line }: Invocation): boolean => BUILD.test(line);
export const isGlue = ({ line }: Invocation): boolean => GLUE.test(line);

/** Such a step fails when the steps before it have changed a file. */
export const looksForChanges = ({ line }: Invocation): boolean =>
  /^git (?:--no-pager )?(?:diff|status|ls-files)\b|^pre-commit run/.test(line);

/** Names count only where its programs say nothing. */
export function kindOf(invocations: Invocation[], ...names: (string | null)[]): StepKind {
  const working = invocations.filter((one) => !isGlue(one));
  if (working.length > 0 && working.every(isInstall)) return 'install';
  if (working.some(({ line }) => TEST.test(line))) return 'test';
  if (working.some(({ line }) => LINT.test(line))) return 'lint';
  const said = working.length > 0 && names.map((name) => NAMED_CHECK.exec(name ?? '')).find(Boolean);
  if (!said) return 'other';
  return said[1] ? 'test' : 'lint';
}

export function isSlow(...texts: (string | null)[]): boolean {
  return SLOW.test(texts.join('\n'));
}
