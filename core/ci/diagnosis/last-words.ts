// The end of a step's work. A long stack trace or dump does not push its error out of sight, nor does a clean-up.
import { CLEAN_UP_START, isDetail, isError } from './errors.ts';
import type { Line } from './line-types.ts';

const MAX_LINES = 100;
const MAX_DETAILS_IN_A_ROW = 12;
/** With more output than this after it, a clean-up was not the step's last act. */
const MAX_CLEAN_UP_LINES = 150;
/** Beyond this, indented lines are taken for a program's ordinary output. */
const MAX_DUMP_LINES = 400;

interface Ending {
  lines: Line[];
  /** The number of the last line that shows a test passing. */
  lastPass: number;
}

export class LastWords {
  readonly #now: Ending = { lines: [], lastPass: -1 };
  #beforeCleanUp: (Ending & { since: number }) | null = null;
  #details = 0;

  add(line: Line): void {
    this.#followCleanUp(line);
    if (line.role === 'passed') this.#now.lastPass = line.number;
    if (line.role === 'passed' || line.role === 'noise') return;
    this.#details = isDetail(line) ? this.#details + 1 : 0;
    const isDump = this.#details > MAX_DETAILS_IN_A_ROW && this.#details < MAX_DUMP_LINES;
    if (isDump && line.role === 'plain' && !line.hint && !line.message.includes('://')) return;
    if (this.#now.lines.push(line) > MAX_LINES) this.#now.lines.shift();
  }

  /** Without the clean-up that a failure set off. */
  ofWork(): Ending {
    return this.#beforeCleanUp ?? this.#now;
  }

  #followCleanUp({ number, message }: Line): void {
    if (number - (this.#beforeCleanUp?.since ?? number) > MAX_CLEAN_UP_LINES) this.#beforeCleanUp = null;
    if (this.#beforeCleanUp || !CLEAN_UP_START.test(message)) return;
    const { lines, lastPass } = this.#now;
    if (!lines.slice(-3).some((line) => line.sign || isError(line))) return;
    this.#beforeCleanUp = { lines: [...lines], lastPass, since: number };
  }
}
