// Whether a transient cause accounts for the way a step ended, when no test and no compiler is to blame.
import { wraps } from './chains.ts';
import {
  DOWNLOAD_FAILED,
  mayBeAnswer,
  isAbsence,
  isDetail,
  isError,
  isProofOfFault,
  isRefusal,
  isWrapper,
  peerOf,
  TRANSFER_FAILED,
} from './errors.ts';
import type { Line, Sign, SignedLine } from './line-types.ts';
import type { LogStep } from './step.ts';
import { DISK_FULL, NETWORK, RETRYING, TIME_LIMIT } from './output-signs.ts';

/** A sign with more ordinary output after it than this was survived. */
export const MAX_LINES_AFTER_SIGN = 15;
/** How far from a line we look for what it speaks of. */
const NEARBY = 8;

const EXIT_CODE = /^(?:Error: )?Process completed with exit code (\d+)/;
/** A program that was told to be silent still says by its exit code what went wrong. */
const SILENT_EXITS: { program: RegExp; codes: number[]; sign: Sign }[] = [
  { program: /\bcurl /, codes: [6, 7, 16, 18, 28, 35, 52, 55, 56, 92], sign: NETWORK },
  { program: /\bwget /, codes: [4], sign: NETWORK },
  { program: /(?:^|[ ;(])g?timeout +[-\d"$]/m, codes: [137], sign: TIME_LIMIT },
];

export function transientEnding(step: LogStep): SignedLine | undefined {
  if (step.findings('mismatch').length > 0) return undefined;
  const { lines, lastPass } = step.lastWords.ofWork();
  const cause = lines
    .filter(({ number }) => number > lastPass)
    .flatMap((line) => suspect(line, lines, step) ?? [])
    .findLast((line) => accountsFor(line, lines, step));
  return cause ?? unansweredDownload(lines, lastPass, step) ?? silentExit(step) ?? stoppedByWrapper(step);
}

/** Servers are quick to say that an address or a login is wrong, so a download that failed with no such word broke. */
function unansweredDownload(lines: Line[], lastPass: number, step: LogStep): SignedLine | undefined {
  const triedAgain = step.purpose !== 'work' && lines.slice(-4).some(({ message }) => RETRYING.test(message));
  const line = triedAgain
    ? lines.findLast(isError)
    : lines.findLast((one) => !one.isWarning && DOWNLOAD_FAILED.test(one.message) && peerOf(one) === 'remote');
  if (!line || line.number < lastPass) return undefined;
  const near = lines.filter(({ number }) => number > line.number - NEARBY);
  if (near.some(mayBeAnswer)) return undefined;
  const cause = { ...line, sign: NETWORK };
  return accountsFor(cause, lines, step) ? cause : undefined;
}

function suspect(line: Line, lines: Line[], step: LogStep): SignedLine | undefined {
  if (line.sign) return { ...line, sign: line.sign };
  if (!line.hint) return undefined;
  const near = lines.filter(({ number }) => Math.abs(number - line.number) <= NEARBY);
  const peers = near.map(peerOf);
  if (peers.includes('own')) return undefined;
  // A warning counts only if the tool went on to give up.
  const next = lines.filter(({ number }) => number > line.number);
  const gaveUp = next.some((later) => !later.isWarning && TRANSFER_FAILED.test(later.message));
  if (line.isWarning && !gaveUp && (step.purpose === 'work' || next.some(isOrdinary))) return undefined;
  const isFar = step.purpose !== 'work' || peers.includes('remote') || near.some(({ message }) => FAR.test(message));
  return isFar || (line.isWarning && gaveUp) || (line.marked && !step.command)
    ? { ...line, sign: line.hint }
    : undefined;
}

/** Work that only a far server is asked for. */
const FAR = /download|\bregistry\b|\bmirror|\bartifact|\bpull(?:ing)? (?:image|from|fail)|^gh: |\bRequestError\b/i;

function accountsFor(cause: SignedLine, lines: Line[], step: LogStep): boolean {
  const others = lines.filter((line) => line.number !== cause.number && !wraps(line, cause, lines));
  const before = others.filter(({ number }) => number < cause.number);
  const after = others.filter(({ number }) => number > cause.number);
  if (before.some(isProofOfFault)) return false;
  if (cause.sign === DISK_FULL) return !after.some(isProofOfFault);
  if (after.some(isRefusal)) return false;
  if (step.purpose === 'work' && hasMoreFailuresThanSigns(after, step)) return false;
  if (isSecondError(cause, before, lines)) return false;
  const patience = step.purpose === 'work' ? MAX_LINES_AFTER_SIGN : 3 * MAX_LINES_AFTER_SIGN;
  if (after.filter(isOrdinary).length > patience) return false;
  return after.every((line) => !isError(line) || line.hint || followsFrom(cause, line, after, step));
}

/** The step had already failed for a reason of its own. */
function isSecondError(cause: SignedLine, before: Line[], lines: Line[]): boolean {
  // A wait ends in vain when what it waits for has failed.
  if (cause.sign.kind === 'flaky' && before.some((line) => isError(line) && !line.hint && !isWrapper(line)))
    return true;
  return before.some(
    (line) =>
      (line.role === 'error' || peerOf(line) === 'remote') &&
      (isRefusal(line) || (line.marked && !line.hint && !isWrapper(line))) &&
      lines.filter((next) => next.number > line.number && next.number < cause.number && isOrdinary(next)).length <=
        MAX_LINES_AFTER_SIGN,
  );
}

function followsFrom(cause: SignedLine, error: Line, after: Line[], step: LogStep): boolean {
  if (isAbsence(error) && cause.sign.kind === 'infrastructure') {
    return after.filter((line) => line.number < error.number && isOrdinary(line)).length <= 3;
  }
  if (isProofOfFault(error)) return false;
  if (step.purpose !== 'work' || isDetail(error)) return true;
  // "Failed" after other output may be the verdict of that output.
  const between = after.filter((line) => line.number < error.number && isOrdinary(line));
  return isWrapper(error) && (between.length <= NEARBY || TRANSFER_FAILED.test(error.message));
}

/** A test runner that we do not know still says how many tests failed. */
function hasMoreFailuresThanSigns(after: Line[], step: LogStep): boolean {
  return after.some(({ role, message }) => {
    const [, count] = (role === 'totals' && /(\d+) (?:tests? |specs? )?fail/.exec(message)) || [];
    return Number(count) > Math.max(1, step.signCount);
  });
}

/** Output that shows the step going on, as the details of an error do not. */
function isOrdinary(line: Line): boolean {
  return line.role === 'plain' && !line.hint && !line.isWarning && !isDetail(line);
}

function silentExit({ tail, command }: LogStep): SignedLine | undefined {
  const last = tail.at(-1);
  const code = Number(EXIT_CODE.exec(last?.message ?? '')?.[1]);
  const script = command?.script ?? '';
  const exit = SILENT_EXITS.find(({ program, codes }) => codes.includes(code) && program.test(script));
  if (!last || !exit) return undefined;
  const isExplained = exit.sign === NETWORK && (peerOf({ message: script }) !== 'remote' || tail.some(isError));
  return isExplained ? undefined : { ...last, sign: exit.sign };
}

/** A retrying action kills a command only when its time is up, and crashes if that command runs as root. */
function stoppedByWrapper({ title, tail }: LogStep): SignedLine | undefined {
  const crash = /retry/i.test(title ?? '') && tail.findLast(({ message }) => message === 'Error: kill EPERM');
  return crash ? { ...crash, sign: TIME_LIMIT } : undefined;
}
