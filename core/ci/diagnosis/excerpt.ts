// Lines compete for the excerpt's room. The best are taken until it is full, and shown in the log's order.
import { clip } from '../../basics/text.ts';
import type { FailureRole, Line } from './line-types.ts';
import { abridge } from './line.ts';
import { normalise } from './normalise.ts';
import type { ErrorSite, LogStep } from './step.ts';
import type { DiagnosisSettings } from './types.ts';

interface Bid {
  line: Line;
  worth: number;
}

interface Weight {
  /** The worth of the best finding in this role. */
  worth: number;
  /** Each further finding keeps this share of the worth of the one before. */
  next: number;
  /** Which finding is best. A compiler's first error causes the rest; a script's last error ends it. */
  best: 'first' | 'last';
}

const WEIGHTS: Record<FailureRole, Weight> = {
  diagnostic: { worth: 100, next: 0.88, best: 'first' },
  test: { worth: 100, next: 0.85, best: 'first' },
  mismatch: { worth: 95, next: 0.85, best: 'first' },
  defect: { worth: 90, next: 0.8, best: 'last' },
  totals: { worth: 80, next: 0.6, best: 'last' },
  error: { worth: 75, next: 0.88, best: 'last' },
  sign: { worth: 60, next: 0.5, best: 'last' },
  aftermath: { worth: 40, next: 0.7, best: 'last' },
};
const PROOF = 1000;
const TAIL = { worth: 50, next: 0.92 };
const NOTES = { worth: 70, next: 0.85 };
/** The share of a finding's worth that passes to each next line of its context. */
const AFTER = 0.85;
const BEFORE = 0.6;
/** Python prints the place of an error before its message. */
const BEFORE_IN_TRACEBACK = 0.85;
/** The share left to a line that says again, of another place, what a better one says. */
const REPEAT = 0.55;
const LOCATION = /^\S+[:(]\d+\S* /;
/** Where tests failed, an error outside their output was most likely logged by one that passed. */
const STRAY = 0.35;

const MAX_LINE_CHARS = 320;
const GAP = '…';
/** Blank lines and rulers are dropped without a mark. */
const MIN_GAP_LINES = 3;
const WORKSPACE = /(?:\/home\/runner\/work|\/Users\/runner\/work|\/__w|\b[A-Z]:\\a)[\\/]([^\\/\s]+)[\\/]\1[\\/]/g;

export function chooseExcerpt(
  step: LogStep,
  notes: Line[],
  proof: Line | undefined,
  limits: DiagnosisSettings,
): string {
  const bids = [
    ...(proof ? [{ line: proof, worth: PROOF }] : []),
    ...Object.keys(WEIGHTS).flatMap((role) => bidsOfRole(step, role as FailureRole)),
    ...fading(step.tail.toReversed(), TAIL.worth, TAIL.next),
    ...fading(notes, NOTES.worth, NOTES.next),
  ];
  return fill(ranked(discountRepeats(ranked(bids))), limits);
}

function ranked(bids: Bid[]): Bid[] {
  return bids.toSorted((a, b) => valueOf(b) - valueOf(a) || a.line.number - b.line.number);
}

/** Also leaves each text its best bid only. */
function discountRepeats(bids: Bid[]): Bid[] {
  const seen = new Set<string>();
  const repeats = new Map<string, number>();
  return bids.flatMap(({ line, worth }) => {
    if (seen.has(line.message)) return [];
    seen.add(line.message);
    const gist = gistOf(line);
    const repeat = repeats.get(gist) ?? 0;
    repeats.set(gist, repeat + 1);
    return { line, worth: worth * REPEAT ** repeat };
  });
}

function gistOf({ message }: Line): string {
  return normalise(message.replace(LOCATION, ''));
}

function fill(bids: Bid[], { logMaxLines, logMaxChars }: DiagnosisSettings): string {
  if (logMaxLines < 1 || logMaxChars < 1) return '';
  let chosen: Line[] = [];
  for (const { line } of bids) {
    // In a tiny excerpt, part of the best line is worth more than the whole of a lesser one.
    const text = clip(shorten(line.text), logMaxChars);
    const tried = [...chosen, { ...line, text }].sort((a, b) => a.number - b.number);
    const rows = render(tried);
    if (rows.length <= logMaxLines && rows.join('\n').length <= logMaxChars) chosen = tried;
  }
  return render(chosen).join('\n');
}

/** A long line has to be better than a short one to earn its room. */
function valueOf({ line, worth }: Bid): number {
  return worth / (1 + Math.min(line.text.length, MAX_LINE_CHARS) / 1000);
}

function bidsOfRole(step: LogStep, role: FailureRole): Bid[] {
  const { worth, next, best } = WEIGHTS[role];
  const findings = best === 'first' ? step.findings(role) : step.findings(role).toReversed();
  const canStray = step.findings('test').length > 0 && ['defect', 'error', 'sign'].includes(role);
  if (!canStray) return bidsOf(findings, worth, next);
  const ofFailedTests = step.findings(role).filter(({ test }) => test?.verdict);
  const strays = findings.filter(({ test }) => !test?.verdict);
  return [...bidsOf(ofFailedTests, worth, next), ...bidsOf(strays, worth * STRAY, next)];
}

function bidsOf(findings: ErrorSite[], worth: number, next: number): Bid[] {
  const repeats = new Map<string, number>();
  return findings.flatMap(({ line, before, after }) => {
    const gist = gistOf(line);
    const repeat = repeats.get(gist) ?? 0;
    repeats.set(gist, repeat + 1);
    const own = worth * next ** (repeats.size - 1);
    const context = own * REPEAT ** repeat;
    const backwards = before.some(({ message }) => message.startsWith('File "')) ? BEFORE_IN_TRACEBACK : BEFORE;
    return [
      { line, worth: own },
      ...fading(after, context * AFTER, AFTER),
      ...fading(before.toReversed(), context * backwards, backwards),
    ];
  });
}

function fading(lines: Line[], worth: number, next: number): Bid[] {
  return lines.map((line, index) => ({ line, worth: worth * next ** index }));
}

function render(lines: Line[]): string[] {
  return lines.flatMap((line, index) => {
    const skipped = line.number - (lines[index - 1]?.number ?? line.number) > MIN_GAP_LINES;
    return skipped ? [GAP, line.text] : [line.text];
  });
}

/** Paths start at the repository's root, as they do for whoever mends the failure. */
export function shorten(text: string): string {
  return abridge(text.replace(WORKSPACE, '').replace(/([-=_.*#─⎯━])\1{8,}/g, '$1$1$1$1'), MAX_LINE_CHARS);
}
