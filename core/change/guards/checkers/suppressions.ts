// Comments, attributes and calls that tell a checker to look away.
import type { CodeLine } from '../code/lines.ts';
import type { Revision } from '../code/revision.ts';
import type { Weakening } from '../weakening.ts';
import { CHECKERS, type Checker } from './tools.ts';

/** Each pattern ends where the list of rules begins. */
const IN_COMMENTS: [Checker, RegExp][] = [
  [
    CHECKERS.eslint,
    /\b(?:(?:es|ox|style)lint-disable(?:-next-line|-line)?|biome-ignore|tslint:disable\S*|deno-lint-ignore)/,
  ],
  [CHECKERS.eslint, /^\/\* ?eslint (?=.*(?:off|: ?0))/],
  [CHECKERS.typescript, /@ts-(?:ignore|nocheck|expect-error).*|\$FlowFixMe.*/],
  [CHECKERS.ruff, /\bnoqa\b:?|\bpylint: ?(?:disable\S*?=|skip-file)/i],
  [
    CHECKERS.mypy,
    /\b(?:type|pyright|ty): ?ignore|\bmypy: ?(?:ignore-errors|disable-error-code|allow-)|\bpyre-(?:ignore|fixme)|\bpyright: ?(?=basic|report\w+ ?= ?(?:false|none))/,
  ],
  [CHECKERS.golangci, /\bnolint\b:?|\blint:(?:file-)?ignore|revive:disable/],
  [CHECKERS.rubocop, /\b(?:rubocop|standard):(?:disable|todo)/],
  [CHECKERS.phpstan, /@phpstan-ignore\S*|@psalm-suppress|@phan-suppress\S*/],
  [CHECKERS.phpcs, /\bphpcs:(?:ignore|disable)\w*|@codingStandardsIgnore(?!End)\w*/],
  [CHECKERS.jvm, /\bNOSONAR|\bNOPMD|CHECKSTYLE[:. ]OFF|ktlint-disable|\bnoinspection/],
  [CHECKERS.tidy, /\bNOLINT(?!END)\w*|cppcheck-suppress/],
  [CHECKERS.other, /shellcheck disable=|hadolint ignore=|(?:yamllint |swiftlint:|markdownlint-|ReSharper )disable/],
  [CHECKERS.security, /\bnosec\b|\bnosemgrep\b/],
  [CHECKERS.prettier, /prettier-ignore|\bfmt: ?(?:off|skip)|isort: ?(?:skip|off)|clang-format off|spotless:off/],
  [
    CHECKERS.coverage,
    /(?:\b(?:istanbul|[cv]8|node:coverage) (?:ignore(?! (?:stop|end))|disable)|pragma: ?no ?(?:cover|branch)|:nocov:|LCOV_EXCL_(?!STOP)|@codeCoverageIgnore(?!End)).*/,
  ],
];
const IN_CODE: [Checker, RegExp][] = [
  [CHECKERS.clippy, /#!?\[(?:cfg_attr\(.{0,200})?(?:allow|expect)\(/],
  [CHECKERS.prettier, /#\[rustfmt::skip/],
  [CHECKERS.jvm, /@(?:file:|(?:\w+\.)+)?Suppress\w*\(/],
  [
    CHECKERS.compiler,
    /# ?pragma (?:warning ?\(? ?(?:disable|suppress)|\w+ diagnostic ignored)|__attribute__ ?\(\((?=unused)|\[\[(?=maybe_unused)|\b_Pragma\((?!.*(?:push|pop))|#nullable disable|\[(?:assembly: ?)?(?:[\w.]+\.)?\w*SuppressMessage\(/,
  ],
  [CHECKERS.coverage, /\[ExcludeFromCodeCoverage|#\[coverage\(off/],
  [CHECKERS.mypy, /@(?:typing\.)?no_type_check/],
  [
    CHECKERS.tests,
    /\b(?:filterwarnings|simplefilter)\((?!["']error|["']always)|\bdisable_warnings\(|\bsilence_warnings\b|\$VERBOSE = nil|\bWarning\[:\w+\] = false|\berror_reporting\((?=0|.*~)/,
  ],
];
/** These ask for more than a checker's default, so taking one out silences it. */
const DEMANDS: [Checker, RegExp][] = [
  [CHECKERS.clippy, /^#!?\[(?:cfg_attr\(.{0,200})?(?:deny|forbid)\(/],
  [CHECKERS.typescript, /^\/\/ ?@ts-check/],
  [CHECKERS.mypy, /^# ?(?:pyright|mypy): ?strict/],
  [CHECKERS.tests, /\b(?:filterwarnings|simplefilter)\((?=["']error)/],
];
const EVERY_RULE = '*';

interface Suppression {
  checker: Checker;
  rule: string;
  line: number;
}

function suppressionsOn({ comment, code, text, at }: CodeLine): Suppression[] {
  const read = (source: string, [checker, pattern]: [Checker, RegExp]): Suppression[] => {
    const match = pattern.exec(source);
    if (!match) return [];
    const [listed = ''] = source.slice(match.index + match[0].length).split(/ --? |\/\/|#|\*\/|[)\]]|reason ?=|: /);
    const rules = listed.match(/[\w@][\w@/:.-]*/g)?.slice(0, 20) ?? [EVERY_RULE];
    return rules.map((rule) => ({ checker, rule, line: at }));
  };
  return [
    ...(comment ? IN_COMMENTS.flatMap((entry) => read(comment, entry)) : []),
    // The text says which rules, but only the code says that it is no string.
    ...IN_CODE.filter(([, pattern]) => pattern.test(code)).flatMap((entry) => read(text, entry)),
  ];
}

export function droppedDemands({ file, hunks }: Revision): Weakening[] {
  const changed = (side: 'before' | 'after'): CodeLine[] =>
    file.deleted ? [] : hunks.flatMap((hunk) => hunk[side].filter(({ isChanged }) => isChanged));
  return DEMANDS.flatMap(([checker, pattern]): Weakening[] => {
    const demands = ({ text, comment }: CodeLine): boolean => pattern.test(text.trim() || comment);
    const [dropped] = changed('before').filter(demands).slice(changed('after').filter(demands).length);
    const what = `${checker.name} is asked for less in the code`;
    return dropped
      ? [{ kind: 'silenced', verdict: 'flag', path: file.path, line: dropped.at, checker, names: [], what }]
      : [];
  });
}

/** Those that only moved, within a file or between files, are not new. */
export function addedSuppressions(revisions: Revision[]): Weakening[] {
  const changed = ({ hunks }: Revision, side: 'before' | 'after'): Suppression[] =>
    hunks.flatMap((hunk) => hunk[side].filter(({ isChanged }) => isChanged).flatMap(suppressionsOn));
  const removed = new Map<string, number>();
  const adjust = ({ name }: Checker, rule: string, step: number): boolean => {
    const left = (removed.get(`${name} ${rule}`) ?? 0) + step;
    if (left >= 0) removed.set(`${name} ${rule}`, left);
    return left >= 0;
  };
  for (const { checker, rule } of revisions.flatMap((revision) => changed(revision, 'before')))
    adjust(checker, rule, 1);

  return revisions.flatMap((revision) =>
    changed(revision, 'after')
      .filter(({ checker, rule }) => !adjust(checker, rule, -1) && !adjust(checker, EVERY_RULE, -1))
      .map(({ checker, rule, line }) => ({
        kind: 'silenced',
        verdict: 'flag',
        path: revision.file.path,
        line,
        checker,
        names: rule === EVERY_RULE ? [] : [rule],
        what: `${checker === CHECKERS.tests ? 'a warning' : checker.name} is silenced in the code`,
      })),
  );
}
