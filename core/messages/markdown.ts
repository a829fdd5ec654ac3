// @replayed: runs inside workflows, so a change must keep old histories replaying.
// Pieces that the status comment, the Web UI and the report share.
import type { AnswerKind } from '../model/answers.ts';
import type { Mention } from '../model/decision.ts';
import type { GivenAnswer } from '../model/memory.ts';
import { escapeMarkdown, oneLine } from '../basics/text.ts';

export const ANSWER_MEANINGS: Record<AnswerKind, string> = {
  approve: 'allow the one thing that is held',
  retry: 'renew the budgets and go on; a message is passed to the agent',
  skip: 'leave this to a person and go on with the rest',
  stop: 'stop shepherding this pull request',
};

/** Each answer as it is typed. It names the commit, so that it cannot apply to another; `stop` needs none. */
export function spellAnswers(
  { offers, sha }: { offers: AnswerKind[]; sha?: string | null },
  spell: (offer: AnswerKind, sha: string | null) => string,
): { command: string; meaning: string }[] {
  return offers.map((offer) => ({
    command: spell(offer, offer === 'stop' ? null : (sha ?? null)),
    meaning: ANSWER_MEANINGS[offer],
  }));
}

export function asComment(offer: AnswerKind, sha: string | null): string {
  return `/shepherd ${offer}${sha ? ` ${sha}` : ''}`;
}

export function asCommand(pr: string): (offer: AnswerKind, sha: string | null) => string {
  return (offer, sha) => `pr-shepherd decide ${pr} ${offer}${sha ? ` --head ${sha}` : ''}`;
}

export function explained({ command, meaning }: { command: string; meaning: string }): string {
  return `\`${command}\`: ${meaning}`;
}

/** A check's address is chosen by whoever reports the check. Null unless it is an ordinary web address. */
export function safeUrl(url: string | undefined): string | null {
  if (!url || url.length > 500 || !/^https?:\/\/[!-~]+$/i.test(url)) return null;
  return url.replace(/[()<>[\]\\`"'|]/g, (character) => `%${character.charCodeAt(0).toString(16).toUpperCase()}`);
}

export function inline(text: string, limit = 2000): string {
  return escapeMarkdown(oneLine(text, limit));
}

export function link({ text, url }: Mention): string {
  const target = safeUrl(url);
  return target ? `[${inline(text)}](${target})` : inline(text);
}

export function bullets(lines: readonly string[]): string {
  return lines.map((line) => `- ${line}`).join('\n');
}

/** Nothing when the list is empty. */
export function section(title: string, lines: readonly string[]): string {
  return lines.length > 0 ? `**${title}**\n\n${bullets(lines)}` : '';
}

export function paragraphs(...parts: (string | false | null | undefined)[]): string {
  return parts.filter(Boolean).join('\n\n');
}

export function describeAnswer({ by, decision, message, refusal }: GivenAnswer): string {
  const said = `${by} answered ${decision}${message ? `: "${oneLine(message)}"` : '.'}`;
  return refusal ? `${said} It was not taken. ${refusal}` : said;
}
