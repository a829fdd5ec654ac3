// @replayed: runs inside workflows, so a change must keep old histories replaying.
// Other people's text reaches terminals, comments, chat and the Web UI. These functions keep it text.

// oxlint-disable-next-line no-control-regex -- control characters are what it looks for
const CONTROLS = /[\u0000-\u0008\u000b-\u001f\u007f-\u009f\u202a-\u202e\u2066-\u2069]/g;
const ZERO_WIDTH_SPACE = '\u200b';

/** Safe for a terminal: no escapes, carriage returns or direction overrides. Keeps tabs and newlines. */
export function plain(text: string): string {
  return text.replace(CONTROLS, '');
}

/** At most `limit` UTF-16 units, without splitting a character. */
export function clip(text: string, limit: number): string {
  if (text.length <= limit) return text;
  return `${text.slice(0, limit - 1).replace(/[\ud800-\udbff]$/, '')}…`;
}

export function oneLine(text: string, limit = 200): string {
  return clip(
    plain(text.slice(0, limit * 8))
      .replace(/\s+/g, ' ')
      .trim(),
    limit,
  );
}

/** Renders literally in Markdown: no formatting, HTML, link, mention or issue reference. */
export function escapeMarkdown(text: string): string {
  return (
    plain(text)
      .replace(/[\\`*_[\]~|!{}$]/g, '\\$&')
      .replace(/&/g, '&amp;')
      .replace(/[@#]|:(?=\/\/)|www(?=\.)|\bGH-(?=\d)/gi, `$&${ZERO_WIDTH_SPACE}`)
      .replace(/^([ \t]*)([-+=#/])/gm, `$1${ZERO_WIDTH_SPACE}$2`)
      // By number, because Temporal's Web UI shows named entities as they are spelled.
      .replace(/[<>]/g, (bracket) => `&#${bracket.charCodeAt(0)};`)
  );
}

/** `count(2, 'check')` is "2 checks". */
export function count(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? '' : 's'}`;
}

/** Names the first few and counts the rest. */
export function list(names: readonly string[], limit = 5): string {
  const shown = names.slice(0, limit).map((name) => oneLine(name, 80));
  return names.length > limit ? `${shown.join(', ')} and ${names.length - limit} more` : shown.join(', ');
}

export function shortSha(sha: string): string {
  return sha.slice(0, 7);
}

export function dollars(amount: number): string {
  return `$${amount.toFixed(2)}`;
}
