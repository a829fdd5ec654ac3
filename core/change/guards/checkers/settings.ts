// A checker's or a runner's settings, made more lenient.
import { anyOf } from '../../../basics/regexps.ts';
import { baseName } from '../../../basics/paths.ts';
import type { Revision } from '../code/revision.ts';
import type { Weakening } from '../weakening.ts';
import { changedEntries, itemsOf, type Entry } from './entries.ts';
import { lenientOptions, type Leniency } from './options.ts';
import { isPipeline } from './pipelines.ts';
import { CHECKERS, checkerIn, type Checker } from './tools.ts';

/** Files that several tools share. */
const SHARED = anyOf([
  /^(?:pyproject\.toml|setup\.cfg|tox\.ini|package\.json|composer\.json|Cargo\.toml|pom\.xml|CMakeLists\.txt|meson\.build|config\.toml|\.editorconfig)$/,
  /\.(?:gradle|gradle\.kts|csproj|props|ruleset|cmake)$|^vite\.config|^(?:spec|test)_helper\.rb$|^Rakefile$/,
]);
const OWN = /^\.|\.(?:jsonc?|ya?ml|toml|ini|cfg|conf|neon|xml|dist)$|\.conf(?:ig)?\.|rc$/;
/** For a hunk that does not show its section. */
const KEYS: [Checker, RegExp][] = [
  [CHECKERS.coverage, /^(?:omit|exclude_(?:lines|also)|minimum(?:_coverage\w*)?|lines|branches|functions|statements)$/],
  [
    CHECKERS.tests,
    /^(?:filterwarnings|addopts|norecursedirs|testpaths|xfail_strict|test(?:PathIgnorePatterns|Match)?|excludeTests\w*|skipTests)$/,
  ],
  [CHECKERS.mypy, /^(?:disallow_|warn_|ignore_(?:missing|errors)|disable_error|check_untyped|strict$|report[A-Z])/],
  [CHECKERS.ruff, /^(?:lint\.)?(?:extend-)?(?:ignore|select|per-file-ignores)$|^max-(?:line|complexity)/],
  [CHECKERS.jvm, /^fails?On(?:Violation|Warning|Error)/],
  [CHECKERS.compiler, /^dotnet_diagnostic|^Nullable$|Warnings(?:Not)?AsErrors/],
];

const EXCLUDES =
  /ignore|exclu|omit|skip|disable|suppress|^allow(?!list|ed)|NoWarn|NotAsErrors|norecursedirs|filterwarnings|add_filter|^exceptions|^informational/i;
const INCLUDES =
  /^(?:lint\.)?(?:extend-)?(?:enable|select|extends|includes?|files|paths|testpaths|testMatch|roots|testsuite|Checks|deny)$/;
const STRICTNESS =
  /strict|^no[A-Z](?!mit)|^disallow|^warn|^check|^enabled?$|AsErrors|^fail|^forbid|Nullable|^convert\w+ToExceptions|typeCheckingMode/i;
const FLOOR = /fail.under|threshold|^(?:lines|branches|functions|statements|target|level)$|^min|minimum/i;
export const CEILING = /max|errorLevel|length|complexity|limit|^count$|-threshold$/i;
const SEVERITIES = [
  /^\[?["']?(?:off|allow|none|ignore|silent|suggestion|false|disable|0)\b/i,
  /^\[?["']?(?:warn|warning|basic|standard|1)\b/i,
];
const NO_LIST = /^["']?(?:false|\[\]|)["']?$|^[[{(]$|^["']*error\b/i;

/** The checker whose own file this is. */
export function ownerOf(name: string): Checker | undefined {
  if (!OWN.test(name) || SHARED.test(name)) return undefined;
  return checkerIn(name) ?? (/lint.+|zizmor/.test(name.replace(/\.\w+$/, '')) ? CHECKERS.other : undefined);
}

export function checkerOf(entry: Entry, path: string): Checker | undefined {
  const { key, under, text } = entry;
  const own = ownerOf(baseName(path));
  if (own) return checkerIn(`${key} ${under.join(' ')}`) === CHECKERS.coverage ? CHECKERS.coverage : own;
  if (!SHARED.test(baseName(path)) || /dependencies|requires|^deps|scripts/i.test(under.join(' '))) return undefined;
  const isSectionShown = under.at(-1)?.startsWith('[') && !/^\[\*/.test(under.at(-1) ?? '');
  if (/\.gradle/.test(path) && /\btest\b|Test\b|junit/i.test(under.join(' '))) return CHECKERS.tests;
  const byKey = KEYS.find(([, pattern]) => [key, ...under].some((one) => pattern.test(one)))?.[0];
  return checkerIn([key, ...under].join(' ')) ?? (isSectionShown ? undefined : (byKey ?? checkerIn(text)));
}

function severityOf(value: string): number {
  const rank = SEVERITIES.findIndex((pattern) => pattern.test(value.replace(/^\{ ?level = /, '')));
  return rank < 0 ? SEVERITIES.length : rank;
}

function easing(entry: Entry, old: Entry | undefined, known: Set<string>, path: string): string | null {
  const { key, value, under } = entry;
  const numberIn = (text = ''): number => Number(/\d+(?:\.\d+)?/.exec(text)?.[0]);
  const growth = numberIn(value) - numberIn(old?.value);
  const isCeiling = CEILING.test(key) || (key === 'threshold' && /codecov/.test(path));
  if (isCeiling ? growth > 0 : FLOOR.test(key) && growth < 0) return `${key} is ${growth > 0 ? 'raised' : 'lowered'}`;

  const list =
    [key, ...under].find((one) => EXCLUDES.test(one)) ??
    (/ignore$|baseline|todo|suppress/.test(path) ? 'the exclusions' : '');
  if (list) {
    const isNew =
      itemsOf(value).some((item) => !known.has(item)) || (/^["']?true/i.test(value) && old?.value !== value);
    return isNew && !NO_LIST.test(value) ? `more is left out under ${list}` : null;
  }
  // The name of a long list lies above the hunk, and most lists that grow in these files are of exclusions.
  const isItem = !key && /^(?:- |["'])/.test(entry.text) && !known.has(itemsOf(value)[0] ?? '');
  if (
    isItem &&
    (under.length <= 1 || under.includes('issues')) &&
    !under.some((one) => INCLUDES.test(one) || /plugins|^lib|types|setup/i.test(one))
  )
    return 'a list has a new entry';
  if (path.endsWith('.clang-tidy') && /^-[a-z]/.test(entry.text) && !known.has(itemsOf(value)[0] ?? ''))
    return 'a check is turned off';
  const isRule =
    under.some((one) => /rules|lints/i.test(one)) || /[-/]|severity$|^report[A-Z]/.test(key) || under.length === 0;
  const isSwitch = /^["']?(?:true|false)/i.test(value) ? STRICTNESS.test(key) : isRule || STRICTNESS.test(key);
  const isEased = severityOf(value) < (old ? severityOf(old.value) : 1);
  return key && isSwitch && isEased ? `${/^enabled$/i.test(key) ? (under[0] ?? 'a rule') : key} is turned down` : null;
}

function dropping({ key, value, under }: Entry, kept: Set<string>, keys: Set<string>): string | null {
  const list = key || (under[0] ?? '');
  const items = itemsOf(value);
  if ((INCLUDES.test(list) || list === 'directory') && !keys.has(key) && items.some((item) => !kept.has(item)))
    return `less is listed under ${list}`;
  if (/select|enable|^test(?:paths|Match)$/.test(key) && items.some((item) => !kept.has(item)))
    return `less is listed under ${list}`;
  if (list === 'filterwarnings' && items[0] === 'error' && !kept.has('error')) return 'warnings are no longer errors';
  const wasStrict =
    (STRICTNESS.test(key) && /^true/i.test(value)) || FLOOR.test(key) || /^\[?["'](?:error|deny)/.test(value);
  return key && wasStrict && !keys.has(key) ? `${key} is dropped` : null;
}

function lenientSettings(removed: Entry[], added: Entry[], { path, created }: Revision['file']): Leniency[] {
  const itemsIn = (entries: Entry[]): Set<string> => new Set(entries.flatMap(({ value }) => itemsOf(value)));
  const known = itemsIn(removed.filter(({ under }) => !INCLUDES.test(under[0] ?? '')));
  const kept = itemsIn(added);
  const keys = new Set(added.map(({ key }) => key).filter(Boolean));
  const olds = new Map(removed.map((entry) => [`${entry.key} ${entry.under[0]}`, entry]));
  const judge = (entry: Entry, describe: () => string | null): Leniency[] => {
    const checker = checkerOf(entry, path);
    const what = checker && describe();
    if (!checker || !what) return [];
    const leavesTestsOut =
      checker === CHECKERS.tests &&
      !created &&
      /left out|less is/.test(what) &&
      !/warning|transform|watch|module|\./i.test(what);
    return [{ entry, checker, what, leavesTestsOut }];
  };
  return [
    ...added.flatMap((entry) =>
      judge(entry, () => easing(entry, olds.get(`${entry.key} ${entry.under[0]}`), known, path)),
    ),
    ...removed.flatMap((entry) => judge(entry, () => dropping(entry, kept, keys))),
  ];
}

export function easedSettings(revision: Revision): Weakening[] {
  const { file } = revision;
  const name = baseName(file.path);
  const isSettings = SHARED.test(name) || ownerOf(name) !== undefined;
  if (!isSettings && !isPipeline(file.path)) return [];
  const { removed, added } = changedEntries(revision);
  return [
    ...(isSettings ? lenientSettings(removed, added, file) : []),
    ...lenientOptions(removed, added, file.path),
  ].map(({ entry, checker, what, leavesTestsOut }) => ({
    kind: leavesTestsOut ? 'skipped' : 'silenced',
    verdict: leavesTestsOut ? 'hold' : 'flag',
    path: file.path,
    line: entry.line,
    checker,
    names: [entry.key, ...itemsOf(entry.value)].filter(Boolean).slice(0, 10),
    what: `${leavesTestsOut ? 'tests are left out' : `${checker.name} is more lenient`}: ${what}`,
  }));
}
