// What a bot's comment or review comes to: by its sender, its place and its markers, and by its words last.
import { DANGER_FAILS } from './bots/reporters.ts';
import type { BotSender } from './bots/senders.ts';
import { hasSignOfRequest } from './chatter.ts';
import { defectLines } from './reading/defects.ts';
import { takeApart, type BodyFinding } from './reading/sections.ts';
import { isAgreement, RESERVATION } from './settling.ts';

export interface BotPost {
  body: string;
  /** The body less the words that it repeats of a stranger's. */
  redacted?: string;
  kind: 'comment' | 'review';
  /** For a review: it opened threads, which its prose then only sums up. */
  hasThreads: boolean;
}

export interface BotReading {
  findings: BodyFinding[];
  /** What is left without the findings and the boilerplate. */
  prose: string;
  /** What the prose is. A `spent` notice has no further use to anybody. */
  gist: 'request' | 'notice' | 'spent';
  /** The part of the prose for which it is heard. */
  point: string;
}

/** A longer text that has the words of a notice may well have a finding too. */
const MAX_NOTICE_CHARS = 400;

const QUOTA = [
  /(?:\byou(?:'ve| have)?|(?:@[\w-]{1,40}`?|requested the review|(?:your|this) (?:organization|account|workspace)) has) (?:reached|exceeded|exhausted|hit|used up|run out of)\b.{0,60}\b(?:quota|(?:usage|review|rate|daily|weekly|monthly|your|their) .{0,30}limits?|credits|allowance)\b/,
  /^\W{0,12}(?:warning\W{1,12})?(?:(?:rate|usage|review) limits?|quota) (?:exceeded|reached)\W{0,4}$/m,
  /\b(?:you(?:'re| are) (?:currently )?rate.limited|rate limited by coderabbit|trial (?:has )?(?:ended|expired))/,
];

/** Why there is no review, or none yet. */
const NO_REVIEW =
  /\b(?:(?:unable|not able|failed) to|could(?: not|n't)|can(?:not|'t)) (?:generate|complete|start|perform|review)\b.{0,30}\b(?:review|summary|pull request|pr)\b|\breviews? (?:(?:is|are|was|has been) )?(?:currently )?(?:paused|skipped|disabled|cancell?ed|queued|started|failed|in progress|not enabled)\b|\b(?:skipp(?:ed|ing)|starting) (?:\w{1,12} ){0,2}review\b|\btoo (?:many files|large|big)\b.{0,40}\breview|\b(?:is|i'm|am) (?:currently |now )?(?:reviewing|analyzing) (?:this|your|the)\b/;

/** The title or marker of a review, whoever posts it. */
const REVIEW_LAYOUT =
  /^\W{0,4}Claude finished|^#{1,3} [^\n]{0,30}\b(?:(?:code|pr|ai|pull request|security) review|review summary)\b(?! (?:checklist|guide|request|reminder))|^#{1,3} \W{0,4}review(?::| of |$)|<!--[^>]{0,40}\b(?:ai|code|claude|codex|gemini)[-_ ]review/im;

/** How a report opens. A review can open like that too, and come to its point later. */
const REPORT_TITLE =
  /^\W{0,12}(?:(?:\w{1,20} ){0,2}coverage (?:report|summary)|codecov report|(?:total |code |test |patch |diff )?coverage\b.{0,40}\d\s?%|(?:deploy(?:ment)? preview|preview (?:deployment|environment|url))\b|(?:review skipped|reviews paused|walkthrough|summary of changes|pull request overview)\W{0,4}(?:\n|$))/;

const NOTHING_TO_SAY =
  /\b(?:(?:unable|wasn't able|not able) to review|(?:didn't|did not) find any (?:\w{1,12} )?(?:issues|bugs|problems)|(?:found|generated) no (?:new )?(?:issues|bugs|problems|comments)|no (?:\w{1,12} )?(?:issues|bugs|problems|findings|concerns|comments) (?:were )?(?:found|detected|identified|generated)|quality gate passed|lgtm|looks good)\b/;

/** What stands beside a clean verdict: a title, what was looked at, a link. */
const ASIDE =
  /^\W{0,8}(?:$|(?:\S+ )?(?:code )?review(?: \w+)?\W{0,4}$|(?:i(?:'ve| have)? )?(?:checked|reviewed|verified)\b|claude finished|generated (?:with|by)|(?:great|nice|good) (?:work|job)\W{0,4}$|(?:ready|safe|good) to merge\W{0,4}$|x\] )/;

/** A verdict on the whole change. One on its security alone leaves room for other findings. */
const ALL_CLEAR =
  /^\W{0,8}lgtm\b|\b(?:no|(?:didn't|did not) find any) (?:new |actionable )?(?:issues|bugs|problems|findings)(?: were)?(?: found| detected| identified|[.!]|$)|\bi have no (?:\w{1,12} )?(?:feedback|comments|suggestions|concerns)\b/m;

/** How a reply says that a command was carried out, or found nothing to do. */
const DONE = /^\W{0,4}✅|^no\b|\b(?:created|committed|generated|generating|triggered|resolved|already)\b/;

/** It says that it has a point which no thread holds. */
const NO_THREAD =
  /\b(?:outside (?:of )?(?:the |this )?(?:current )?diff|not (?:part of|in) (?:the|this) diff|(?:could not|couldn't|cannot|can't|unable to) (?:be )?(?:post|comment|anchor)\w{0,2} (?:inline|on|as))\b/i;

/** Sentence by sentence, since "No security issues found" can be followed by another kind. */
function isCleanVerdict(words: string): boolean {
  const sentences = words.split(/[.!]\s+|\n/);
  const isClean = (sentence: string): boolean => NOTHING_TO_SAY.test(sentence);
  return (
    !RESERVATION.test(words) && sentences.some(isClean) && sentences.every((one) => isClean(one) || ASIDE.test(one))
  );
}

export function readBotPost({ bot, isReviewer }: BotSender, { body, redacted, kind, hasThreads }: BotPost): BotReading {
  const { findings, prose } = takeApart(body, bot, redacted);
  const opening = prose.slice(0, MAX_NOTICE_CHARS).toLowerCase().replaceAll('’', "'");
  const isAllClear = prose.length <= MAX_NOTICE_CHARS && isCleanVerdict(opening);
  // A finding can quote the message that the code gives when its own quota is spent.
  const unquoted = opening.replace(/"[^"\n]*"|`[^`@\n]*`/g, '');
  const isShort = prose.length <= MAX_NOTICE_CHARS;
  const isReviewing = isReviewer || kind === 'review' || (bot.isFreeForm && REVIEW_LAYOUT.test(body));
  const defects = findings.length === 0 && (isReviewing || bot.isFreeForm) ? defectLines(prose) : [];

  function gistOf(): BotReading['gist'] {
    if (findings.length > 0 || prose === '' || isAllClear || bot.working?.test(body)) return 'notice';
    if (bot.asksBesideThreads?.test(body) || (kind === 'review' && NO_THREAD.test(prose))) return 'request';
    // Of a reviewer without an entry, nobody knows that its body only sums up.
    if (hasThreads && isReviewer && bot.apps) return 'notice';
    if (bot.asks?.test(body) || bot.asks?.test(prose) || DANGER_FAILS.test(body)) return 'request';
    if (bot.isFreeForm && defects.length > 0) return 'request';
    if (QUOTA.some((pattern) => pattern.test(unquoted))) return bot.keep?.test(body) ? 'notice' : 'spent';
    if (!isReviewing || bot.notice?.test(body)) return 'notice';
    return defects.length === 0 && saysNothing() ? 'notice' : 'request';
  }

  function saysNothing(): boolean {
    if (isShort && NO_REVIEW.test(unquoted)) return true;
    if (isShort && kind === 'comment' && /^`?@/.test(opening) && isAgreement(body)) return true;
    if (REPORT_TITLE.test(opening)) return !RESERVATION.test(prose);
    const words = prose.toLowerCase().replaceAll('’', "'");
    const isClosing = ALL_CLEAR.test(words) || (isShort && bot.reply?.test(body) === true && DONE.test(words));
    return isClosing && !hasSignOfRequest(words.replaceAll('`', ''));
  }

  return { findings, prose, gist: gistOf(), point: isReviewing || defects.length === 0 ? prose : defects.join('\n') };
}
