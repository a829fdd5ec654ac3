// Words that ask us for nothing. Only a comment that is made of them wholly is passed over: any other goes to the
// agent, which knows more languages and can answer `no_request`.
import { isBotHandle } from './bots/senders.ts';
import { RESERVATION } from './settling.ts';

const MAX_CHATTER_CHARS = 300;

const anyOf = (...phrases: string[]): string => `(?:${phrases.join('|')})`;

const VERY = '(?:(?:very|really|super|so|much|pretty|all) )?';
export const GOOD = anyOf(
  'good|great|fine|nice|awesome|excellent|amazing|perfect|fantastic|wonderful|brilliant|beautiful|lovely|sweet',
  'cool|neat|solid|reasonable|sensible|ok(?:ay)?',
);
const COMMIT = '(?:commit )?(?:[0-9a-f]{7,40})';

const KIND_WORDS = anyOf(
  '(?:many |big )?thank(?:s| you| u)(?: (?:a lot|a ton|so much|very much|again|all|everyone|both|team|folks))?',
  `(?:(?:this|that|it|all|everything|(?:the )?(?:code|changes?|fix|pr)) )?(?:all )?(?:looks?|looking|sounds|seems?) ${VERY}(?:${GOOD}|right|correct|clean|better)`,
  `(?:(?:this|that|it)(?: is|'s) )?(?:an? )?${VERY}${GOOD}(?: (?:work|job|catch|find|one|stuff|fix|change|idea|addition|improvement|clean ?up|refactor))?`,
  "(?:let's )?(?:ship ?it|go(?! \\w))|(?:good|ready|ok) to (?:go|merge|ship)|ready for (?:another )?review|all good|well done|makes sense|(?:much )?appreciated?(?: it)?",
  '(?:tested(?: locally)?(?: and)? (?:it )?)?works (?:for me|great|well|fine|as expected|now)|no (?:(?:further|more|other) (?:comments|concerns)|concerns|objections|notes)',
  `(?:all )?(?:(?:review )?(?:comments|feedback) )?(?:done|fixed|addressed|resolved|updated)(?: in ${COMMIT})?`,
  `(?:re |ut|concept |tested |code review )?ack(?: ${COMMIT})?`,
  'rebased(?: on(?:to)? (?:main|master))?|approv(?:ed?|ing)|merg(?:ing|ed)|(?:to|for|from|by) me|on my (?:end|side)|overall|now',
  'thx|tysm|ty|lgtm|lg|sgtm|cheers|yay|wow|woo(?:hoo|t)?|(?:i )?love (?:it|this)|got it|no (?:problem|worries)|welcome|ptal|cc|fyi|and|hi|hey|hello',
  'danke(?: schön| dir)?|vielen dank|sieht gut aus|merci(?: beaucoup)?|(?:muchas )?gracias|(?:muito )?obrigad[oa]|grazie(?: mille)?|bedankt|dzięki|спасибо|дякую',
  'ありがとう(?:ございます|ございました)?|谢谢|感谢|多谢|謝謝|감사합니다',
);
const KIND_PHRASE = new RegExp(`${KIND_WORDS}(?: |$)`, 'uy');
const KIND_SIGNS =
  /\+1\b|:(?:\+1|shipit|tada|rocket|thumbsup|heart|pray|100|white_check_mark|heavy_check_mark|ship|clap|raised_hands|ok_hand|fire|smile|sparkles):|:-?[)d](?!\w)|<3|[💪🤩😍😀😃😁🫡✔⭐🌟💚💙💜👍🎉🚀✅🙏👏🙌💯❤🚢✨🔥😊🙂😄👌🥳\p{Emoji_Modifier}]|\ufe0f/gu;
const MENTION = /(?<!\w)@[\w/-]{1,80}(?:\[bot\])?/g;

/** Whatever somebody is thanked for is behind them, up to the end of the clause. */
const THANKED_FOR =
  /(?<=\b(?:thanks|thank you|thx)(?: a lot| so much| very much| again)? {1,4})for(?: [\p{L}\d']{1,20}){1,9}(?= ?(?:[,.!:]|$))/gu;
const THANKED_NAME = /(?<=\b[Tt]hank(?:s| you)),? \p{Lu}\p{Ll}{1,15}(?=[,.!]|$| for )/gu;

export const TO_DO =
  'add|remove|drop|delete|rename|fix|move|use|make|change|update|revert|split|squash|rebase|document|handle|replace|avoid|keep|bump|extract|check|ensure|address|mention';
/** In a command's arguments, it turns to something else. */
const FURTHER_WISH = new RegExp(`\\b(?:also|then|but|(?:and|please|pls) (?:${TO_DO}))\\b|[.;] `);
/** An order, a question, a wish or a piece of code. */
const SIGN_OF_REQUEST = new RegExp(
  `(?:^|[.,;:!(—–*-] {0,4}|\\b(?:just|and|to) )(?:${TO_DO}|don't|do not)\\b|[?？\`]|\\b(?:nits?|typo|minor|before|after|assuming|provided|pending|modulo|as long as|if|maybe|perhaps|might|could|would|can (?:you|we)|let's|suggest\\w*|recommend\\w*|prefer|worth|wrong|forg[eo]t\\w*|otherwise|instead)\\b|'d\\b`,
  'm',
);
const ENGLISH =
  /\b(?:the|it|this|that|you|and|with|thanks?|good|great|nice|looks?|works?|changes?|approv\w+|lgtm|ack|tested)\b/;

const BOT_VERB =
  /^(?:please |(?:can|could) you (?:please )?)?\/?(?:(?:full |re-?|security )?review|(?:address|fix|work on)(?= (?:(?:all|the|that|these|review|open) ){0,4}(?:comments|feedback)\b)|autofix|plan|rebase|recreate|merge|squash|cancel|close|reopen|ignore|resolve|approve|pause|resume|summary|summarize|generate|configuration|help|run|retry|refresh|update|queue|requeue|backport|label|ready|try|test|r[+=-]\S*)(?: [\w:./+=-]+){0,6}(?:, please)?[.!?]?$/;
/** What comes before it tells the bot what has changed. */
const ENDS_IN_REVIEW = /\b(?:please|pls) (?:re-?)?review(?: again)?[.!]?$/;
const SLASH_NAMES =
  /^(?:re)?(?:test|run|build|check|review|deploy|open|base)$|^(?:un)?(?:assign|cc|hold|label)$|^(?:lgtm|approve|kind|area|sig|priority|triage|milestone|override|cherry-?pick|backport|azp|gemini|q|describe|improve|ok-to-test|benchmark|preview|remove-\w+)$/;
/** `/review is broken` speaks of a route. */
const SENTENCE =
  /\b(?:is|are|was|has|should|must|needs?|returns?|gives|fails|throws|crashes|breaks|does|doesn|not|still)\b/;
const BARE_COMMAND =
  /^(?:(?:bugbot|cursor|augment|auggie) (?:run|review)|![a-z][\w-]{1,20}|bors (?:r[+-]|try|retry|merge)|recheck|(?:re)?test this,? please|\/?ok to test(?: [0-9a-f]{7,40})?|i have read the cla document and i hereby sign the cla)\.?$/;

/** A person's thanks, approval, or command to another bot. */
export function isChatter(body: string): boolean {
  if (body.length > MAX_CHATTER_CHARS) return false;
  const unnamed = body.replace(THANKED_NAME, (name) => (hasSignOfRequest(name.toLowerCase().trim()) ? name : ''));
  const lines = unnamed.toLowerCase().replaceAll('’', "'").split('\n');
  return lines.every((line) => isCommand(line.trim().replace(/^`(.+)`$/, '$1')) || isKindWords(line));
}

export function hasSignOfRequest(words: string): boolean {
  return RESERVATION.test(words) || SIGN_OF_REQUEST.test(words);
}

/** Whether the words of an approval have to be read. Those in a language that the rules do not know have to be. */
export function mayAsk(body: string): boolean {
  const words = body.toLowerCase().replaceAll('’', "'");
  const isSentence = words.trim().split(/\s+/, 3).length === 3;
  const isForeign = (isSentence && !ENGLISH.test(words)) || /(?![a-z])\p{L}/u.test(words);
  return isForeign || hasSignOfRequest(words);
}

function isCommand(line: string): boolean {
  const [first = '', ...words] = line.split(/\s+/);
  const rest = words.join(' ');
  const isToBot = first.startsWith('@') && isBotHandle(first.slice(1).replace(/[,:]$/, ''));
  if (isToBot && ENDS_IN_REVIEW.test(rest)) return true;
  if (BARE_COMMAND.test(line)) return true;
  if (SENTENCE.test(rest) || FURTHER_WISH.test(isToBot ? rest.replace(/^please /, '') : rest)) return false;
  if (first.startsWith('@')) return isToBot ? BOT_VERB.test(rest) : /^(?:please )?review$/.test(rest);
  if (!/^\/[a-z][\w-]*$/.test(first)) return false;
  return words.length === 0 || (SLASH_NAMES.test(first.slice(1)) && words.length <= 4 && !/[,;?]/.test(rest));
}

function isKindWords(line: string): boolean {
  const words = line
    .replace(MENTION, ' ')
    .replace(KIND_SIGNS, ' ')
    .replace(THANKED_FOR, (reason) => (hasSignOfRequest(reason) ? reason : ''))
    .replace(/[\s,.!:;*_~¡。、！，—–-]+/g, ' ')
    .trim();
  // Phrase by phrase, since one pattern for them all would backtrack.
  const phrase = new RegExp(KIND_PHRASE);
  while (phrase.lastIndex < words.length) if (!phrase.test(words)) return false;
  return true;
}
