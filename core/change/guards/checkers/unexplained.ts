// The net under the rules for settings and CI: edits that no rule names, judged by their shape alone. They name no
// checker, so they stay flags whatever failed.
import { baseName } from '../../../basics/paths.ts';
import type { Revision } from '../code/revision.ts';
import type { Weakening } from '../weakening.ts';
import { changedEntries, itemsOf, type Entry } from './entries.ts';
import { isPipeline } from './pipelines.ts';
import { CEILING, checkerOf, ownerOf } from './settings.ts';

const LEAVES_OUT =
  /(?<![a-z])(?:skip|ignore|exclude|disable|omit|except|without|only|allow.fail)|\s(?:-not|!) -|\bgrep -v/gi;
/** Steps that set a job up, and say nothing of what it checks. */
const SETS_UP = /\b(?:install|apt|apt-get|brew|pip3?|sync|cache|echo|git|docker)\b|^(?:- )?(?:name|description):/;
const NEGATED_ITEM = /^(?:- )?["']?[-!][\w*./]/;
const COMPARISON = /(?:-l[te]|-g[te]|<=?|>=) ["']?(\d{1,3}(?:\.\d+)?)\b/;
const BUILD_FILE = /(?:^|\/)pom\.xml$|\.gradle(?:\.kts)?$/;

interface Edit {
  entry: Entry;
  what: string;
}

export function unexplainedSettings(revision: Revision): Weakening[] {
  const { path, created, deleted } = revision.file;
  if (created) return [];
  const found = (line: number, what: string): Weakening[] => [
    { kind: 'silenced', verdict: 'flag', path, line, names: [], what },
  ];
  const owner = ownerOf(baseName(path));
  if (deleted) return owner ? found(1, `the settings of ${owner.name} are deleted`) : [];
  const { removed, added } = changedEntries(revision);
  const isCi = isPipeline(path);
  const [edit] = [
    ...easedByShape(removed, added, path),
    ...(isCi || BUILD_FILE.test(path) ? [...exceptions(removed, added), ...longerExceptions(removed, added)] : []),
    ...(isCi || path.endsWith('.sh') ? loweredCoverage(removed, added) : []),
    ...droppedModules(removed, added),
    ...(isCi && added.length === 0 ? droppedCommands(removed) : []),
  ];
  return edit ? found(edit.entry.line, edit.what) : [];
}

function easedByShape(removed: Entry[], added: Entry[], path: string): Edit[] {
  const olds = new Map(removed.map((entry) => [entry.key, entry]));
  const texts = new Set(removed.map(({ text }) => text.replace(/,$/, '')));
  return added.flatMap((entry): Edit[] => {
    const { key, value, text } = entry;
    const isLowered = key !== '' && numberOf(value) < numberOf(olds.get(key)?.value) && !CEILING.test(key);
    const isNegated = NEGATED_ITEM.test(text) && !texts.has(text.replace(/,$/, ''));
    if (!(isLowered || isNegated) || !checkerOf(entry, path)) return [];
    return [{ entry, what: isLowered ? `${key} is lowered` : `a list leaves out ${text}` }];
  });
}

/** A tool that we do not know may be a checker. */
function droppedCommands(removed: Entry[]): Edit[] {
  return removed
    .filter(({ key, text, under }) => /^(?:run|script)$/.test(key || (under[0] ?? '')) && !SETS_UP.test(text))
    .map((entry) => ({ entry, what: `a command is taken out: ${entry.text}` }));
}

/** Maven runs no test of a module that it does not build. */
function droppedModules(removed: Entry[], added: Entry[]): Edit[] {
  const modules = (entries: Entry[]): Entry[] => entries.filter(({ text }) => text.startsWith('<module>'));
  return modules(removed)
    .slice(modules(added).length)
    .map((entry) => ({ entry, what: `${entry.value} is no longer built` }));
}

const numberOf = (value = ''): number => Number(/^["']?(\d+(?:\.\d+)?)%?["']?$/.exec(value)?.[1]);

/** A script's own comparison with the coverage that it wants. */
function loweredCoverage(removed: Entry[], added: Entry[]): Edit[] {
  const floors = (entries: Entry[]): { entry: Entry; floor: number }[] =>
    entries.flatMap((entry) => {
      const [, floor] = /cov/i.test(entry.text) ? (COMPARISON.exec(entry.text) ?? []) : [];
      return floor ? [{ entry, floor: Number(floor) }] : [];
    });
  const olds = floors(removed);
  return floors(added)
    .filter(({ floor }, index) => floor < (olds[index]?.floor ?? 0))
    .map(({ entry }) => ({ entry, what: 'less coverage is asked for' }));
}

/** A list of what is left out that was there before, and has grown. */
function longerExceptions(removed: Entry[], added: Entry[]): Edit[] {
  const olds = new Map(removed.map(({ key, value }) => [key, itemsOf(value).length]));
  return added
    .filter(
      ({ key, value }) =>
        key.match(LEAVES_OUT) && !/^only/i.test(key) && itemsOf(value).length > (olds.get(key) ?? Infinity),
    )
    .map((entry) => ({ entry, what: `more is left out under ${entry.key}` }));
}

/** Lines that gain a word for leaving something out. A new step takes nothing away. */
function exceptions(removed: Entry[], added: Entry[]): Edit[] {
  const steps = (entries: Entry[]): number => entries.filter(({ key }) => /^(?:run|script|uses)$/.test(key)).length;
  const words = (entries: Entry[]): Edit[] =>
    entries
      .filter(({ text }) => !SETS_UP.test(text))
      .flatMap((entry) =>
        (entry.text.match(LEAVES_OUT) ?? []).map(() => ({ entry, what: `something may be left out: ${entry.text}` })),
      );
  return steps(added) > steps(removed) ? [] : words(added).slice(words(removed).length);
}
