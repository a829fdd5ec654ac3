// A person's freely worded thanks, praise and news. Every clause has to be of a kind that asks nothing, since a defect
// can be named in any words at all: "the total is off" has no sign of a request.
import { GOOD, isChatter, TO_DO } from './chatter.ts';

const MAX_REMARK_CHARS = 3000;

const whole = (...kinds: string[]): RegExp => new RegExp(`^(?:${kinds.join('|')})$`);

const VERY = '(?:(?:very|really|super|so|much|pretty|quite|all|also|now|such|an?|mostly|generally) ){0,3}';
const PRAISE = `${VERY}(?:${GOOD}|clean|clear|tidy|elegant|helpful|useful|exciting|impressive|thorough|correct|well \\w+)`;
const THING =
  "(?:this|that|it|these|everything|all|(?:the|this|these|your|all|both)(?: [\\w']+){1,3}|\\w+ changes?|changes|code)";
const OPINION =
  '(?: (?:to|for|by|with|from) (?:me|us|my side)| on my \\w+| now| here| overall| locally| too| as well){0,2}';
const CI = '(?:(?:the|all) )?(?:ci|tests?|checks?|builds?|pipeline)';
const GREEN =
  '(?:(?:is|are|goes|turns) )?(?:(?:all|now) )?(?:green|pass(?:es|ed|ing)?|finish(?:es|ed)|happy)(?: now| again| locally)?';
const WHEN_GREEN = `(?: (?:once|when|after|if|as soon as|pending|assuming|on) (?:${CI}(?: ${GREEN})?|green(?: ci)?))?`;
const THE_PR = '(?: (?:it|this|that)(?: one| pr)?| the (?:pr|changes?))?';
const SOON = '(?: (?:again|now|soon|shortly|later|today|tonight|tomorrow|asap|in|(?:this|next) \\w+|on \\w+day)){0,2}';
const NOTES = '(?:(?:a|an|one|two|few|couple|of|some|my|the|more|minor|small|tiny|inline|other|optional) ){0,5}';

/** These end where they are written to end, so nothing else can hide in them. */
const CLOSED = whole(
  `(?:i think )?(?:${THING}(?:'s| is| are| (?:all |still )?(?:looks?|seems?|sounds?|works?|reads?)(?: like)?) |(?:looks?|seems?|works?)(?: like)? |what )?${PRAISE}(?: and ${PRAISE})?(?: (?!to|without|with|if|for)[a-z-]+(?<!ly))?${OPINION}`,
  `(?:${THING} )?(?:lgtm|makes sense|works(?: as (?:expected|intended|described))?)${OPINION}${WHEN_GREEN}`,
  '(?:i |we )?(?:really )?(?:love|like) (?:it|this|that)(?: (?:approach|idea|change|one|a lot))?',
  `(?:glad|happy) to (?:see|hear|help|approve|merge)${THE_PR}(?: land| merged)?|you(?:'re| are) (?:right|welcome)|my (?:bad|mistake|pleasure)|good point`,
  `(?:i )?(?:tested|verified|checked|confirmed|reviewed)${THE_PR}(?: locally| manually| on \\w+)?(?: and (?:it |everything )?(?:works|looks good)(?: \\w+ expected| fine| well| great)?)?`,
  `(?:code )?review|no (?:\\w+ )?(?:issues|problems|blockers|comments)(?: found)?${OPINION}|checked for bugs(?: and \\S+ compliance)?|generated with claude code`,
  `${CI} ${GREEN}`,
  `(?:${THING}(?:'s| is| are| ha(?:s|ve) been| should(?: now)? be)|should be|(?:all )?(?:review )?(?:comments|feedback)(?: (?:are|is|ha(?:s|ve) been))?) (?:(?:now|all|already) )?(?:fixed|addressed|resolved|done|made|merged|released|rebased|ready(?: for (?:another )?(?:re-?)?review| to (?:go|merge))?|good to go)(?: now| in \\S+| by \\S+)?`,
  `(?:(?:i|we)(?:'ll| will|'m going to| can) |will |going to |let me |let's )?(?:merg(?:e|ing)|land(?:ing)?|clos(?:e|ing)|approv(?:e|ing)|ship(?:ping)?)${THE_PR}${SOON}${WHEN_GREEN}`,
  `(?:(?:i|we)(?:'ll| will|'m going to) |will |let me )(?:try to )?(?:do|fix|review|test|check|rebase|update|(?:take|have) a(?:nother| closer)? look(?: at)?|look (?:at|into)|get (?:back )?to(?: you)?|follow up)${THE_PR}${SOON}`,
  `(?:i'm |still )?(?:on it|(?:working on|looking (?:at|into)|reviewing|rebasing|re-?running|re-?triggering|taking a look)(?: ${CI})?${THE_PR}${SOON})`,
  '(?:closing(?: this)?(?: pr)? )?(?:as )?(?:superseded by|replaced by|in favou?r of|duplicate of|continued in|related(?: to)?|closes|fixes|refs?)(?: pr)? (?:#\\d+|link)',
  '(?:(?:friendly|gentle) )?(?:ping|reminder)|(?:when|whenever|if) you (?:get|have) (?:a chance|a moment|time)',
  // Its threads are heard on their own.
  `(?:lgtm |looks good )?(?:(?:i|i've|i have) )?(?:(?:just|only|with|left|added|made|have|see) ){0,2}${NOTES}(?:comments?|nits?|nitpicks?|suggestions?|notes?|questions?)(?: inline| below)?`,
);

/** What a reviewer is asked for is no work for us. */
const CALL_FOR_REVIEW = whole(
  `(?:(?:can|could|would) (?:you|someone|somebody) )?(?:please |pls )?(?:(?:re-?)?review|approve|merge|(?:take|have) another look(?: at)?)${THE_PR}(?: again)?(?: please)?(?: when you (?:get|have) (?:a chance|a moment|time))?\\??`,
);

const THANKS =
  /^(?:many |big |huge |(?:i|we) (?:really )?)?(?:thanks?|thx|kudos|congrat\w+|appreciate|(?:sorry|apologies) for|welcome to)\b/;
const SPEAKER = "^(?:(?:i|we)(?:'ve| have)? )?(?:(?:just|also|now|already|successfully) ){0,2}";
const MENDED = new RegExp(`${SPEAKER}(?:fixed|addressed|resolved|corrected)\\b`);
const CHANGED = new RegExp(
  `${SPEAKER}(?:added|applied|updated|removed|renamed|moved|rebased|squashed|(?:force.)?pushed|merged|reverted|refactored|implemented|changed|switched|dropped|bumped|replaced|simplified|cleaned|cherry.picked|backported|released|published|deployed|landed|made (?:the|all|some|those))\\b`,
);

/** Whoever reports their work and says one of these has something left for somebody. */
const WISH = new RegExp(
  `[?？👎]|^\\W*(?:${TO_DO}|don't|do not)\\b|\\[ \\]|\\b(?:please|pls|(?:can|will|if) we|you|could|would|might|should|must|needs?|needed|but|however|though|although|except|unless|once|still|yet|todo|remain\\w*|rest|left|not|maybe|consider|let's|only|some of|most|part\\w*)\\b|n't\\b`,
  'u',
);
/** A second statement, as in "Fixed width looks odd", or "thanks for this the total is off". */
const STATEMENT =
  /\b(?:is|are|was|were|has|(?:it|that|there)'s|looks?|seems?|feels?|does|gives|causes|makes|returns|shows|breaks|fails|crashes|throws|leaks|and (?:got|now|then|it))\b/;
const TROUBLE =
  /\b(?:fail\w*|br(?:eak|oke)\w*|bugs?|crash\w*|errors?|wrong\w*|missing|repro\w*|regress\w*|problems?|accident\w*|mistake\w*|twice|too|unused|unrelated|wip)\b/;

const FILLER =
  /^(?:(?:and|also|ok|okay|yes|yeah|yep|ah|oh|so|well|alright|overall|otherwise|anyway|hi|hey|hello)(?: |$)){1,3}/;
const LIST_ITEM = /^\s{0,8}(?:[-*+]|\d{1,2}[.)]) /;

export function isStatusRemark(body: string): boolean {
  if (body.length > MAX_REMARK_CHARS || body.includes('```')) return false;
  let hasReported = false;
  let hasQuote = false;
  let hasWords = false;
  for (const line of body.split('\n')) {
    if (/^\s*>/.test(line)) hasQuote = true;
    else if (isChatter(line) && !hasQuote) continue;
    // The list under a report says what was done, in whatever words.
    else if (hasReported && LIST_ITEM.test(line)) {
      if (clausesOf(line).some((clause) => WISH.test(clause))) return false;
    } else {
      for (const clause of clausesOf(line)) {
        const isDone = isReport(clause);
        if (!isDone && !asksNothing(clause)) return false;
        hasReported ||= isDone || clause === 'done';
        hasWords = true;
      }
    }
  }
  // Agreeing with a quoted request repeats it, and so may a bare "yes".
  return hasQuote ? hasReported : hasWords;
}

function clausesOf(line: string): string[] {
  return line
    .toLowerCase()
    .replaceAll('’', "'")
    .replace(LIST_ITEM, '')
    .replace(/(?<!!)\[([^\]]{1,200})\]\([^)]{1,500}\)/g, '$1')
    .replace(/https?:\/\/\S+/g, 'link')
    .replace(/`[^`]{1,200}`/g, 'snippet')
    .replace(/(?<!\w)@[\w/-]{1,80}|^#{1,6} |[*🤖]/gu, '')
    .split(/[.,:;](?:\s|$)|[!()—–]|(?<=\?)|\s-+\s|(?=[👍🎉🚀✅🙏😄😊🙂❤])|(?<=[👍🎉🚀✅🙏😄😊🙂❤])/u)
    .map((clause) => clause.replace(/\s+/g, ' ').trim().replace(FILLER, ''))
    .filter((clause) => clause !== '');
}

function isReport(clause: string): boolean {
  const isDone = MENDED.test(clause) || (CHANGED.test(clause) && !TROUBLE.test(clause));
  return isDone && !WISH.test(clause) && !STATEMENT.test(clause);
}

function asksNothing(clause: string): boolean {
  if (isChatter(clause) || CALL_FOR_REVIEW.test(clause)) return true;
  if (CLOSED.test(clause)) return !TROUBLE.test(clause.replace(/^no .*|checked for bugs|my mistake| too$/, ''));
  const reason = clause.replace(/^thank you/, '');
  return THANKS.test(clause) && !WISH.test(reason) && !STATEMENT.test(reason);
}
