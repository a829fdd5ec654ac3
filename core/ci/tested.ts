// Whether anything that passed on a green head may have tested its code. A check that is not known counts as a test.
import type { Settings } from '../model/settings.ts';
import type { Snapshot } from '../model/snapshot.ts';
import { REVIEWERS } from '../review/bots/reviewers.ts';
import { knownFiles, sourceOf } from './actions/jobs.ts';
import { checksOutCode, isGate, onlyDoesChores } from './actions/steps.ts';
import type { Check, Checks } from './checks.ts';
import { isAboutPeople } from './people.ts';

/** Other apps that look at the code or deploy it, and run none of its tests. */
const ONLOOKERS =
  /^(dco|semantic pull request|gitguardian|socket security|(security|license|code)\/snyk|codeql|sonar(cloud|qube)|codecov|mergify)\b/i;
/** A preview builds the code, which is all the CI that some sites have. */
const PREVIEWS = /^(vercel|netlify|cloudflare pages|deploy\/netlify|docs\/readthedocs)\b/i;

export function isUntested({ pr, checks, settings }: { pr: Snapshot; checks: Checks; settings: Settings }): boolean {
  const wasAnySkipped = checks.skipped.some(({ conclusion }) => conclusion === 'SKIPPED');
  const isTestedInQueue = pr.mergeQueue !== 'none' && knownFiles(pr).some(({ on }) => on.merge_group);
  if (isTestedInQueue || (settings.checks.expectNone && !wasAnySkipped)) return false;
  const isOnlyCi = !wasAnySkipped && knownFiles(pr).every(({ on }) => !on.pull_request);
  return !checks.passed.some((check) => mayBeTest(pr, check) && (isOnlyCi || !isPreview(check)));
}

function isPreview({ run, name }: Check): boolean {
  return !run && PREVIEWS.test(name);
}

function mayBeTest(pr: Snapshot, check: Check): boolean {
  const { run, name } = check;
  if (REVIEWERS.some((bot) => bot.check?.test(name))) return false;
  if (!run) return !isAboutPeople(check) && !ONLOOKERS.test(name);
  // Code scanning.
  if (run.event === 'dynamic') return false;
  const job = sourceOf(pr, check)?.job;
  if (run.event === 'pull_request_target' && !(job && checksOutCode(job))) return false;
  return !job || !(isGate(job) || onlyDoesChores(job));
}
