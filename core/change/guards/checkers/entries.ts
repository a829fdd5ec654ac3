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
  /** Shared by the lines of one item of a list, such as a step. Null outside any. */
  item: CodeLine | null;
  isChanged: boolean;
}

const SECTION = /^\[+[\w.:*{}, "/-]+\]+$/;
const KEY = /^(?:- )?(?:<([\w.-]+)|["']?([\w@$*][\w@/.*:-]*?)["']? ?(?:\+?=|:(?= |$|["'[{])|[({]|(?<= )(?=["']|\d+$)))/;

function entriesOf(lines: CodeLine[], heading: string): Entry[] {
  let section = SECTION.test(heading) ? heading : '';
  let open: { indent: number; key: string; item?: CodeLine }[] = section
    ? []
    : [{ indent: 0, key: split(heading).key }];
  return lines.flatMap((line): Entry[] => {
    const text = line.text.trim();
    if (!text) return [];
    if (line.indent === 0 && SECTION.test(text)) {
      [section, open] = [text, []];
      return [];
    }
    // YAML lets a list stand at the depth of its key.
    const dash = /^- +/.exec(text)?.[0].length ?? 0;
    const indent = line.indent + Math.sign(dash);
    open = open.filter((outer) => outer.indent < indent).slice(0, 30);
    const under = [...open.map(({ key }) => key).toReversed(), section].filter(Boolean);
    const { key, value } = split(text);
    // An item's first key stands beside its other keys, and not above them.
    if (dash > 0) open.push({ indent, key: '', item: line });
    // Maven names a plugin beside its settings.
    if (key === 'artifactId' && value.includes('plugin')) open.push({ indent: indent - 0.5, key: value });
    // A command that goes on stands above its further lines.
    open.push({ indent: line.indent + dash, key: key || (text.endsWith('\\') ? text : '') });
    const item = open.findLast((outer) => outer.item)?.item ?? null;
    return [{ text, key, value, under, line: line.at, item, isChanged: line.isChanged }];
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

export function changedEntries({ hunks }: Revision): Record<'removed' | 'added' | 'kept', Entry[]> {
  const side = (name: 'before' | 'after'): Entry[] => hunks.flatMap((hunk) => entriesOf(hunk[name], hunk.heading));
  const after = side('after');
  return {
    removed: side('before').filter(({ isChanged }) => isChanged),
    added: after.filter(({ isChanged }) => isChanged),
    kept: after.filter(({ isChanged }) => !isChanged),
  };
}

export function itemsOf(value: string): string[] {
  return value.match(/[\w*@.][\w*@/.:-]*/g) ?? [];
}
