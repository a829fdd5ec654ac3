import { parserFor } from '../../activities/grammars.ts';
import { findWeakenings, weigh } from '../../core/change/guards/weigh.ts';
import { parseDiff } from '../../core/change/guards/diff.ts';

/** One file's diff, from lines that start with +, - or a space. `old => new` is a rename. */
export function diffOf(name: string, lines: string[], header = '') {
  const [from, to] = name.split(' => ');
  const headers = to ? [`rename from ${from}`, `rename to ${to}`] : [header].filter(Boolean);
  return parseDiff([`diff --git a/${from} b/${to ?? from}`, ...headers, '@@ -1 +1 @@', ...lines, ''].join('\n'));
}

export const DELETED = 'deleted file mode 100644';

export const NO_OCCASION = { failedChecks: [], requests: [] };

/** `lines` are joined by ¦. The verdict must be the same with the parser and with the fallback. */
export async function verdictsOn(path: string, lines: string, occasion = {}) {
  const files = diffOf(path, lines.split('¦'));
  return [await parserFor(files), undefined].map((parse) => {
    const { holds, flags } = weigh(findWeakenings(files, [], parse), { ...NO_OCCASION, ...occasion });
    return holds.length > 0 ? 'hold' : flags.length > 0 ? 'flag' : 'pass';
  });
}

/** Rows of a verdict, a path and a hunk. */
export function rows(table: TemplateStringsArray) {
  return table.raw[0]
    .trim()
    .split('\n')
    .map((row) => /^(\w+) (\S+) (.*)$/.exec(row.replaceAll('⇥', '\t').replace(/\\([`{])/g, '$1')).slice(1));
}
