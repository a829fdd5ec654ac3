// Rows taken from a table of test cases.
import { anyOf } from '../../../basics/regexps.ts';
import { count } from '../../../basics/text.ts';
import type { CodeLine } from '../code/lines.ts';
import type { Revision } from '../code/revision.ts';
import { droppedItems } from '../code/logic.ts';
import { isPartOf, keyOf } from '../code/statements.ts';
import { note, type Note } from './note.ts';

const TABLE = anyOf([
  /parametrize|parameterized|\.each\b|[cC]ases\b|CASES|\btests? :?=|\[\]struct|^\}\{$|scenarios|examples|params ?=/,
  /(?:Csv|Value|Enum)Source|Stream\.of|[pP]rovider|TheoryData|DescribeTable|^@(?:Suite\.)?(?:Suite|Select)Classes|^for\b|\]\.forEach/,
]);
/** Jest writes these inside a string. */
const TEMPLATE_ROW = /^\$\{.*\} +\| /;
/** Rows that say what they are. */
const CASE = anyOf([
  /^(?:\[(?:InlineData|TestCase|DataRow)\(|#\[(?:case|test_case|TestWith)\b|@example\()/,
  /^(?:pytest\.param|Arguments\.of|arguments|TEST_ENTRY ?|RUN_TEST|cmocka_unit_test\w*|tcase_add_\w*test|g_test_add\w*|CU_add_test)\(|^yield (?:return new|\[|"" =>)/,
  /^test_\w+\(\);$|^\w*Test\w*\.class,?$|^suite\.addTest/,
  TEMPLATE_ROW,
]);
const SUBSET = /\.(?:slice|filter|take|reject)\b|\[\d*:-?\d+\]|\[\d+:\]|\bEXCLUDE\b/;
const MODULE = /^mod \w+;/;
const TUPLE = /^(?:"" ?(?::|=>) ?)?(?:[[({]|new |array\()/;
const VALUE = /^(?:""|[\w.:-]+),?$/;
const EXPECTED = /assert|expect|want|equal/i;

interface Row {
  line: CodeLine;
  code: string;
  /** The lines that it is nested in, innermost first. */
  around: string[];
}

function rowsOf(lines: CodeLine[], heading: string): Row[] {
  let open: CodeLine[] = [];
  return lines.flatMap((line, index): Row[] => {
    const code = (TEMPLATE_ROW.test(line.text.trim()) ? line.text : line.code).trim();
    if (!code) return [];
    open = open.filter(({ indent }) => indent < line.indent).slice(0, 30);
    const around = [...open.map((one) => one.code.trim()).toReversed(), ...(open[0]?.indent === 0 ? [] : [heading])];
    open.push(line);
    // A brace on a line of its own opens a block, unless it follows another row or the start of the table.
    if (code === '{' && /[\w)]$/.test(lines[index - 1]?.code.trim() ?? '')) return [];
    const isWhole = /[,{[(]$/.test(code) || /[[({]$/.test(around[0] ?? '');
    return CASE.test(code) || MODULE.test(code) || (isWhole && (TUPLE.test(code) || VALUE.test(code)))
      ? [{ line, code, around }]
      : [];
  });
}

function verdictOn({ code, around }: Row): Note['verdict'] | null {
  const [list = '', outer = ''] = around;
  if (CASE.test(code)) return 'hold';
  if (MODULE.test(code) || (EXPECTED.test(list) && !TABLE.test(list))) return 'flag';
  const isInTable = TABLE.test(list) || (/^(?:return |"", )?[[(]$/.test(list) && TABLE.test(outer));
  if (isInTable && (TUPLE.test(code) || !list.endsWith('(') || list === '(')) return 'hold';
  if (!TUPLE.test(code)) return code.startsWith('""') && (around.length === 1 || list.endsWith('[')) ? 'flag' : null;
  if (list === 'return [') return 'hold';
  // The start of a long table lies above the hunk.
  return around.length === 1 && /,.|\{$/.test(code) ? 'hold' : 'flag';
}

/** Tables that are written on one line, or cut down where they are used. */
export function shortenedTables({ gained }: Revision): Note[] {
  return gained.flatMap((statement) => {
    const old = statement.counterpart;
    if (!old || !TABLE.test(old.code) || !TABLE.test(statement.code)) return [];
    if (SUBSET.test(statement.code) && !SUBSET.test(old.code) && isPartOf(old, statement))
      return [note('hold', 'removed', statement, 'only some of the test cases run')];
    const { length } = old.lines.length > 1 ? [] : droppedItems(old.text, statement.text);
    return length > 0 ? [note('hold', 'removed', statement, `${count(length, 'test case')} removed`)] : [];
  });
}

export function removedCases({ hunks, file }: Revision, addedElsewhere: Set<string>): Note[] {
  if (file.deleted) return [];
  const changed = (side: 'before' | 'after'): Row[] =>
    hunks.flatMap((hunk) => rowsOf(hunk[side], hunk.heading)).filter(({ line }) => line.isChanged);
  const [lost, gained] = [changed('before'), changed('after')];
  // Without comments, since a row that is commented out is not kept.
  const addedText = keyOf(
    hunks.flatMap(({ after }) => after.map((line) => (line.isChanged ? line.text : ''))).join(''),
  );
  const isKept = ({ line }: Row): boolean => {
    const key = keyOf(line.text);
    return key.length > 1 && (addedElsewhere.has(key) || addedText.includes(key));
  };
  // A table that goes with its test is reported as that test.
  const openings = new Set(hunks.flatMap(({ after }) => after.map(({ code }) => code.trim())));
  const gone = lost.filter((row) => !isKept(row) && (row.around.length === 1 || openings.has(row.around[0] ?? '')));
  for (const verdict of ['hold', 'flag'] as const) {
    const rows = gone.filter((row) => verdictOn(row) === verdict);
    const loss = rows.length - gained.filter((row) => verdictOn(row) !== null).length;
    const what =
      verdict === 'hold' ? `${count(loss, 'test case')} removed` : `${count(loss, 'row')} of test data removed`;
    if (rows[0] && loss > 0) return [{ kind: 'removed', verdict, what, line: rows[0].line.at, names: [] }];
  }
  return [];
}
