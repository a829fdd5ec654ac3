// What is remembered of one step of a job. Every collection has a bound, so a log of any size fits.
import { givesCauseOfNext, peerOf } from './errors.ts';
import { LastWords } from './last-words.ts';
import { StepHeader } from './header.ts';
import type { FailureRole, Line } from './line-types.ts';
import { isFailure } from './line.ts';
import { purposeOf, type Purpose } from './purpose.ts';
import { PACKAGE_VERDICT } from './toolchains.ts';
import type { StepCommand } from './types.ts';

/** A line that reports a failure, with its neighbours. */
export interface ErrorSite {
  line: Line;
  before: Line[];
  after: Line[];
  /** The test in whose output it stands. */
  test: TestRecord | undefined;
}

interface TestRecord {
  /** The line that says that it failed. */
  verdict?: Line;
  /** The first of its lines that report a failure. */
  causes: Line[];
  /** The last of its errors that hints at a transient cause. */
  hint?: Line;
  /** Whose servers its errors name. */
  peers: Set<ReturnType<typeof peerOf>>;
}

export type FailedTest = TestRecord & { name: string; verdict: Line };

const TAIL_LINES = 100;
const LINES_BEFORE = 6;
const LINES_AFTER = 12;
/** For each role we keep this many of the first findings, and as many of the last. */
const FINDINGS_AT_EACH_END = 30;
const MAX_TESTS = 300;
const MAX_CAUSES = 8;
/** Without an end mark, a test's output is taken to end after this many lines. */
const MAX_TEST_LINES = 400;

export class LogStep {
  readonly title: string | null;
  /** The last lines that say anything. */
  readonly tail: Line[] = [];
  /** The last lines that the runner marked as errors. */
  readonly marked: Line[] = [];
  /** More tests failed than are remembered. */
  overflowed = false;
  /** The number of the last line that shows a test passing. */
  lastPass = -1;
  signCount = 0;
  /** The job's work went on after it. */
  wasSurvived = false;
  readonly lastWords = new LastWords();
  readonly header = new StepHeader();

  readonly #findings = new Map<FailureRole, ErrorSite[]>();
  readonly #tests = new Map<string, TestRecord>();
  #awaitingContext: ErrorSite[] = [];
  #purpose: Purpose | undefined;
  #current: { name: string; record: TestRecord; since: number } | null = null;

  constructor(title: string | null) {
    this.title = title;
  }

  get command(): StepCommand | null {
    return this.header.command();
  }

  get purpose(): Purpose {
    return (this.#purpose ??= purposeOf(this.title, this.command));
  }

  add(line: Line): void {
    this.lastWords.add(line);
    if (line.sign) this.signCount++;
    this.#followTests(line);
    if (line.role === 'passed') {
      this.lastPass = line.number;
      this.#awaitingContext = [];
    }
    if (line.role === 'passed' || line.role === 'noise') return;
    if (this.#awaitingContext.length > 0) {
      this.#awaitingContext = this.#awaitingContext.filter(({ after }) => after.push(line) < LINES_AFTER);
    }
    if (isFailure(line.role)) this.#remember(line, line.role);
    if (line.marked) pushBounded(this.marked, line, FINDINGS_AT_EACH_END);
    pushBounded(this.tail, line, TAIL_LINES);
  }

  findings(role: FailureRole): ErrorSite[] {
    return this.#findings.get(role) ?? [];
  }

  failedTests(): FailedTest[] {
    return [...this.#tests].flatMap(([name, { verdict, ...rest }]) => (verdict ? [{ name, verdict, ...rest }] : []));
  }

  #remember(line: Line, role: FailureRole): void {
    const findings = this.findings(role);
    const test = this.#current?.record;
    const isRepeat = findings.some((known) => known.line.message === line.message && !known.test === !test);
    // A test is often named first among the progress and again above its output, which is the part worth showing.
    if (isRepeat && role !== 'test') return;
    const before = this.tail.slice(-LINES_BEFORE).filter(({ number }) => number > this.lastPass);
    const finding = { line, before, after: [], test };
    if (findings.push(finding) > 2 * FINDINGS_AT_EACH_END) findings.splice(FINDINGS_AT_EACH_END, 1);
    this.#findings.set(role, findings);
    this.#awaitingContext.push(finding);
  }

  #followTests(line: Line): void {
    const { role, test, number } = line;
    const hasEnded = role === 'passed' || role === 'totals' || PACKAGE_VERDICT.test(line.message);
    if (test || hasEnded || number - (this.#current?.since ?? number) > MAX_TEST_LINES) this.#leaveTest();
    if (test) this.#enterTest(test, line);
    const record = this.#current?.record;
    if (!record) return;
    const isLink = record.causes.length > 0 && givesCauseOfNext(line);
    if ((!isFailure(role) && !isLink) || role === 'aftermath' || (role === 'test' && !line.sign)) return;
    const { causes, peers } = record;
    peers.add(peerOf(line));
    if (line.hint && !line.isWarning) record.hint = line;
    // Room is kept for one line of each role: a mismatch must not hide behind a flood of logged errors.
    if (causes.length < MAX_CAUSES || !causes.some((cause) => cause.role === role)) causes.push(line);
  }

  #enterTest(name: string, line: Line): void {
    const record: TestRecord = this.#tests.get(name) ?? { causes: [], peers: new Set() };
    if (line.role === 'test') record.verdict ??= line;
    if (this.#tests.size >= MAX_TESTS && !this.#tests.has(name)) {
      const idle = [...this.#tests].find(([, known]) => !known.verdict);
      if (!idle) {
        this.overflowed ||= line.role === 'test';
        return;
      }
      this.#tests.delete(idle[0]);
    }
    this.#tests.set(name, record);
    this.#current = { name, record, since: line.number };
  }

  #leaveTest(): void {
    if (this.#current && !this.#current.record.verdict && this.#current.record.causes.length === 0) {
      this.#tests.delete(this.#current.name);
    }
    this.#current = null;
  }
}

function pushBounded(lines: Line[], line: Line, limit: number): void {
  if (lines.push(line) > limit) lines.shift();
}
