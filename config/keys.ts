// Every key of the file. Parsing, `pr-shepherd config`, the JSON Schema and the manual's table all read this list.
import { HOUR, MINUTE, SECOND } from '../core/basics/duration.ts';
import type { Settings } from '../core/model/settings.ts';
import {
  agentKind,
  argv,
  autofix,
  setup,
  evaluator,
  hosts,
  machinePaths,
  routes,
  variableNames,
} from './agent-values.ts';
import { isHostSetting } from './layers.ts';
import { valueAt } from './tree.ts';
import * as value from './values.ts';

export interface Key {
  name: string;
  /** Its path in `Settings`. */
  setting: string;
  hostOnly: boolean;
  kind: value.ValueKind;
  about: string;
}

function key(name: string, kind: value.ValueKind, about: string): Key {
  // A time is kept in milliseconds, under a name that says so.
  const setting = kind.toFile ? name.replace(/(Ms|Seconds|Minutes|Hours)?$/, 'Ms') : name;
  return { name, setting, hostOnly: isHostSetting(setting), kind, about };
}

/** The value in force, as the file would spell it. */
export function fileValue({ setting, kind }: Key, settings: Settings): unknown {
  const current = valueAt(settings, setting);
  return kind.toFile && typeof current === 'number' ? kind.toFile(current) : current;
}

const { flag, globs, logins, oneOf, patterns, wholeNumber } = value;
const seconds = value.amountOf('seconds', SECOND);
const minutes = value.amountOf('minutes', MINUTE);
const period = value.duration('above zero');
const pause = value.duration('zero allowed');
const repositories = value.listOf('owner/repo names', value.shortText.regex(/^[\w-]+\/(?!\.\.?$)[\w.-]+$/));
const events = value.listOf('workflow events', value.shortText.regex(/^[a-z_]+$/));

// prettier-ignore
export const KEYS: readonly Key[] = [
  key('repositories', repositories, 'Repositories that the service sweeps from start-up.'),
  key('botUsernames', logins, 'Accounts that count as bots, beside those that GitHub marks as such.'),
  key('ignoreChecks', globs, 'Checks to leave out of the verdict, by name. Their runs are never cancelled.'),

  key('enroll.label', value.name, 'A PR with this label is shepherded.'),
  key('enroll.authors', logins, 'PRs by these authors are shepherded.'),
  key('enroll.all', flag, 'Shepherd every open PR. A draft enrolled only by this is never marked ready.'),

  key('watch.interval', period, "The sweep's period where webhooks arrive, and that of the loop which `monitor` prints."),
  key('watch.pollInterval', period, "The sweep's period where no webhooks arrive."),
  key('watch.readyDelayMinutes', minutes, 'How long a PR must stay ready, on one head, before the work is done.'),
  key('watch.expiresHours', value.amountOf('hours', HOUR), 'When to stop watching a PR that was handed over. 0 is never. `iterate` has no such limit.'),
  key('watch.maxTurns', wholeNumber(1, 100_000), 'Actions taken on one PR before a person is asked. Reads are free. `iterate` has no such limit.'),

  key('iterate.cooldownSeconds', seconds, 'Quiet time after a new commit, so that CI can start. The default ends once all that is expected has reported; another value is waited in full.'),
  key('iterate.fixAttemptsPerThread', wholeNumber(1, 1000), 'Fixes tried for one thread, comment, check or conflict before a person is asked.'),
  key('iterate.stallTimeoutMinutes', minutes, 'Escalates a wait that has not changed, or a step that has kept failing, for this long. 0 is off.'),
  key('iterate.minimizeApprovals', flag, 'Whether `iterate` also lists approving reviews for its caller to minimize.'),
  key('iterate.minimizeComments', oneOf(['all', 'bots', 'none'], { users: 'none' }), 'Whose comments and review summaries `iterate` lists for its caller to minimize. A watched PR follows `review.humans`.'),
  key('iterate.behindBaseHint', value.sentence, 'Advice that `check` and `iterate` add when the branch is behind its base.'),

  key('checks.ciTriggerEvents', events, 'Workflow runs count as CI when one of these events started them. A required check, a broken workflow file and the merge queue always count.'),
  key('checks.timeoutPatterns', patterns, 'Log text that means a timeout. Adds to the built-in rules.'),
  key('checks.infraPatterns', patterns, 'Log text that means an infrastructure failure. Adds to the built-in rules.'),
  key('checks.logMaxLines', wholeNumber(1, 10_000), "The most lines in a failed job's log excerpt."),
  key('checks.logMaxChars', wholeNumber(1, 200_000), 'The most characters in that excerpt.'),
  key('checks.maxReruns', wholeNumber(0, 100), 'Reruns of each check on one head.'),
  key('checks.registrationGrace', pause, 'How long a missing check, or having none, means "not yet".'),
  key('checks.expectNone', flag, 'The repository has no CI, so a PR without checks can be ready.'),

  key('mergeStatus.blockingReviewerLogins', logins, 'A PR waits for a pending reviewer whose login starts with one of these.'),

  key('review.humans', oneOf(['reply', 'resolve', 'hide']), "People's feedback: `reply` only answers, `resolve` also resolves fixed threads, `hide` also minimizes and dismisses. To `iterate` the last two are alike."),
  key('review.bots', oneOf(['address', 'ignore']), "Whether bots' feedback is worked on."),
  key('review.reviewers', logins, 'Bots whose conversation comments are feedback, beside the known review bots.'),
  key('review.maxBotRounds', wholeNumber(0, 100), 'Fixes in a row that only bots asked for. What they ask for after that is left to a person.'),
  key('review.trustedLogins', logins, "Whose feedback may steer the agent, beside accounts with write access, installed apps and the author of an approved fork."),

  key('agent.kind', agentKind, 'The coding agent. With `none`, work that needs one escalates as `needs-fix`.'),
  key('agent.command', argv, 'What to run as the agent. Kind `command` needs it.'),
  key('agent.model', value.name, "The model to ask for. Unset, it is the agent's own default."),
  key('agent.env', variableNames, 'Environment variables to pass on to the agent.'),
  key('agent.sandbox', oneOf(['auto', 'required', 'off']), '`auto` uses a sandbox where there is one; `required` runs no agent without it.'),
  key('agent.network', oneOf(['open', 'restricted']), "`restricted` lets the agent reach only its provider and `agent.allowHosts`, and hides the home folder. It needs bubblewrap."),
  key('agent.allowHosts', hosts, 'What a reproduced step may reach and, on a restricted network, the agent and `agent.verify`: a host or `*.domain`, with or without a port.'),
  key('agent.allowPaths', machinePaths, 'Files and folders in the home folder that stay readable on a restricted network, beside the toolchains.'),
  key('agent.debounce', pause, 'Quiet time before a run, so that a burst of feedback gets one fix. The default ends once no more is likely; another value is waited in full.'),
  key('agent.timeout', period, 'The time limit of one run.'),
  key('agent.maxRuns', wholeNumber(0, 10_000), 'Runs for one PR before a person is asked.'),
  key('agent.maxCostUsd', value.dollars, 'Reported cost for one PR, in US dollars, before a person is asked.'),
  key('agent.concurrency', wholeNumber(1, 1000), 'Runs at once on one worker.'),
  key('agent.verify', argv, 'A command that must pass before a fix is pushed.'),
  key('agent.setup', setup, "What installs dependencies before a fix, in the sandbox. `auto` goes by the lock files and the workflow's steps."),
  key('agent.reproduce', oneOf(['auto', 'off']), '`auto` runs the failing step in the sandbox before and after a fix, and the quick steps after other fixes.'),
  key('agent.autofix', autofix, "Tools that are tried before an agent. `auto` takes them from the failing step. `off` also leaves lock files to the agent."),
  key('agent.evaluator', evaluator, 'A second opinion on review feedback. What it leaves out comes from the main agent.'),
  key('agent.routes', routes, "Specialists, chosen by a pattern in a failed check's name or log excerpt."),

  key('commits.style', oneOf(['auto', 'conventional', 'plain']), "How commit subjects are worded. `auto` follows the repository's commitlint config and history."),
  key('commits.signOff', flag, 'Add `Signed-off-by` as the committer. It is a legal statement, so it is never inferred.'),
  key('commits.signingKey', value.privateKeyPath, 'The SSH key that signs commits. With it, `agent.sandbox: auto` means `required`.'),

  key('guards.protectedPaths', value.pathGlobs, 'A fix that touches one of these waits for approval.'),
  key('guards.maxChangedLines', wholeNumber(1, 100_000_000), 'A fix that changes more lines waits for approval.'),

  key('actions.autoResolveOutdated', flag, 'Resolve review threads that GitHub marks as outdated; an agent judges them first. `resolve --fetch` does so regardless.'),
  key('actions.commitSuggestions', flag, "Apply reviewers' suggestion blocks as a commit, or offer that to a caller."),
  key('actions.autoRebase', flag, 'Bring a branch up to date with its base when that is needed. If false, a person is asked.'),
  key('actions.autoMarkReady', flag, 'Mark a draft ready for review once it is green.'),
  key('actions.autoMinimizeSuppressed', flag, "Minimize bots' notices, such as a spent quota."),
  key('actions.neverCancelRuns', globs, 'Workflow runs that are never cancelled, by the name of the workflow or of a job.'),
  key('actions.updateBranch', oneOf(['rebase', 'merge']), 'How a branch is brought up to date.'),
  key('actions.autoMerge', oneOf(['off', 'squash', 'merge', 'rebase']), 'How a ready PR is merged, if at all. The one-shot commands never merge.'),
  key('actions.holdLabels', globs, 'A PR with one of these labels is not merged. It can still be marked ready.'),

  key('resolve.concurrency', wholeNumber(1, 100), 'Changes that the one-shot commands send in one request. Above 5 counts as 5.'),
  key('resolve.shaPoll.intervalMs', value.amountOf('milliseconds', 1), 'The pause between two looks for the commit of `--require-sha`.'),
  key('resolve.shaPoll.maxAttempts', wholeNumber(1, 10_000), 'Looks for that commit before `resolve` gives up.'),
  key('resolve.fetchReviewSummaries', flag, 'Whether the summary of a commenting review counts as feedback.'),

  key('cache.ttlSeconds', seconds, 'How long `check` may reuse a read that was not READY, and `check` and `iterate` a diagnosis. 0 is off.'),
  key('notify.url', value.webUrl, 'Gets a Slack-compatible POST when a PR escalates, is ready or expires.'),
  key('github.writeSpacing', pause, 'The least time between two writes to GitHub on one credential. 0 is off.'),
];
