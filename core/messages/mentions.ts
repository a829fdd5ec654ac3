// How checks, feedback and work are named wherever they are listed.
import type { Check } from '../ci/checks.ts';
import type { Mention, Work } from '../model/decision.ts';
import type { Feedback } from '../review/feedback.ts';
import type { StoredDiagnosis } from '../model/memory.ts';
import type { Backlog } from '../situation/backlog.ts';
import { count, list, oneLine } from '../basics/text.ts';

const MAX_MENTIONS = 10;

const WHY_LEFT: Partial<Record<Feedback['state'], string>> = {
  withheld: ' (has text from somebody without write access)',
  capped: ' (the bot keeps replying)',
  'rounds-spent': ' (only bots ask for it, and review.maxBotRounds is reached)',
  nitpick: ' (a nitpick)',
};

export function firstFew<Item>(items: readonly Item[], mention: (item: Item) => Mention): Mention[] {
  const shown = items.slice(0, MAX_MENTIONS).map(mention);
  return items.length > MAX_MENTIONS ? [...shown, { text: `and ${items.length - MAX_MENTIONS} more` }] : shown;
}

export function checkTitle({ name, isFromQueue }: Check): string {
  return isFromQueue ? `${name} in the merge queue` : name;
}

export function mentionCheck(check: Check, finding?: StoredDiagnosis): Mention {
  const cause = finding?.reason ?? check.summary;
  return { text: oneLine(`${checkTitle(check)}${cause ? `: ${cause}` : ' failed'}`), url: check.url };
}

export function mentionFeedback({ kind, author, thread, place, url, state }: Feedback): Mention {
  const { path, line } = thread ?? place ?? {};
  const where = path ? ` on ${path}${line ? `:${line}` : ''}` : '';
  return { text: oneLine(`${author?.login ?? 'unknown'}'s ${kind}${where}`) + (WHY_LEFT[state] ?? ''), url };
}

export function mentionBacklog({ conflict, failures, feedback }: Backlog): Mention[] {
  return [
    ...(conflict ? [{ text: 'a conflict with the base branch' }] : []),
    ...firstFew(failures, ({ check, finding }) => mentionCheck(check, finding)),
    ...firstFew(feedback, mentionFeedback),
  ];
}

export function describeWork({ conflict, checks, feedback }: Work): string {
  const names = checks.map(({ name }) => name);
  return [
    conflict && 'the conflict',
    checks.length > 0 && `${count(checks.length, 'failing check')} (${list(names, 3)})`,
    feedback.length > 0 && count(feedback.length, 'review item'),
  ]
    .filter(Boolean)
    .join(' and ');
}
