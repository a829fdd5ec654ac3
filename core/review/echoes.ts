// A stranger's words stay withheld when somebody trusted repeats them: in a quote, or as a bot's echo.

export const ECHO = "[withheld: somebody else's words]";

/** Words in a row that are the same by no accident. */
const RUN = 5;
/** A person who types a few of a stranger's words anew has made them their own. */
const PASTED_RUN = 8;
/** A shorter line, such as "thanks", is everybody's. */
const MIN_SHORT_CHARS = 12;

const WORD =
  /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]|(?:(?![\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}])[\p{L}\p{N}])+/gu;
const QUOTE = /^[\s*+-]{0,12}>/;
const QUOTE_MARKS = /["“„«「`]|<blockquote/;
const SUGGESTION = /^[\s>]{0,12}(`{3,}|~{3,})\s*suggestion/i;

export interface Utterance {
  body: string;
  /** When it was first written, and last changed. */
  createdAt: number;
  changedAt: number;
  speaker: 'stranger' | 'person' | 'bot';
}

interface Word {
  text: string;
  start: number;
  end: number;
}

function wordsOf(line: string): Word[] {
  return [...line.matchAll(WORD)].map(({ 0: text, index }) => ({
    text: text.toLowerCase(),
    start: index,
    end: index + text.length,
  }));
}

function phrase(words: readonly Word[], from = 0, length = words.length): string {
  return words
    .slice(from, from + length)
    .map(({ text }) => text)
    .join(' ');
}

/** Each run of words, and each line that is shorter than a run. */
function phrasesOf(line: string): string[] {
  const words = wordsOf(line);
  if (words.length < RUN) return words.length > 0 ? [phrase(words)] : [];
  return words.slice(RUN - 1).map((_, from) => phrase(words, from, RUN));
}

/** Whose each phrase is. The first to say it owns it, or a stranger could silence a reviewer by repeating them. */
function ownersOf(said: readonly Utterance[]): Map<string, Utterance> {
  const lines = said.flatMap((one) =>
    one.body
      .split('\n')
      .map((line) => ({ one, line, rank: Number(QUOTE.test(line)) * 2 + Number(one.speaker === 'bot') })),
  );
  const owners = new Map<string, Utterance>();
  for (const { one, line, rank } of lines.toSorted((a, b) => a.one.changedAt - b.one.changedAt || a.rank - b.rank)) {
    // Whoever is trusted makes nothing their own by quoting it.
    if (rank >= 2 && one.speaker !== 'stranger') continue;
    for (const key of phrasesOf(line)) if (!owners.has(key)) owners.set(key, one);
  }
  return owners;
}

/** Gives each one's body, in order, less what it repeats of a stranger's. */
export function withoutEchoes(said: readonly Utterance[]): string[] {
  const strangers = said.filter(({ speaker }) => speaker === 'stranger');
  if (strangers.length === 0) return said.map(({ body }) => body);
  const owners = ownersOf(said);
  const edited = strangers.filter(({ createdAt, changedAt }) => changedAt > createdAt);
  return said.map((one) => {
    if (one.speaker === 'stranger') return one.body;
    const mayQuoteLostText = edited.some(
      ({ createdAt, changedAt }) => createdAt <= one.changedAt && changedAt >= one.createdAt,
    );
    return cleanBody(one, owners, mayQuoteLostText && one.speaker === 'person');
  });
}

function cleanBody(one: Utterance, owners: Map<string, Utterance>, mayQuoteLostText: boolean): string {
  const isStrangers = (key: string): boolean => owners.get(key)?.speaker === 'stranger';
  let fence: { mark: string; isSuggestion: boolean } | null = null;
  const lines = one.body.split('\n').map((line) => {
    const mark = /^\s*(`{3,}|~{3,})/.exec(line)?.[1];
    if (mark && (!fence || mark.startsWith(fence.mark))) {
      fence = fence ? null : { mark, isSuggestion: SUGGESTION.test(line) };
      return line;
    }
    // A person's suggestion is code that they ask for, wherever they took it from.
    if (fence?.isSuggestion && one.speaker === 'person') return line;
    const isVerbatim = one.speaker === 'bot' || fence !== null || QUOTE.test(line) || QUOTE_MARKS.test(line);
    if (!QUOTE.test(line)) return cleanLine(line, isStrangers, isVerbatim);
    const phrases = phrasesOf(line);
    // What was quoted may have been edited away since.
    const isLost = mayQuoteLostText && phrases.some((key) => !owners.has(key));
    return isLost || phrases.some(isStrangers) ? `> ${ECHO}` : cleanLine(line, isStrangers, true);
  });
  const body = lines.join('\n');
  // A suggestion with a hole in it must not be committed.
  return one.speaker === 'bot' && body !== one.body ? body.replace(/(```|~~~)\s*suggestion/gi, '$1text') : body;
}

function cleanLine(line: string, isStrangers: (key: string) => boolean, isVerbatim: boolean): string {
  const words = wordsOf(line);
  const runs: [from: number, to: number][] = [];
  for (let from = 0; from < words.length; from++) {
    for (let length = Math.min(RUN, words.length - from); length >= (isVerbatim ? 1 : RUN); length--) {
      const key = phrase(words, from, length);
      if (!isStrangers(key) || (length < RUN && key.length < MIN_SHORT_CHARS)) continue;
      const last = runs.at(-1);
      if (last && from <= last[1]) last[1] = Math.max(last[1], from + length);
      else runs.push([from, from + length]);
      break;
    }
  }
  let cleaned = '';
  let copied = 0;
  for (const [from, to] of runs.filter(([start, end]) => isVerbatim || end - start >= PASTED_RUN)) {
    cleaned += line.slice(copied, words[from]?.start) + ECHO;
    copied = words[to - 1]?.end ?? line.length;
  }
  return cleaned + line.slice(copied);
}
