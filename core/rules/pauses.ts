// The two pauses that wait for what may be about to come: CI after a push, and more work before an agent's run. At its
// default each ends once nothing more is likely. Whoever set another length knows something that we do not, and gets it.
import { SECOND } from '../basics/duration.ts';
import { hasAllReported, type Check } from '../ci/checks.ts';
import { appendBounded, type Memory } from '../model/memory.ts';
import { fingerprint } from '../basics/fingerprint.ts';
import { USUAL_COOLDOWN_MS, USUAL_DEBOUNCE_MS } from '../basics/pause-defaults.ts';
import type { Comment } from '../model/snapshot.ts';
import { reviewersAtWork, touchedAt } from '../review/at-work.ts';
import { senderOf } from '../review/bots/senders.ts';
import { bareLogin } from '../review/people.ts';
import type { Backlog } from '../situation/backlog.ts';
import type { Situation } from '../situation/situation.ts';

/** For an outside CI or a review bot, of which nothing in the repository tells, to show itself. */
const STRANGERS_MS = 10 * SECOND;
const LONE_REMARK_MS = 10 * SECOND;
/** GitHub rounds its times down to the second. */
const ROUNDING_MS = 999;
const MAX_REPORTERS = 50;

/** Each workflow, and each check from outside Actions. A workflow's jobs can differ from one push to the next. */
function reportersOf({ checks: { passed, skipped, running, failing, waiting } }: Situation): string[] {
  const nameOf = ({ run, name }: Check): string => fingerprint(run ? [run.workflowName] : name).slice(-6);
  return [...new Set([passed, skipped, running, failing, waiting].flat().map(nameOf))];
}

/** Who reports on one head is expected on the next. */
export function noticeReporters(memory: Memory, situation: Situation): Memory {
  const { names = [], areAll = false } = memory.reporters ?? {};
  const fresh = reportersOf(situation).filter((name) => !names.includes(name));
  const hasSeenAll = hasAllReported(situation.checks) && situation.now >= situation.head.since + STRANGERS_MS;
  const all = appendBounded(names, fresh, MAX_REPORTERS);
  return { ...memory, reporters: { names: all, areAll: (areAll || hasSeenAll) && all.length < MAX_REPORTERS } };
}

export function cooldownEndsAt(situation: Situation): number {
  const { head, settings, policy } = situation;
  const { cooldownMs } = settings.iterate;
  // A caller may know of a push that GitHub does not show yet.
  const mayEndEarly = cooldownMs === USUAL_COOLDOWN_MS && policy.fixer !== 'caller';
  return head.since + ((mayEndEarly ? shortCooldownMs(situation) : null) ?? cooldownMs);
}

/** Null while somebody is still expected, or it is not known who is. */
function shortCooldownMs(situation: Situation): number | null {
  const { pr, checks, memory } = situation;
  const { names = [], areAll = false } = memory.reporters ?? {};
  const shown = reportersOf(situation);
  if (!hasAllReported(checks) || names.some((name) => !shown.includes(name)) || expectsReviewBot(situation))
    return null;
  // Nothing that comes later can make this head green.
  if (checks.failing.length > 0) return 0;
  const statuses = pr.checks.filter(({ databaseId }) => databaseId === null);
  const expectsMore =
    checks.forecasts.some(({ prediction }) => prediction === 'unknown') ||
    // GitHub opens a suite for each app that could report.
    pr.suites.some(({ run, status }) => !run && status !== 'COMPLETED') ||
    (pr.base.statusCount ?? 0) > statuses.length;
  if (expectsMore) return null;
  if (areAll) return 0;
  return pr.workflows || pr.protection.requiredChecks.length > 0 ? STRANGERS_MS : null;
}

/** One that is named in the settings or has been here before, and has given no sign for this head. */
function expectsReviewBot(situation: Situation): boolean {
  const { pr, settings } = situation;
  if (settings.review.bots === 'ignore') return false;
  const posts = [...pr.reviews, ...pr.comments].filter(({ author }) => senderOf(author, settings)?.isReviewer);
  const loginOf = ({ author }: Comment): string => author?.login ?? '';
  const shown = [
    ...pr.reviews.filter(({ commitSha }) => commitSha === pr.head.sha).map(loginOf),
    ...reviewersAtWork(situation).map(({ name }) => name),
  ].map(bareLogin);
  return [...settings.review.reviewers, ...posts.map(loginOf)].some((login) => !shown.includes(bareLogin(login)));
}

/** `changedAt` is when the backlog was first seen as it is now. */
export function debounceEndsAt(situation: Situation, { feedback }: Backlog, changedAt: number): number {
  const { pr, checks, settings } = situation;
  const { debounceMs } = settings.agent;
  const inFull = changedAt + debounceMs;
  // GitHub runs no CI on a branch that conflicts.
  const isCiOver = pr.mergeable === 'CONFLICTING' ? checks.running.length === 0 : hasAllReported(checks);
  if (debounceMs !== USUAL_DEBOUNCE_MS || !isCiOver || reviewersAtWork(situation).length > 0) return inFull;
  const times = feedback.flatMap(({ comments }) => comments.map(touchedAt));
  const latest = times.reduce((most, time) => Math.max(most, time), -Infinity);
  // Somebody who has just made two remarks is likelier to make a third. Those of one review come together.
  const isBurst = times.some((time) => time < latest - ROUNDING_MS && time > latest - debounceMs);
  return Math.min(changedAt, latest + ROUNDING_MS) + (isBurst ? debounceMs : LONE_REMARK_MS);
}
