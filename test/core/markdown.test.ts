import { describe, expect, it } from '@jest/globals';
import { proseLines, withoutCode } from '../../core/basics/markdown.ts';

describe('proseLines', () => {
  it.each([
    ['a fence', '```\nhidden\n```\nsaid'],
    ['a long fence around a short one', '````\n```\nhidden\n```\n````\nsaid'],
    ['tildes', '~~~\n```\nhidden\n~~~\nsaid'],
    ['an unclosed fence', 'said\n```\nhidden'],
    ['indented code', '    hidden\n\n\thidden\nsaid'],
    ['a quote with its lazy continuation', '> hidden\nhidden\n\nsaid'],
    ['a quote that ends in an empty line', '> hidden\n>\nsaid'],
    ['a comment', '<!--\nhidden\n\n```\n-->\nsaid'],
    ['a comment that opens inside a line', 'said<!--\nhidden\n-->'],
    ['an unclosed comment', 'said\n<!--\nhidden'],
    ['preformatted HTML', '<pre>\nhidden\n</pre>\nsaid'],
    ['a fence with CRLF', '```\r\nhidden\r\n```\r\nsaid\r\n'],
  ])('leaves out %s', (_name, body) => {
    expect(proseLines(body)).toEqual(['said']);
  });

  it('follows fences and quotes into list items', () => {
    expect(proseLines('- ```\n  hidden\n  ```\n1. a\n\n    ```\n    hidden\n    ```\n- > hidden\n\nsaid')).toEqual([
      '1. a',
      'said',
    ]);
  });

  it('keeps code spans, but lets none start a line from within', () => {
    expect(proseLines('use `<!--` or `a\n/shepherd stop`')).toEqual(['use `<!--` or `a /shepherd stop`']);
  });
});

describe('withoutCode', () => {
  const MARKER = '<!-- marker `a` -->';

  it.each([MARKER, `text ${MARKER}`, `> quote\n${MARKER}`, `a \` b\n\n${MARKER}`, `\\\`${MARKER}`])(
    'keeps the comment in %j',
    (body) => expect(withoutCode(body)).toContain(MARKER),
  );

  it.each([`\`\` ${MARKER} \`\``, `> ${MARKER}`, `    ${MARKER}`, `~~~\n${MARKER}`, '<!`x`-- marker -->'])(
    'has no comment for %j',
    (body) => expect(withoutCode(body)).not.toContain('<!--'),
  );
});
