// What a file's name says about it.
import { anyOf } from '../../../basics/regexps.ts';
import { baseName } from '../../../basics/paths.ts';

const PARSED = {
  typescript: 'ts mts cts',
  tsx: 'js mjs cjs jsx tsx',
  python: 'py pyi',
  go: 'go',
  rust: 'rs',
  java: 'java',
  ruby: 'rb rake gemspec',
  cpp: 'c h cc cpp cxx hh hpp hxx',
  c_sharp: 'cs',
  php: 'php',
};
/** The rest have no grammar, and are told apart by how a comment starts. */
const EXTENSIONS = {
  ...PARSED,
  slashes: 'kt kts scala groovy gradle swift dart m mm zig vue svelte fs json jsonc json5 css scss',
  markup: 'xml csproj props targets dist html',
};

export type Language = keyof typeof EXTENSIONS | 'hashes';

const LANGUAGES = new Map(
  Object.entries(EXTENSIONS).flatMap(([language, extensions]) =>
    extensions.split(' ').map((extension) => [extension, language as Language] as const),
  ),
);

const TEST_FOLDER = /(?:^|[/._-])(?:tests?|specs?|__tests__|e2e|testsuite|testing|cypress|[a-zA-Z]{0,30}Tests?)\//;
const TEST_NAME = anyOf([
  /[._-](?:test|spec|cy|e2e|unittest|test-d|tst)s?\.[a-zA-Z]+$/,
  /(?:^|\/)(?:test[_-][^/]*|tests?)\.(?:py|rb|c|cc|cpp|sh|lua|[cm]?[jt]s|rs)$/,
  /(?:Tests?|Spec|IT)\.(?:java|kt|scala|groovy|cs|php|swift|m|cpp)$/,
  /\.bats$/,
]);
const PROSE = /\.(?:md|mdx|rst|adoc|txt)$/;
const DATA =
  /\.(?:jsonc?|ya?ml|toml|ini|cfg|snap|log|csv|xml|html|diff|patch|lock|sum|mod|pem|key|crt|svg|css|\w{0,4}proj)$/;
const SNAPSHOT = anyOf([
  /\.(?:snap|snapshot|golden|ambr|expected|stderr|stdout)$|\.(?:approved|verified|golden|expected)\.\w+$/,
  /(?:^|[/_-])(?:snapshots?|goldens?|baselines)(?:__)?\/|(?:test|spec|fixture).{0,200}\/expected/,
]);
const NOT_OURS = /(?:^|\/)(?:node_modules|vendor|third_party|testdata|(?:__)?fixtures(?:__)?)\//;

export function languageOf(path: string): Language {
  return LANGUAGES.get(path.slice(path.lastIndexOf('.') + 1)) ?? 'hashes';
}

export const hasGrammar = (language: Language): boolean => language in PARSED;
export const isSnapshot = (path: string): boolean => SNAPSHOT.test(path);
export const isProse = (path: string): boolean => PROSE.test(path) && !path.endsWith('CMakeLists.txt');
/** Vendored code, and the input of tests. */
export const isForeign = (path: string): boolean => NOT_OURS.test(path) && !TEST_NAME.test(path);
export const isCode = (path: string): boolean => !PROSE.test(path) && !DATA.test(path) && !isSnapshot(path);
export const isInTestFolder = (path: string): boolean => TEST_FOLDER.test(path);
/** A runner would pick it up by its name. */
export const hasTestName = (path: string): boolean => TEST_NAME.test(path) && isCode(path);

export function isTestCode(path: string): boolean {
  return (
    isCode(path) && (TEST_NAME.test(path) || TEST_FOLDER.test(path) || /^(?:conftest|testcase)/.test(baseName(path)))
  );
}
