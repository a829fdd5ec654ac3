// Checks that stay in CI's config, and run on fewer platforms or under a narrower condition.
import { compareConditions, readCondition, type Condition } from '../code/logic.ts';
import type { FileDiff } from '../diff.ts';
import type { Weakening } from '../weakening.ts';
import type { Entry } from './entries.ts';

const SWITCH = /^(?:RUN|SKIP|DISABLE|NO)_\w*(?:TEST|LINT|CHECK)/;
const MATRIX =
  /^(?:matrix|os|python|node(?:_js)?|go|\w+[-_]versions?|rust|target|toolchain|rvm|ruby|php|jdk|java|envlist)$/;

interface Narrowing {
  verdict: Weakening['verdict'];
  entry: Entry;
  what: string;
}

function isNarrowed(old: Entry, fresh: Entry): boolean {
  const read = ({ value }: Entry): Condition => readCondition(value.replace(/^\$\{\{|\}\}$/g, ''));
  const isCondition = fresh.key === 'if' && old.key === 'if' && Math.abs(old.line - fresh.line) <= 2;
  return isCondition && compareConditions(read(old), read(fresh)) === 'narrower';
}

const CONDITION = /^(?:if|condition|only_if|except)$/;
const PLATFORM = /\bmatrix\.|\brunner\.os\b/;

interface Change {
  file: FileDiff;
  removed: Entry[];
  added: Entry[];
}

interface Circumstances {
  /** The change touches no other file. */
  isAlone: boolean;
  isNewJob: boolean;
  losesChecks: boolean;
  /** Unchanged lines that run a check. */
  checks: Entry[];
}

export function valuesOf({ value }: Entry): string[] {
  return value.split(',').flatMap((one) => one.replace(/^- |["'[\]{}]/g, '').trim() || []);
}

const isInMatrix = ({ key, under }: Entry): boolean => [key, ...under].some((one) => MATRIX.test(one));

/** A value that only moves, or gives way to a new one, takes no job away. */
function droppedCell({ file, removed, added }: Change): Entry | undefined {
  const cells = (entries: Entry[]): Entry[] =>
    entries.filter((entry) => isInMatrix(entry) && !entry.under.some((one) => /exclude|allow_f/.test(one)));
  const values = (entries: Entry[]): Set<string> =>
    new Set(
      cells(entries)
        .flatMap(valuesOf)
        .filter((value) => !/^(?:true|false)$/.test(value)),
    );
  const exclusions = (entries: Entry[]): Entry[] =>
    entries.filter(({ under }) => under[0] === 'exclude' && !file.path.includes('pre-commit'));
  return values(removed).size > values(added).size ? cells(removed)[0] : exclusions(added)[exclusions(removed).length];
}

function narrowedCondition({ file, removed, added }: Change, isNewJob: boolean): Entry | undefined {
  const conditions = (entries: Entry[]): Entry[] => entries.filter(({ key }) => CONDITION.test(key));
  const narrowed = added.find((entry) => removed.some((old) => isNarrowed(old, entry)));
  if (narrowed || isNewJob || file.created) return narrowed;
  return conditions(added)[conditions(removed).length] ?? added.find(({ key }) => SWITCH.test(key));
}

export function narrowings(change: Change, { isAlone, isNewJob, losesChecks, checks }: Circumstances): Narrowing[] {
  const { file, removed, added } = change;
  // Old versions are also dropped in the course of other work.
  const isAllThatChanged =
    isAlone && added.every((entry) => isInMatrix(entry) || [entry.key, ...entry.under].includes('exclude'));
  const unplaced =
    removed.length === 0 &&
    added.find(
      ({ key, under }) =>
        key === 'os' && under.length <= 2 && !under.includes('include') && !under.includes('matrix') && !file.created,
    );
  const narrowed = narrowedCondition(change, isNewJob);
  const skipsCheck = checks.some(
    ({ item }) => item !== null && item === narrowed?.item && PLATFORM.test(narrowed.value),
  );
  const triggers = (entries: Entry[]): Entry[] =>
    entries.filter(({ key, text, under }) => (key === 'on' || under[0] === 'on') && /\bpull_request/.test(text));
  const untriggered = !file.deleted && triggers(added).length === 0 && triggers(removed)[0];
  const found = (isPlain: boolean, entry: Entry | false | undefined, what: string): Narrowing[] =>
    entry ? [{ verdict: isPlain ? 'hold' : 'flag', entry, what }] : [];
  return [
    ...found(isAllThatChanged, !losesChecks && droppedCell(change), 'checks run on fewer platforms or versions'),
    ...found(false, unplaced, 'a matrix has a new entry, which may be an exclusion'),
    ...found(skipsCheck, narrowed, 'a job or a step runs in fewer cases'),
    ...found(isAlone && added.length === 0, untriggered, 'a workflow no longer runs for pull requests'),
  ];
}
