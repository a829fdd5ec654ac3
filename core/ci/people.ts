// Checks that are about a person, and not about the code. Other apps' checks have no structure to go by but their
// name, state and description.
import type { CheckRow } from '../model/snapshot.ts';
import type { JobSource } from './actions/jobs.ts';
import { checksOutCode, mentions } from './actions/steps.ts';
import { isUnfinished } from './rows.ts';

/** These are pending for no other reason. */
const APPROVAL_BOTS = /^(policy-?bot|tide\b|pullapprove|code-review\/|reviewable|wip$|ui review\b)|merge protections/i;
const VISUAL_REVIEWS = /^(ui tests|percy|argos|happo|chromatic|applitools|lost-?pixel)\b/i;
const HELD = /\bon[ -]hold\b|\bis blocked\b|\band blocked\b|\bmanual (action|approval|step)/i;
const AWAITS_APPROVAL =
  /\b(await(s|ing)?|wait(s|ing)? (for|on)|needs?|requires?|pending)\b[^.]{0,40}\b(approv|review\b(?! app)|reviewers?\b|decision|sign-?off)|\b(approvals?|reviews?) (is |are )?(required|needed|pending)|\bmust be (accepted|approved|reviewed)|\bunreviewed\b|\brules? approved\b/i;

const AGREEMENT = /\b(easy)?cla\b|contributor licen[cs]e|\bcla-?(assistant|bot|check)/i;
const AUTHORIZATION =
  /authori[sz]ation (is )?required|(needs?|requires?|must)\b[^.]{0,40}\bauthori[sz]|must (have access|be a member)|not a member of/i;
const MISSING_LABEL =
  /\b(missing|requires?|required|must have|needs?|add|no|blocked by)\b[^.]{0,60}\b(labels?|milestone)\b|\b(labels?|milestone)\b[^.]{0,40}\b(missing|required|error)\b/i;
const ABOUT_LABELS = /label|milestone/i;

/** It will not end until somebody approves, accepts or releases it. A CI that is merely running is not among these. */
export function awaitsPerson(row: CheckRow, all: readonly CheckRow[]): boolean {
  if (row.run) return row.status === 'WAITING';
  const summary = row.summary ?? '';
  // Some visual reviews go red, and not pending, until their changes are accepted.
  if (!isUnfinished(row))
    return row.conclusion !== 'SUCCESS' && VISUAL_REVIEWS.test(row.name) && AWAITS_APPROVAL.test(summary);
  if (row.status === 'WAITING' || APPROVAL_BOTS.test(row.name) || HELD.test(summary) || AWAITS_APPROVAL.test(summary))
    return true;
  // CircleCI's check for a whole workflow stays in progress while a status of that workflow is on hold.
  const isHold = ({ name, summary }: CheckRow): boolean =>
    name.includes(`circleci: ${row.name}/`) && HELD.test(summary ?? '');
  return row.app === 'circleci-checks' && all.some(isHold);
}

/** An unsigned agreement is pending on some services, and fails on others. */
export function isUnsignedAgreement(row: CheckRow): boolean {
  return (
    !row.run &&
    isUnfinished(row) &&
    AGREEMENT.test(row.name) &&
    /not (been )?signed|must sign|missing/i.test(row.summary ?? '')
  );
}

/** Another app's check of agreements or approvals. */
export function isAboutPeople({ name }: CheckRow): boolean {
  return AGREEMENT.test(name) || APPROVAL_BOTS.test(name);
}

/** A run in which nothing will happen until a person releases one of its jobs. */
export function isHeldRun(runId: number | undefined, rows: readonly CheckRow[]): boolean {
  const left = rows.filter((row) => row.run && row.run.id === runId && isUnfinished(row));
  return left.length > 0 && left.every(({ status }) => status === 'WAITING');
}

/** A failure that no change to the code can mend. `reason` is what its log came to. */
export function needsPerson(row: CheckRow, source: JobSource | null, reason: string): boolean {
  const said = `${row.summary ?? ''}. ${reason}`;
  if (!row.run) {
    const isAboutLabels =
      MISSING_LABEL.test(row.summary ?? '') && (ABOUT_LABELS.test(row.name) || /\b(pr|pull request)\b/i.test(said));
    return (
      isAboutPeople(row) ||
      isAboutLabels ||
      AUTHORIZATION.test(said) ||
      /^[\w -]*labels?( check(er)?)?$/i.test(row.name)
    );
  }
  if (source && !source.job.uses) {
    const { job } = source;
    const uses = job.steps.flatMap((step) => (step.uses?.startsWith('actions/checkout') ? [] : (step.uses ?? [])));
    const isPolicyAction = (action: string): boolean => /label|milestone|\bcla\b|contributor-assistant/i.test(action);
    if (uses.some(isPolicyAction) && job.steps.every(({ run }) => run === null)) return true;
    // A job that never sees the code cannot be about it. One that judges the title can be mended with a new title.
    if (
      !checksOutCode(job) &&
      mentions(job, /pull_request\.(labels|milestone)/) &&
      job.steps.every(({ run }) => !run || /\bexit\b|label/i.test(run))
    )
      return true;
  }
  if (AGREEMENT.test(row.name)) return !source || !checksOutCode(source.job);
  return ABOUT_LABELS.test(row.name) && MISSING_LABEL.test(said);
}
