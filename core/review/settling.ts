// How a bot says that a point is settled, and the words that take that back.
import { takeApart } from './reading/sections.ts';

/** Turns thanks or a clean verdict into something that has to be read. */
export const RESERVATION =
  /\b(?:but|however|though|although|except|apart from|once|unless|still|yet|please|should|must|needs?|consider|missing|remains? (?:open|un\w+)|not (?:fully|fixed|addressed|resolved|quite)|(?:does|is)(?:n't| not)|partial(?:ly)?|regress\w*|(?:now|also) (?:fails|breaks|crashes|throws|leaks)|(?:one|another|a new) (?:more |other |remaining |small )?(?:thing|issue|problem|bug|nit)|aber|jedoch|noch|mais|cependant|encore|pero|todavía|aún|porém|ainda)\b|ただし|しかし|まだ|但|仍|하지만|아직|однако|```/i;

const CONCEDED = /<review_comment_(?:addressed|withdrawn)>/;
const AGREEMENT =
  /\b(?:thanks?|thank you|confirmed|verified|understood|noted|glad|appreciate[sd]?|acknowledged|agreed|got it|you(?:'|’| a)re (?:absolutely )?right|makes sense|looks (?:good|correct|great)|great|perfect|settles|resolve[sd]|addresse[sd]|withdraw\w*|danke|merci|gracias|obrigad[oa]|grazie)\b|ありがとう|確認しました|承知|谢谢|感谢|감사|спасибо|[👍✅]/iu;

/** A bot's reply that accepts what it was told. */
export function isAgreement(body: string): boolean {
  if (CONCEDED.test(body)) return true;
  const { prose } = takeApart(body, { boilerplate: /^(?:learnings|analysis chain)/i });
  return AGREEMENT.test(prose) && !RESERVATION.test(prose);
}

const ADDRESSED_LINE =
  /^\W{0,4}(?:✅ ?\W{0,4}(?:(?:Addressed|Resolved)(?: in |\W{0,4}$)|Confirmed as addressed)|No longer relevant as of [0-9a-f]{7})/;

export function isMarkedAddressed(body: string): boolean {
  return body.split('\n').some((line) => ADDRESSED_LINE.test(line));
}

/** The visible words of a bot's comment, as they were before it marked it as addressed. */
export function withoutAddressedMark(body: string): string {
  const kept = body.split('\n').filter((line) => !ADDRESSED_LINE.test(line));
  return takeApart(kept.join('\n'), {}).prose;
}
