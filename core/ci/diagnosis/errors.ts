// What part an error plays among others: it wraps a cause, follows from one, or is a reason of its own.
import type { Line } from './line-types.ts';
import { anyOf } from '../../basics/regexps.ts';

/** What a tool says when something was not fetched or sent, whatever the cause. */
export const TRANSFER_FAILED = anyOf(
  [
    /(?:fail\w*|unable|not|n't|error|problem) (?:to |while |be )?(?:fetch|download|upload|pull|push|install|resolv|retriev|transfer|clon)/,
    /(?:fail\w*|unable|not|n't|error) (?:to |while )?(?:get|head|access|connect|query|authorize|do request|send(?:ing)? request)\b/,
    /\b(?:fetch|download|upload|pull|push|clone|transfer|request|curl|installation)\w{0,3} (?:\S{1,200} )?(?:fail|error)/,
    /\b(?:Fetch|Download|Http|Request|Network|URL)(?:Request)?(?:Error|Exception)\b|Error response from daemon/,
    /No matching distribution|from versions: none|load the service index|load metadata for|Failed to \w+Artifact/,
    /early EOF|index-pack|bytes of body are still expected|not in gzip format|^tar: |^curl: |^npm (?:error|ERR!) network/,
  ],
  'i',
);

/** The narrower sort that can only be about the network. */
export const DOWNLOAD_FAILED =
  /(?:fail\w*|unable|could not|error) (?:to |while )?(?:download|fetch|transfer|retriev|GET\b|HEAD\b|load the service index)|download\w* failed/i;

/** Says that something failed, or advises, but gives no reason. */
const WRAPPER = anyOf(
  [
    /fail|unable|\bcould(?: not|n't)|\bcan(?:not|'t)|did not|unsuccessful|abort|giv\w+ up|gave up|exit|attempts|retries/,
    /error (?:has )?occurred|(?:an|with|unhandled|unexpected|internal) (?:error|exception)|\berror:? (?:during|while|\w+ing)\b/,
    /^\W*(?:npm )?(?:error|ERR!)\W*$|^npm (?:error|ERR!) |^Caused by:$|\bplease\b|try again|for more|re-?run|^make\b/,
  ],
  'i',
);

/** An answer that a second try would get again. */
const REFUSAL = anyOf(
  [
    /\b(?:E|HTTP |status:? |code:? |error:? )(?:400|401|404|410|413|422)\b|\b(?:400|401|404|410|422)\W{1,3}(?:Bad|Unauth|Not|Gone|Unproc|Client)|\[40[14]\]/,
    /unauthori[sz]ed|\bdenied\b|not accessible by|bad credentials|authentication (?:failed|required)|insufficient_quota|credit balance/,
    /manifest unknown|no installation candidate|version solving failed|No solution found|from versions: \d|\bETARGET\b/,
    /unknown revision|No matching version|certificate (?:has expired|verify failed)|\b(?:is|are) (?:required|not allowed|deprecated)\b/,
  ],
  'i',
);

const POSSIBLE_REASON =
  /(?<![\w./-])(?:[34]\d\d|501)(?![\w/-]|\.\w)|forbidden|n(?:o|')t find|no such|checksum|sha\d|hash|signature|certificate|PKIX|blocked|invalid|auth|credential|username|offline|\bbuild(?:ing)? (?:`|wheel)/i;

/** What the next command says when a download has left nothing. */
const ABSENCE =
  /No such file|\bENOENT\b|not found|does(?: not|n't) exist|Cannot find|No module named|is not recognized|Unable to (?:locate|find)/i;

/** What a clean-up says when the set-up never made what it tidies. */
const UNSET = /of (?:undefined|null)|NoneType|NullPointer|NullReference|nil pointer|for nil|UnboundLocal|no attribute/;

/** The line gives the cause of the error above it. */
const CAUSE_BELOW = /^\s*(?:\[?[Cc]aused? ?(?:by)?\]?:|[├╰]─▶|\|->|`->|-{3}> |> +Could not|Reason:)/;
/** Python prints a chain the other way round. */
const CAUSE_ABOVE = /^(?:The above exception was the direct cause|During handling of the above exception)/;

/** A script says that its work is over. */
export const CLEAN_UP_START =
  /^\W{0,8}(?:running |starting )?(?:clean(?:ing)?[ -]?up|tear(?:ing)? ?down|shutting down|stopping|dumping|collecting (?:logs|diag))\b/i;
const CLEAN_UP_HOOK = /\bafter(?:All|Each)\b|"after (?:all|each)"|tear_?down|clean_?up/i;

/** An address that belongs to the test or its fixtures, so that its failure is the code's own. */
export const OWN_ADDRESS =
  /\blocalhost\b|\b127\.0\.0\.1\b|::1\b|\b0\.0\.0\.0\b|\bexample\.(?:com|org)\b|\.(?:invalid|test|local)[/:]|\/\/testserver/;
const REMOTE_ADDRESS = /https:\/\/[\w-]+\.[\w.-]+|[a-z]:443\b|\d:443\b|port[ =]443\b|\b(?:docker|ghcr|quay|gcr)\.io\b/;
/** Advice links to a page, which nothing asked for. */
const ADVICE = /(?:^|\s)(?:see|visit|more|documentation|help|report)[\s:]|\/\/(?:docs|help)\./i;

/** Whose server a line speaks of. */
export function peerOf({ message }: Pick<Line, 'message'>): 'own' | 'remote' | undefined {
  if (OWN_ADDRESS.test(message)) return 'own';
  return REMOTE_ADDRESS.test(message) && !ADVICE.test(message) ? 'remote' : undefined;
}

/** Part of a stack trace, a dumped object or a page, which belongs to the line above it. */
export function isDetail({ text }: Line): boolean {
  return /^(?:#\d+ [\d.]+ )?[ │]{2}|^[\t<{}"]/.test(text);
}

export function isProofOfFault({ role }: Line): boolean {
  return role === 'mismatch' || role === 'defect';
}

export function isError(line: Line): boolean {
  return line.role === 'error' || isProofOfFault(line);
}

export function isRefusal(line: Line): boolean {
  return !line.sign && !line.hint && !line.isWarning && REFUSAL.test(line.message);
}

export function isAbsence({ role, message }: Line): boolean {
  return role !== 'mismatch' && ABSENCE.test(message);
}

/** Anything that suggests that the server, or the tool, had a reason. */
export function mayBeAnswer(line: Line): boolean {
  return isRefusal(line) || isAbsence(line) || POSSIBLE_REASON.test(line.message);
}

export function isWrapper(line: Line): boolean {
  if (isProofOfFault(line) || isRefusal(line)) return false;
  return TRANSFER_FAILED.test(line.message) || (WRAPPER.test(line.message) && !isAbsence(line));
}

export function givesCauseOfPrevious({ text, message }: Line): boolean {
  return CAUSE_BELOW.test(text) || CAUSE_BELOW.test(message);
}

export function givesCauseOfNext({ message }: Line): boolean {
  return CAUSE_ABOVE.test(message.replace(/^E +/, ''));
}

/** The error is a clean-up's, which tripped over a set-up that never finished. */
export function isFailedCleanUp(error: Line, context: Line[]): boolean {
  const isOfThatSort = error.role !== 'mismatch' && (UNSET.test(error.message) || isAbsence(error));
  return isOfThatSort && context.some(({ message }) => CLEAN_UP_HOOK.test(message));
}
