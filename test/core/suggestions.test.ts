import { describe, expect, it } from '@jest/globals';
import fc from 'fast-check';
import {
  applySuggestions,
  coAuthorTrailer,
  readSuggestion,
  type SuggestionThread,
} from '../../core/review/suggestions.ts';

const BLOCK = '```suggestion\nnew\n```';

function read(bodies: string[], changes: Partial<SuggestionThread> = {}) {
  const anchor = {
    path: 'a.ts',
    line: 3,
    startLine: null,
    diffSide: 'RIGHT',
    startDiffSide: null,
    subjectType: 'LINE',
  };
  const comments = bodies.map((body) => ({ body }));
  return readSuggestion({ ...anchor, isOutdated: false, isResolved: false, comments, ...changes });
}

const edit = (id: string, startLine: number, endLine: number, ...lines: string[]) => ({
  id,
  startLine,
  endLine,
  lines,
});

describe('readSuggestion', () => {
  it.each([
    ['```suggestion\n```', []],
    ['```suggestion\n\n```', ['']],
    ['Try:\r\n```suggestion\r\n\ta \r\n```\r\n```js\r\nb\r\n```', ['\ta ']],
    ['````suggestion\n```js\n```\n````', ['```js', '```']],
  ])('reads %j', (body, lines) => {
    expect(read([body], { startLine: 2 })).toEqual({
      suggestion: { startLine: 2, endLine: 3, lines },
      commentIndex: 0,
    });
  });

  it.each(['Please rename', '> ```suggestion\n> new\n> ```', `\`\`\`\`\n${BLOCK}\n\`\`\`\``, `<!--\n${BLOCK}\n-->`])(
    'finds none in %j',
    (body) => expect(read([body])).toBeNull(),
  );

  it.each<[string, string[], Partial<SuggestionThread>]>([
    ['several', [`${BLOCK}\n${BLOCK}`], {}],
    ['unbalanced', ['```suggestion\nnew'], {}],
    ['unbalanced', ['```suggestion\n```js\nnew\n```\n```'], {}],
    ['not a plain', ['~~~suggestion\nnew\n~~~'], {}],
    ['not a plain', ['```suggestion:-1+0\nnew\n```'], {}],
    ['a reply', [BLOCK, BLOCK], {}],
    ['deleted lines', [BLOCK], { diffSide: 'LEFT' }],
    ['deleted lines', [BLOCK], { startLine: 2, startDiffSide: 'LEFT' }],
    ['whole file', [BLOCK], { subjectType: 'FILE' }],
    ['not attached', [BLOCK], { line: null }],
    ['backwards', [BLOCK], { startLine: 4 }],
    ['outdated', [BLOCK], { isOutdated: true }],
    ['resolved', [BLOCK], { isResolved: true }],
  ])('refuses with "%s": %j %j', (reason, bodies, changes) => {
    expect(read(bodies, changes)).toEqual({ refusal: expect.stringContaining(reason) });
  });

  it('returns exactly the lines inside a long enough fence', () => {
    const line = fc.oneof(fc.constantFrom('```', '```suggestion', '~~~', '<!--', '> a', '\t', ''), fc.string());
    fc.assert(
      fc.property(fc.array(line), fc.constantFrom('\n', '\r\n'), (lines, newline) => {
        const fence = '`'.repeat(12);
        const body = ['Try this', `${fence}suggestion`, ...lines, fence, 'Thanks'].join(newline);
        expect(read([body])).toEqual({ suggestion: { startLine: 3, endLine: 3, lines }, commentIndex: 0 });
      }),
      { seed: 9, numRuns: 300 },
    );
  });
});

describe('applySuggestions', () => {
  it.each([
    ['a\r\nb\r\n', edit('1', 1, 1, 'x', 'y'), 'x\r\ny\r\nb\r\n'],
    ['a\nb\r\nc\n', edit('1', 2, 2, 'x'), 'a\nx\r\nc\n'],
    ['\ufeffa\n', edit('1', 1, 1, '\ufeffx'), '\ufeffx\n'],
    ['a\r\nb', edit('1', 2, 2, 'x', '$&'), 'a\r\nx\r\n$&'],
    ['a\nb', edit('1', 2, 2), 'a'],
    ['a\n', edit('1', 1, 1), ''],
  ])('edits %j', (text, change, expected) => {
    expect(applySuggestions(text, [change])).toEqual({ text: expected, applied: ['1'], skipped: [] });
  });

  it('says why it skips an edit', () => {
    const edits = [edit('early', 2, 3, 'x'), edit('late', 3, 4, 'y'), edit('same', 1, 1, 'a'), edit('far', 5, 5, 'z')];
    expect(applySuggestions('a\nb\nc\nd\n', edits)).toEqual({
      text: 'a\nb\ny\n',
      applied: ['late'],
      skipped: [
        { id: 'early', reason: 'it overlaps another suggestion' },
        { id: 'same', reason: 'it changes nothing' },
        { id: 'far', reason: 'it lies outside the file' },
      ],
    });
  });

  it('accounts for every edit, and changes only the lines of those it applies', () => {
    const range = fc.tuple(fc.nat(9), fc.nat(3), fc.array(fc.constantFrom('x', 'y'), { maxLength: 3 }));
    const form = fc.tuple(fc.constantFrom('', '\ufeff'), fc.constantFrom('\n', '\r\n'), fc.boolean());
    fc.assert(
      fc.property(fc.array(range, { maxLength: 5 }), form, (ranges, [bom, newline, isEnded]) => {
        const write = (lines: string[]) => bom + lines.join(newline) + (isEnded && lines.length > 0 ? newline : '');
        const original = ['1', '2', '3', '4', '5', '6', '7', '8'];
        const edits = ranges.map(([start, more, lines], id) => edit(`${id}`, start, start + more, ...lines));
        const { text, applied, skipped } = applySuggestions(write(original), edits);
        expect([...applied, ...skipped.map(({ id }) => id)].sort()).toEqual(edits.map(({ id }) => id));
        const expected = original.flatMap((line) => {
          const covering = edits.filter((e) => applied.includes(e.id) && e.startLine <= +line && +line <= e.endLine);
          expect(covering.length).toBeLessThan(2);
          if (!covering[0]) return line;
          return covering[0].startLine === +line ? covering[0].lines : [];
        });
        expect(text).toBe(write(expected));
      }),
      { seed: 10, numRuns: 300 },
    );
  });
});

describe('coAuthorTrailer', () => {
  it.each([
    [{ login: 'reviewer', databaseId: 7, isBot: false }, 'reviewer <7+reviewer'],
    [{ login: 'lint', databaseId: 8, isBot: true }, 'lint[bot] <8+lint[bot]'],
    [{ login: 'lint[bot]', databaseId: null, isBot: true }, 'lint[bot] <lint[bot]'],
    [{ login: 'reviewer', databaseId: 7, name: 'A\nFixes: <b>', isBot: false }, 'A Fixes: b <7+reviewer'],
  ])('credits %j', (author, credit) => {
    expect(coAuthorTrailer(author)).toBe(`Co-authored-by: ${credit}@users.noreply.github.com>`);
  });
});
