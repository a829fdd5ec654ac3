// Whether a step failed here as it did in CI. Paths, times and reporters differ between machines, so words are compared.
import { oneLine } from '../../basics/text.ts';
import { cleanText } from '../diagnosis/clean.ts';
import type { Line } from '../diagnosis/line-types.ts';
import { isFailure, readLine } from '../diagnosis/line.ts';
import { normalise } from '../diagnosis/normalise.ts';
import { anyOf } from '../../basics/regexps.ts';

const MAX_LINES = 2000;
const MAX_LINE_CHARS = 400;
const MIN_SHARED_WORDS = 0.75;

/** What a machine that lacks something says. */
const LACK = anyOf(
  [
    /command not found|: not found$|Cannot find (?:module|package)|No module named|executable file not found|no such (?:sub)?command/,
    /ECONNREFUSED|ENOTFOUND|ENOTCACHED|EAI_AGAIN|ENETUNREACH|connection refused|network is unreachable|pr-shepherd refused|\b403 Forbidden/,
    /could not resolve|name resolution|Read-only file system|\bEROFS\b|No space left|File size limit|is not installed|offline mode/,
  ],
  'i',
);
/** Any failure may print these, so two that share them need not be alike. */
const BOILERPLATE =
  /^(?:>|\$|\+) |^\W*(?:npm (?:error|ERR!|warn|notice)|make(?:\[\d+\])?:|Traceback|Node\.js v|at |node:|throw |ELIFECYCLE|Process completed|exit status)|^##\[(?:end)?group/;

/** Null when they are alike. Otherwise, the line that shows best how it fails here. */
export function findDifference(ciExcerpt: string, output: string): string | null {
  const [ci, here] = [linesOf(ciExcerpt), linesOf(output)];
  const isInCi = finderIn(ci);
  const shared = here.filter((line) => namesFault(line) && isInCi(line));
  // A test that passes may well print such a line. But one that fails in CI may fail here for that very lack.
  const counts = ({ role, message }: Line): boolean =>
    shared.length === 0 ||
    ((isFailure(role) || /Error:/.test(message)) && !shared.some((line) => line.role === 'mismatch'));
  // One word tells what is lacking, so every word must match.
  const isWhollyInCi = finderIn(ci, 1);
  const lack = here.find((line) => LACK.test(line.text) && !isWhollyInCi(line) && counts(line));
  if (lack) return oneLine(lack.message);

  const [ciSaid, said] = [ci, here].map((lines) => lines.filter(saysSomething)) as [Line[], Line[]];
  if (ciSaid.length === 0) return null;
  const faults = said.filter(namesFault);
  const isAlike =
    faults.length > 0 && ciSaid.some(namesFault)
      ? shared.some(saysSomething)
      : tellingLines(said).some(isInCi) || tellingLines(ciSaid).some(finderIn(here));
  if (isAlike) return null;
  return oneLine((faults[0] ?? said.at(-1))?.message ?? 'it prints nothing');
}

function finderIn(lines: Line[], minShare = MIN_SHARED_WORDS): (line: Line) => boolean {
  const known = lines.map(wordsOf);
  return (line) => {
    const words = wordsOf(line);
    return known.some((other) => areAlike(words, other, minShare));
  };
}

/** Both print what passed on the way, so where no fault is named it is the errors and the ending that count. */
function tellingLines(lines: Line[]): Line[] {
  return [...lines.filter(({ role }) => isFailure(role)), ...lines.slice(-3)];
}

function linesOf(text: string): Line[] {
  const texts = cleanText(text)
    .split('\n')
    .filter((line) => line.trim() !== '');
  const ends = texts.length > MAX_LINES ? [...texts.slice(0, MAX_LINES / 2), ...texts.slice(-MAX_LINES / 2)] : texts;
  return ends.map((line, index) => readLine(line.slice(0, MAX_LINE_CHARS), index));
}

function saysSomething(line: Line): boolean {
  return (
    line.role !== 'aftermath' && line.role !== 'totals' && !BOILERPLATE.test(line.message) && wordsOf(line).size > 0
  );
}

function namesFault({ role }: Line): boolean {
  return role === 'test' || role === 'diagnostic' || role === 'mismatch' || role === 'defect';
}

function wordsOf({ message }: Line): Set<string> {
  const withoutFolders = message.replace(/[^\s'"(]*\//g, '');
  return new Set(
    normalise(withoutFolders)
      .toLowerCase()
      .match(/\p{L}[\p{L}\d_]+/gu),
  );
}

function areAlike(a: Set<string>, b: Set<string>, minShare: number): boolean {
  const [fewer, more] = a.size < b.size ? [a, b] : [b, a];
  const shared = [...fewer].filter((word) => more.has(word)).length;
  // One word, such as "error", is in many a longer line.
  return shared > 0 && shared >= minShare * (fewer.size < 3 ? more.size : fewer.size);
}
