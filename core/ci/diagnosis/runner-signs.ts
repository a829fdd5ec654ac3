// What the runner says of a job, which outranks whatever the job printed.
import type { Line, Sign, SignedLine } from './line-types.ts';
import type { LogStep } from './step.ts';
import { anyOf } from '../../basics/regexps.ts';
import { rule } from './output-signs.ts';

export const BILLING = rule('infrastructure', 'Billing blocks the job', [
  /^The job was not started because .*(?:payments?|spending limit|billing|budget)/,
]);

const RULES = [
  BILLING,
  rule('timeout', 'The job ran out of time', [
    /^The (?:action|step)\b.* has timed out/,
    /^The job\b.* has exceeded the maximum execution time/,
  ]),
  rule('infrastructure', 'The runner failed', [
    /^The runner has received a shutdown signal|^The (?:self-)?hosted runner\b.* (?:lost communication|encountered an error)/,
    /^The job was not (?:acquired by|started because it repeatedly failed)|^GitHub Actions has encountered an internal error/,
    /^pod failed to come online|^An error occurred while provisioning/,
  ]),
];

const OWN_DOWNLOAD: Sign = { kind: 'infrastructure', cause: 'The runner could not download an action' };
const DOWNLOADING =
  /^(?:Getting action download info|Download (?:action repository|immutable action))|Failed to (?:download (?:action|archive)|resolve action download)/;
/** The workflow names an action that cannot be used, or the download is over and something else went wrong. */
const NOT_THE_DOWNLOAD = anyOf(
  [
    /Unable to resolve action|not allowed|deprecated|must be pinned|action\.ya?ml|\(Line: \d|template is not valid/,
    /access blocked|^Complete job name|^##\[command\]|exit code|missing download info/,
  ],
  'i',
);

export function runnerVerdict(step: LogStep, notes: Line[]): SignedLine | undefined {
  for (const line of [...notes, ...step.marked, ...step.tail.slice(-1)]) {
    // GitHub's web page shows the runner's mark as "Error: ".
    const bare = line.message.replace(/^Error: /, '');
    const sign = RULES.find(({ pattern }) => pattern.test(bare));
    if (sign) return { ...line, sign };
  }
  return failedDownload(step);
}

/** The name was resolved before the download began, so even a 401 or a 404 is GitHub's fault here. */
function failedDownload({ tail }: LogStep): SignedLine | undefined {
  const start = tail.slice(-6).findLastIndex(({ message }) => DOWNLOADING.test(message));
  const since = start < 0 ? [] : tail.slice(-6).slice(start);
  const failure = since.findLast(({ marked, message }) => marked || message.startsWith('Error: '));
  if (!failure || tail.slice(-6).some(({ message }) => NOT_THE_DOWNLOAD.test(message))) return undefined;
  return { ...failure, sign: OWN_DOWNLOAD };
}
