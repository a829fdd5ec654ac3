// Finds the lines in which a bot of no known layout names a defect in the code. A word such as "error" is in many a
// report of sizes or timings, and so is a file's name: it takes both, standing together.
import { wordsOf } from './outline.ts';

const MAX_LINE_CHARS = 1000;
/** How many lines after a place or a title still belong to it. */
const REACH = 3;

const FILE = /\w\.[a-z][a-z\d]{0,6}\b(?!\.\w|\(\))|\b(?:Docker|Make)file\b/;
/** `a.js:12`, `a.js(12,3)`, `a.js#L12`, `a.js, line 12`, or a table's cells. */
const FILE_AND_LINE =
  /\w\.[a-z][a-z\d]{0,6}[`*\]"]{0,3}(?::L?|#L|\(|[,:]? {1,3}[(`*]{0,3}(?:(?:at|on) )?(?:[Ll]ines?:? |L)| {0,40}\| {0,9}[`L]?)\d{1,6}\b(?!\.\d| ?(?:[kKMG]i?)?B\b| ?m?s\b)/;
/** Under the name of its file. */
const LINE_ALONE = /^\W{0,12}(?:\d{1,6}:\d{1,4}\s|(?:[Ll]ines? |L)\d{1,6}\b)/;
/** How compilers and linters write, in any language. */
const DIAGNOSTIC = /^\W{0,8}\S{1,300}\.\w{1,7}:\d{1,6}:\d{1,4}:? {1,4}(?:- )?[\p{L}[`']/u;

const FAULT =
  /\b(?:errors?|warnings?|bugs?|issues?|problems?|findings?|violat\w{1,6}|vulnerab\w{1,9}|critical|major|high|medium|should|must|consider|missing|unused|undefined|unsafe|insecure|incorrect|wrong|invalid|deprecated|leaks?|injection|hard-?coded|typo|misspel\w{1,5}|never|expected|fix)\b|[❌⚠🔴🟠🟡🚨🚫⛔]|:(?:x|warning):/iu;
/** A figure, a test's name, a frame of a stack, or something that is over. */
const NO_DEFECT = /\d ?%|\b(?:un|not )covered\b|›|^\s{0,20}at \S|^\W{0,8}(?:✅|✓|✔|~~|\[x\])/i;

const FINDINGS_TITLE =
  /^(?:\d{1,4}\.? )?(?:(?:critical|major|minor|blocking|potential|possible|key|new|security|lint|code|review|important) ){0,2}(?:issues?|findings?|problems?|bugs?|concerns?|violations?|blockers?|suggestions?(?: for improvement)?|(?:required|requested) changes|changes (?:required|requested)|(?:must|should).fix|action required)(?: (?:found|detected|identified|to (?:fix|address)))?(?: \([^0)][^)]{0,30}\))?\W{0,4}$/i;
const COUNT =
  /\b(?:found|detected|identified|reported):? \W{0,2}(?:[1-9]\d{0,4}\W{0,2} )?(?:(?!no |0 |zero )\w{1,12} ){0,2}(?:issue|problem|error|bug|violation|finding|vulnerabilit|secret)|(?<![\d.])[1-9]\d{0,4}\W{0,2} (?:\w{1,12} ){0,2}(?:issue|problem|error|bug|violation|finding|vulnerabilit|secret)\w{0,3}\W{0,2} (?:(?:was|were) )?(?:found|detected|identified)/i;
const NONE = /^(?:none|no|nothing|n\/a|0)\b/i;

/** Empty for a report that names none. What is not among these lines can change without being news. */
export function defectLines(prose: string): string[] {
  const lines = prose
    .split('\n')
    .map((line) => withoutLinks(line.slice(0, MAX_LINE_CHARS)))
    .filter((line) => /[\p{L}\d]/u.test(line));
  const named = new Set<string>();
  let hasFile = false;
  let isUnderFault = false;
  for (const [index, line] of lines.entries()) {
    const passage = lines.slice(index, index + 1 + REACH).filter((one) => !NO_DEFECT.test(one));
    const isPlaced = FILE_AND_LINE.test(line) || (hasFile && LINE_ALONE.test(line));
    hasFile ||= FILE.test(line);
    if (isTitle(line) && !isPlaced) isUnderFault = isFault(line) && !NONE.test(wordsOf(line));
    if (NO_DEFECT.test(line)) continue;
    if (isPlaced && (isUnderFault || DIAGNOSTIC.test(line) || isFault(line))) named.add(line);
    else if (isPlaced ? isExplained(passage) : opensFindings(passage)) for (const one of passage) named.add(one);
  }
  return [...named];
}

/** A link to a line is a place. Any other only holds words by accident. */
function withoutLinks(line: string): string {
  return line.replace(/https?:\/\/[^\s)>"]*/g, (url) => /\/([^/#]{1,200}#L\d{1,6})[^/]*$/.exec(url)?.[1] ?? '');
}

function isTitle(line: string): boolean {
  return /^#{1,6} |^\*\*[^*]{1,100}\*\*:?$/.test(line);
}

/** `errors.js` is no error, and nor are "0 errors". */
function isFault(line: string): boolean {
  const words = line.split(' ').filter((word) => !FILE.test(word));
  return FAULT.test(words.join(' ').replace(/\b(?:0|no|zero) (?:new )?\w+/gi, ''));
}

/** A place on a line of its own, with the fault below it. */
function isExplained([, next = '']: string[]): boolean {
  return !isTitle(next) && isFault(next) && !NONE.test(wordsOf(next));
}

/** A title or a count of findings, with code or a file below it. */
function opensFindings([first = '', ...rest]: string[]): boolean {
  const isOpening = FINDINGS_TITLE.test(wordsOf(first)) || (COUNT.test(first) && !/\bno\b/i.test(first));
  return isOpening && !NONE.test(wordsOf(rest[0] ?? '')) && rest.some((line) => FILE.test(line) || line.includes('`'));
}
