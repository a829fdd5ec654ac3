// Command-line options that make a checker or a runner more lenient, wherever the command is written.
import type { Entry } from './entries.ts';
import { CHECKERS, checkerIn, familyIn, type Checker } from './tools.ts';

export interface Leniency {
  entry: Entry;
  checker: Checker;
  what: string;
  /** Tests no longer run, which is plain whatever failed. */
  leavesTestsOut?: boolean;
}

const LEAVES_OUT =
  /(?<![\w-])(?:--(?:ignore(?!-scripts|-engines|-platform)|deselect|exclude|skip|disable|extend-ignore|testPathIgnorePatterns|grep-invert|invert)[\w-]*|-skip|-[km] ["']+not|--(?:tag|filter)[ =]["']?(?:~|\S*!)|-x \w*(?:[tT]est|check)|-D[\w.]*[sS]kip\w*|-short\b|-A (?=[a-z])|-Wno-[\w=-]+|-W ?ignore|-p no:warnings)(?:[ =]?[^\s"']*)/g;
const STRICT =
  /(?<![\w-])(?:-Werror\S*|-Wall|-Wextra|-W ?error|-D(?: ?|", ")warnings|werror=true|--deny[ -]warnings|--strict\S*|--max-warnings|-race|\/WX|--cov-fail-under|--check-coverage|--check\b|--100)/g;
const LIMIT =
  /--(max-[\w-]+|cov-fail-under|fail-under[\w-]*|lines|branches|functions|statements|level|min[\w-]*)[ =](\d+)/g;

const matches = (entries: Entry[], pattern: RegExp): { entry: Entry; option: string }[] =>
  entries.flatMap((entry) =>
    (entry.text.match(pattern) ?? []).map((option) => ({ entry, option: option.replace(/["',;)]+$/, '') })),
  );

function checkerOf({ text, key, under }: Entry, path: string): Checker | undefined {
  if (/\binstall\b|\b(?:rsync|tar|grep|configure)\b/.test(text)) return undefined;
  if (/^rustflags/i.test(key)) return CHECKERS.clippy;
  // These options give the checker away, also under a wrapper that we do not know.
  if (/ -race\b/.test(text)) return CHECKERS.tests;
  if (/-W(?:no-|error|all|extra)|\/WX|werror=/.test(text)) return CHECKERS.compiler;
  const family = familyIn(`${key} ${text.split(' -')[0]} ${under[0]}`);
  const named = checkerIn(text.replace(/--cov\S*|coverage/g, '')) ?? checkerIn([...under, path].join(' '));
  if (key === 'addopts') return CHECKERS.tests;
  return named ?? (family === 'tests' ? CHECKERS.tests : family === 'lint' ? CHECKERS.other : undefined);
}

export function lenientOptions(removed: Entry[], added: Entry[], path: string): Leniency[] {
  const fresh = (from: Entry[], others: Entry[], pattern: RegExp): ReturnType<typeof matches> => {
    const known = new Set(matches(others, pattern).map(({ option }) => option));
    return matches(from, pattern).filter(({ option }) => !known.has(option));
  };
  const found = (entry: Entry, what: string, mayLeaveOut = false): Leniency[] => {
    const checker = /cov|lines|branches/.test(what) ? CHECKERS.coverage : checkerOf(entry, path);
    const leavesTestsOut = mayLeaveOut && checker === CHECKERS.tests && !/warn|-W/.test(what);
    return checker ? [{ entry, checker, what, leavesTestsOut }] : [];
  };
  const limits = new Map(matches(removed, LIMIT).map(({ option }) => option.split(/[ =]/) as [string, string]));
  return [
    // A command that is new takes nothing away.
    ...fresh(added, removed, LEAVES_OUT).flatMap(({ entry, option }) =>
      found(
        entry,
        `${option} is added`,
        removed.some((old) => checkerOf(old, path) === CHECKERS.tests) ||
          /^-|^addopts/.test(entry.value) ||
          entry.key === 'addopts',
      ),
    ),
    ...fresh(removed, added, STRICT).flatMap(({ entry, option }) => found(entry, `${option} is dropped`)),
    ...matches(added, LIMIT).flatMap(({ entry, option }) => {
      const [name = '', value] = option.split(/[ =]/);
      const growth = Number(value) - Number(limits.get(name));
      return (name.startsWith('--max') ? growth > 0 : growth < 0) ? found(entry, `${name} is eased`) : [];
    }),
  ];
}
