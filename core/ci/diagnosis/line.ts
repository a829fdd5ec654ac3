// What one line of a log means, seen by itself.
import { TRANSFER_FAILED } from './errors.ts';
import type { FailureRole, Line, Sign } from './line-types.ts';
import * as tools from './toolchains.ts';
import { ANY_SIGN, DISK_FULL, EXPECTING, outputHint, outputSign, RETRYING } from './output-signs.ts';

const ERROR_MARK = '##[error]';
/** Bounds both the memory that a line holds and the time that a pattern can take. */
const MAX_LINE_CHARS = 600;
const POINT = /\b(?:error|Error|ERROR|FAIL)|\w(?:Error|Exception):/;

export function readLine(raw: string, number: number): Line {
  const marked = raw.startsWith(ERROR_MARK);
  const text = abridge(
    (marked ? raw.slice(ERROR_MARK.length) : raw.replace(/^##\[group\]/, '')).trimEnd(),
    MAX_LINE_CHARS,
  );
  const message = text.trimStart().replace(tools.RELAY_PREFIX, '').trimStart();
  return { number, text, message, marked, ...meaningOf(message, marked) };
}

export function isFailure(role: Line['role']): role is FailureRole {
  return role !== 'plain' && role !== 'passed' && role !== 'noise';
}

function meaningOf(message: string, marked: boolean): Pick<Line, 'role' | 'test' | 'sign' | 'hint' | 'isWarning'> {
  if (tools.NOISE.test(message)) return { role: 'noise' };
  if (tools.PASSED.test(message)) return { role: 'passed' };
  const running = captured(tools.TEST_OUTPUT, message);
  if (running) return { role: 'noise', test: testKey(running) };
  const failed = captured(tools.FAILED_TEST, message);
  // A test's name may say anything. Only the rest of its line can be a sign.
  if (failed) return { role: 'test', test: testKey(failed), sign: signOf(message.replace(failed, 'test_')) };
  if (tools.MISMATCH.test(message)) return { role: 'mismatch' };
  const role = roleOf(message, marked);
  if (!marked && role !== 'diagnostic' && tools.SOURCE.test(message) && !tools.BODY.test(message)) {
    return { role: 'plain' };
  }
  const sign = outputSign(message);
  const hint = sign ?? outputHint(message);
  const isWarning = !marked && doubts(message);
  if (!hint || EXPECTING.test(message) || (sign !== DISK_FULL && blamesCode(role, message))) return { role, isWarning };
  return sign && !isWarning ? { role: 'sign', sign } : { role, isWarning, hint };
}

function doubts(message: string): boolean {
  return RETRYING.test(message) || tools.WARNING.test(message);
}

/** `ETIMEDOUT` in a compiler's error is a name in the code, unless the compiler was fetching something. */
function blamesCode(role: Line['role'], message: string): boolean {
  return role === 'defect' || (role === 'diagnostic' && !/https?:\/\/|\b(?:dial|read) tcp /.test(message));
}

function signOf(message: string): Sign | undefined {
  const sign = outputSign(message);
  return sign && !doubts(message) && !EXPECTING.test(message) ? sign : undefined;
}

function roleOf(message: string, marked: boolean): Line['role'] {
  // Build tools report a download in the form of a compiler's error, and Node as a TypeError.
  if (tools.DIAGNOSTIC.test(message)) {
    return TRANSFER_FAILED.test(message) && /https:\/\/|\bNU1301\b/.test(message) ? 'error' : 'diagnostic';
  }
  if (tools.DEFECT.test(message) && !/(?:fetch failed|TypeError: terminated)$/.test(message)) return 'defect';
  if (message.includes('Assertion') && tools.ASSERTION.test(message)) return 'mismatch';
  if (tools.TOTALS.test(message)) return 'totals';
  if (tools.AFTERMATH.test(message)) return 'aftermath';
  return marked || tools.ERROR.test(message) ? 'error' : 'plain';
}

function captured(pattern: RegExp, message: string): string | undefined {
  return pattern.exec(message)?.slice(1).find(Boolean);
}

/** One runner writes a test's name in several ways: in its progress, over its output and in its summary. */
function testKey(name: string): string {
  return name.replaceAll('::', '.').replace(/ [([][\d.]+ ?m?s[)\]]$|[ ─:]+$/, '');
}

/** Shortens a line from the middle, but keeps the place where it names an error. */
export function abridge(text: string, limit: number): string {
  if (text.length <= limit) return text;
  const third = Math.floor((limit - 2) / 3);
  const [head, middle, tail] = [text.slice(0, third), text.slice(third, -third), text.slice(text.length - third)];
  const sign = middle.search(ANY_SIGN);
  const point = sign < 0 && !POINT.test(head) ? middle.search(POINT) : sign;
  const from = Math.max(0, point - Math.floor(third / 4));
  const shortened = `${head}${from > 0 ? '…' : ''}${middle.slice(from, from + third)}…${tail}`;
  return shortened.replace(/\p{Surrogate}/gu, '');
}
