// Reads settings in YAML, TOML, INI, JSON, XML or a script alike: each line with the keys that it stands under.
import type { CodeLine } from '../code/lines.ts';
import type { Revision } from '../code/revision.ts';

export interface Entry {
  text: string;
  /** Empty for an item of a list. */
  key: string;
  value: string;
  /** The keys and the section above it, innermost first, as far as the diff shows them. */
  under: string[];
  line: number;
}

const SECTION = /^\[+[\w.:*{}, "/-]+\]+$/;
const KEY = /^(?:- )?(?:<([\w.-]+)|["']?([\w@$*][\w@/.*:-]*?)["']? ?(?:\+?=|:(?= |$|["'[{])|[({]|(?<= )(?=["']|\d+$)))/;

function entriesOf(lines: CodeLine[], heading: string): Entry[] {
  let section = SECTION.test(heading) ? heading : '';
  let open = section ? [] : [{ indent: 0, key: split(heading).key }];
  return lines.flatMap((line): Entry[] => {
    const text = line.text.trim();
    if (!text) return [];
    if (line.indent === 0 && SECTION.test(text)) {
      [section, open] = [text, []];
      return [];
    }
    // YAML lets a list stand at the depth of its key.
    const indent = line.indent + Number(text.startsWith('- '));
    open = open.filter((outer) => outer.indent < indent).slice(0, 30);
    const under = [...open.map(({ key }) => key).toReversed(), section].filter(Boolean);
    const { key, value } = split(text);
    open.push({ indent, key });
    return line.isChanged ? [{ text, key, value, under, line: line.at }] : [];
  });
}

function split(text: string): { key: string; value: string } {
  const [whole = '', tag, key = tag ?? ''] = KEY.exec(text) ?? [];
  return {
    key,
    value: text
      .slice(whole.length)
      .replace(/<\/[\w.-]+>|^[ >-]+(?![\w-])|^>|[, ]+$/g, '')
      .trim(),
  };
}

export function changedEntries({ hunks }: Revision): { removed: Entry[]; added: Entry[] } {
  const side = (name: 'before' | 'after'): Entry[] => hunks.flatMap((hunk) => entriesOf(hunk[name], hunk.heading));
  return { removed: side('before'), added: side('after') };
}

export function itemsOf(value: string): string[] {
  return value.match(/[\w*@.][\w*@/.:-]*/g) ?? [];
}
