// A test runner that still runs, and is given fewer tests or may fail.
import { baseName } from '../../../basics/paths.ts';
import type { Revision } from '../code/revision.ts';
import type { Weakening } from '../weakening.ts';
import { changedEntries, type Entry } from './entries.ts';
import { isPipeline } from './pipelines.ts';
import { CHECKERS } from './tools.ts';

/** By the name of a build file: the lines that take tests away, and those that bring them. */
const BUILD_FILES: { name: RegExp; stops: RegExp; starts?: RegExp }[] = [
  {
    name: /^CMakeLists\.txt$|\.cmake$/,
    stops: /\b(?:DISABLED|WILL_FAIL) (?:TRUE|ON|1)\b/i,
    starts: /^(?:add_test|\w+_discover_tests) ?\(/i,
  },
  { name: /^meson\.build$/, stops: /should_fail ?: ?true/, starts: /^test\(/ },
  {
    name: /^pom\.xml$/,
    stops: /<(?:testFailureIgnore|maven\.test\.[\w.]+)>true|<exclude>.*(?:Tests?|IT)\.java|<excludedGroups>/,
  },
  { name: /\.gradle(?:\.kts)?$/, stops: /^test(?:\.| )enabled = false/ },
  { name: /^Cargo\.toml$/, stops: /(?:^| )(?:doctest|test|autotests) = false/ },
  { name: /_helper\.rb$/, stops: /\.filter_run_excluding\b/ },
];
const SELECTS = /\s(?:-t|-k|-g|-run|--grep|--testNamePattern|--tests|--example|--lib)(?:[ ="]|$)|\s-Dtest=|\| ?grep -v/;
/** These run no tests on purpose, or use the same letters for something else. */
const OTHER_USE = /-bench|-fuzz|\bdocker\b|\binstall\b|mocha.* -t \d/;

export function narrowedRuns(revision: Revision): Weakening[] {
  const { path, created, deleted } = revision.file;
  const build = BUILD_FILES.find(({ name }) => name.test(baseName(path)));
  if (created || deleted || !(build || isPipeline(path))) return [];
  const { removed, added } = changedEntries(revision);
  const surplus = (some: Entry[], others: Entry[], pattern?: RegExp): Entry[] => {
    const matches = ({ text, under }: Entry): boolean =>
      pattern !== undefined && (pattern.test(text) || pattern.test(`${under[0]} ${text}`));
    return some.filter(matches).slice(others.filter(matches).length);
  };
  // A target that is new takes nothing away.
  const isNewTarget = added.some(({ text }) => /^name = |^(?:add_)?test ?\(/.test(text));
  const entries = build
    ? [...(isNewTarget ? [] : surplus(added, removed, build.stops)), ...surplus(removed, added, build.starts)]
    : narrowedCommands(removed, added);
  return entries.map(({ line, text }) => ({
    kind: 'skipped',
    verdict: 'hold',
    path,
    line,
    names: [],
    what: `fewer tests run or count: ${text}`,
  }));
}

function narrowedCommands(removed: Entry[], added: Entry[]): Entry[] {
  const runsTests = ({ text }: Entry): boolean => CHECKERS.tests.called.test(text) && !OTHER_USE.test(text);
  const [olds, news] = [removed.filter(runsTests), added.filter(runsTests)];
  // A run that is split in several may still cover everything.
  if (olds.length !== news.length) return [];
  return news.filter(({ text }, index) => {
    const old = olds[index]?.text ?? '';
    const losesPackages = old.includes(' ./...') && !text.includes(' ./...') && / \.\/\w/.test(text);
    return losesPackages || (SELECTS.test(text) && !SELECTS.test(old));
  });
}
