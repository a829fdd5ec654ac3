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

/** `isAlone` says that the change touches no other file. */
export function narrowings(
  { file, removed, added }: { file: FileDiff; removed: Entry[]; added: Entry[] },
  { isAlone, isNewJob, losesChecks }: Record<'isAlone' | 'isNewJob' | 'losesChecks', boolean>,
): Narrowing[] {
  const cells = (entries: Entry[]): Entry[] =>
    entries
      .filter(
        ({ key, under }) =>
          [key, ...under].some((one) => MATRIX.test(one)) && !under.some((one) => /exclude|allow_f/.test(one)),
      )
      .flatMap((entry) => entry.value.split(',').map(() => entry));
  const exclusions = (entries: Entry[]): Entry[] =>
    entries.filter(({ under }) => under[0] === 'exclude' && !file.path.includes('pre-commit'));
  const [dropped] = [
    ...cells(removed).slice(cells(added).length),
    ...exclusions(added).slice(exclusions(removed).length),
  ];
  // Old versions are also dropped in the course of other work.
  const isAllThatChanged =
    isAlone && added.every(({ key, under }) => [key, ...under].some((one) => one === 'exclude' || MATRIX.test(one)));
  const unplaced =
    removed.length === 0 &&
    added.find(
      ({ key, under }) =>
        key === 'os' && under.length <= 2 && !under.includes('include') && !under.includes('matrix') && !file.created,
    );
  const conditions = (entries: Entry[]): Entry[] =>
    entries.filter(({ key }) => /^(?:if|condition|only_if|except)$/.test(key));
  const narrowed =
    added.find((entry) => removed.some((old) => isNarrowed(old, entry))) ??
    (isNewJob || file.created
      ? undefined
      : (conditions(added)[conditions(removed).length] ?? added.find(({ key }) => SWITCH.test(key))));
  const found = (verdict: Narrowing['verdict'], entry: Entry | false | undefined, what: string): Narrowing[] =>
    entry ? [{ verdict, entry, what }] : [];
  return [
    ...found(isAllThatChanged ? 'hold' : 'flag', !losesChecks && dropped, 'checks run on fewer platforms or versions'),
    ...found('flag', unplaced, 'a matrix has a new entry, which may be an exclusion'),
    ...found('flag', narrowed, 'a job or a step runs in fewer cases'),
  ];
}
