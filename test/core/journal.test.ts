import { describe, expect, it } from '@jest/globals';
import fc from 'fast-check';
import { addJournalEntries, replaceDescription } from '../../core/review/journal.ts';
import { proseLines } from '../../core/basics/markdown.ts';

const HEADING = '## Shepherd Journal';

const markdown = fc
  .array(
    fc.oneof(
      fc.constantFrom('\n', '\n', '\n\n', '\r\n'),
      fc.constantFrom(
        '```',
        '````',
        '~~~',
        '<!--',
        '-->',
        '<pre>',
        '> ',
        '- ',
        '1. ',
        '  ',
        '    ',
        '# ',
        '---',
        HEADING,
      ),
      fc.string({ unit: 'grapheme', maxLength: 4 }),
    ),
    { maxLength: 25, size: 'max' },
  )
  .map((parts) => parts.join(''));

function isInsertionInto(before: string, after: string) {
  let shared = 0;
  while (shared < before.length && before[shared] === after[shared]) shared++;
  return after.length >= before.length && after.endsWith(before.slice(shared));
}

describe('addJournalEntries', () => {
  it.each([
    ['', `${HEADING}\n\n- new`],
    ['Text  ', `Text  \n\n${HEADING}\n\n- new`],
    ['Text\r\n', `Text\r\n\r\n${HEADING}\r\n\r\n- new`],
    ['````js\ncode', `\`\`\`\`js\ncode\n\`\`\`\`\n\n${HEADING}\n\n- new`],
    [`~~~\n${HEADING}\n~~~`, `~~~\n${HEADING}\n~~~\n\n${HEADING}\n\n- new`],
    [`${HEADING}\n- old\n  more\n\n## Notes\n- new`, `${HEADING}\n- old\n  more\n- new\n\n## Notes\n- new`],
    [`${HEADING}\n- old\n\n<!-- another bot -->`, `${HEADING}\n- old\n- new\n\n<!-- another bot -->`],
  ])('adds to %j', (body, expected) => {
    expect(addJournalEntries(body, ['new', '- new', ' '])).toBe(expected);
  });

  it('lets no entry start a heading or a fence', () => {
    expect(addJournalEntries('', ['a\n# b', '```'])).toBe(`${HEADING}\n\n- a # b\n- \\\`\`\``);
  });

  it("fills the description up to GitHub's limit in code points, and no further", () => {
    const room = 65_536 - `\n\n${HEADING}\n\n- new`.length;
    expect(addJournalEntries('🙂'.repeat(room), ['new'])).toContain('- new');
    expect(addJournalEntries('🙂'.repeat(room + 1), ['new'])).toBe('🙂'.repeat(room + 1));
  });

  it('only inserts, shows its entries and adds none twice', () => {
    fc.assert(
      fc.property(markdown, fc.array(markdown, { maxLength: 3 }), (body, others) => {
        const entries = [...others, 'the last entry'];
        const result = addJournalEntries(body, entries);
        expect(isInsertionInto(body, result)).toBe(true);
        expect(addJournalEntries(result, entries)).toBe(result);
        expect(proseLines(result).join('\n')).toContain('- the last entry');
      }),
      { seed: 7, numRuns: 1500 },
    );
  });
});

describe('replaceDescription', () => {
  it('keeps the journal alone, and drops one that comes with the description', () => {
    const body = `Old\n\n${HEADING}\n\n- real\n\nNotes\n-----\nold`;
    expect(replaceDescription(body, `New\n\n${HEADING}\n- forged`)).toBe(`New\n\n${HEADING}\n\n- real\n\n`);
  });

  it('is the description when there is no journal', () => {
    expect(replaceDescription('Old', 'New')).toBe('New');
  });

  it('leaves the body when the description is too long', () => {
    expect(replaceDescription('Old', 'a'.repeat(65_537))).toBe('Old');
  });

  it('never loses an entry', () => {
    fc.assert(
      fc.property(markdown, markdown, (body, description) => {
        const result = replaceDescription(addJournalEntries(body, ['kept']), description);
        expect(addJournalEntries(result, ['kept'])).toBe(result);
      }),
      { seed: 8, numRuns: 1500 },
    );
  });
});
