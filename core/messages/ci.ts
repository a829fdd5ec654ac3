// What a person is told about CI: what is expected, and why a check does not count.
import { list, oneLine } from '../basics/text.ts';
import type { Checks, FilteredCheck } from '../ci/checks.ts';
import type { Expectation } from '../ci/expected.ts';
import { WORKFLOW_FOLDER } from '../ci/actions/model.ts';
import type { Mention } from '../model/decision.ts';
import type { Snapshot } from '../model/snapshot.ts';

const WHY: Record<FilteredCheck['why'], string> = {
  ignored: 'ignoreChecks names it',
  event: 'its run is not CI, by its event and checks.ciTriggerEvents',
  draft: 'it passes over drafts',
  'early-coverage': 'coverage is judged once the rest of CI has passed',
  'broken-on-base': 'its workflow file is broken on the base too',
  allowed: 'it failed, which continue-on-error allows',
  undecided: 'it failed, and the end of its run will show whether continue-on-error allows that',
  consequence: 'it failed because another job of its run did',
  moot: 'what it objected to is gone',
  duplicate: 'it was cancelled for the same job of another run',
};

const NEVER_CAME: Record<Expectation['kind'], (names: string) => string> = {
  workflow: (names) =>
    `By its workflow file ${names} should have run, and it has not started. See whether Actions is down or the commit says [skip ci].`,
  'after-draft': (names) =>
    `${names} passed over the draft, and leaving draft did not start it. Push a commit, or add ready_for_review to the workflow's types.`,
  protection: () =>
    'GitHub refuses to show this token which checks are required, and does not call the pull request mergeable. Let the token read branch protection.',
};

function whyNotCounted({ why }: FilteredCheck): string {
  return WHY[why];
}

export function describeMissing({ missing, expected }: Checks): string {
  if (missing.length > 0) return `Waiting for required checks that have not reported: ${list(missing)}.`;
  if (expected.length > 0) return `Waiting for ${list(expected.map(({ name }) => name))} to start.`;
  return 'Waiting for the first check to report.';
}

export function explainMissing({ missing, expected, unreported }: Checks): string {
  const predicted = Object.entries(NEVER_CAME).flatMap(([kind, explain]) => {
    const names = expected.filter((one) => one.kind === kind).map(({ name }) => name);
    return names.length > 0 ? [explain(list(names))] : [];
  });
  const required = `Required checks never reported: ${list(missing, 10)}. See whether a path filter or a renamed job keeps them from running.`;
  const none =
    'No check has reported, so it cannot be called green. If this repository has no CI, set checks.expectNone.';
  if (missing.length > 0) return [required, ...predicted].join(' ');
  return unreported && predicted.length === 0 ? none : predicted.join(' ');
}

/** Sentences to follow "ready", each with a space before it, for what is green but worth knowing. */
export function greenRemarks({ waiting, waived, deferred, filtered }: Checks): string {
  const remark = (checks: { name: string }[], text: string): string =>
    checks.length > 0 ? ` ${list(checks.map(({ name }) => name))} ${text}.` : '';
  const excused = (kind: FilteredCheck['why']): FilteredCheck[] => filtered.filter(({ why }) => why === kind);
  return [
    remark(waiting, 'is waiting for a person'),
    remark([...waived, ...deferred.map((name) => ({ name }))], 'has not run'),
    remark(excused('allowed'), 'failed, which continue-on-error allows'),
    remark(excused('broken-on-base'), 'is a broken workflow, as on the base'),
  ].join('');
}

/** Everything about CI that the counts of passed, running and failing checks leave out, most telling first. */
export function ciNotes({ workflows }: Snapshot, checks: Checks): Mention[] {
  const note = (name: string, text: string, url?: string): Mention => ({
    text: oneLine(`${oneLine(name, 80)}: ${text}`, 300),
    ...(url && { url }),
  });
  const folderProblem = workflows?.head.problem ?? workflows?.base?.problem;
  const unread = (workflows?.head.files ?? []).filter(({ problem }) => problem);
  const forecast = (prediction: string, words: string): Mention[] =>
    checks.forecasts
      .filter((one) => one.prediction === prediction && !one.file.problem && !checks.deferred.includes(one.file.name))
      .map(({ file, why }) => note(file.name, `${words}, because ${why}`));
  return [
    ...checks.waiting.map(({ name, url }) => note(name, 'waiting for a person', url)),
    ...checks.expected.map(({ name }) => note(name, 'expected, and has not started')),
    ...checks.deferred.map((name) => note(name, 'expected once this is no draft')),
    ...checks.waived.map(({ name }) => note(name, 'has not run, and was left to a person')),
    ...(folderProblem ? [note(WORKFLOW_FOLDER, `not read, so what will run is unknown: ${folderProblem}`)] : []),
    ...unread.map(({ path, problem }) => note(path, `not read, so whether it will run is unknown: ${problem}`)),
    ...checks.filtered
      .filter(({ why, name }) => why !== 'draft' || !checks.deferred.includes(name))
      .map((check) => note(check.name, `does not count, because ${whyNotCounted(check)}`, check.url)),
    ...forecast('unknown', 'unknown whether it will run'),
    ...forecast('will-not', 'will not run'),
  ];
}
