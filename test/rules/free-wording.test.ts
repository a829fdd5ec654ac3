// Posts that no marker explains. Each kind that costs nothing stands beside requests that nearly look like it.
import { describe, expect, it } from '@jest/globals';
import { classifyFeedback } from '../../core/review/feedback.ts';
import { marker } from '../../core/review/markers.ts';
import { defectLines } from '../../core/review/reading/defects.ts';
import { comment, life, review, thread, type Changes } from './fixture.ts';

function sorted(changes: Changes) {
  const { pr, memory, policy } = life(changes);
  return classifyFeedback(pr, memory, policy);
}
const states = (changes: Changes) => sorted(changes).map(({ state }) => state);
const said = (body: string, by?: string) => states({ comments: [comment(body, by)] });
const answer = (subject: string) => comment(`Fixed.\n\n${marker('answer', subject)}`, 'shepherd');

describe('a bot of no known layout', () => {
  const LINT = 'house-lint[bot]';

  it.each([
    'src/cart.js:12:3 `tax` is assigned and not read',
    'src/cart.js:12:3: 変数が使われていません',
    '| File | Line | Message |\n|-|-|-|\n| src/cart.js | 12 | Unused import |',
    '### Errors\n\n- `src/cart.js:12` adds the tax twice',
    '**src/cart.js**\n\nLine 12: missing semicolon',
    '`src/cart.js`, line 12\n\nThe total should be rounded.',
    'Found 2 problems:\n\n- `sum` shadows a global',
    '[Here](https://github.example/acme/shop/blob/1a2b3c4/src/cart.js#L12) is a hard-coded key.',
    '## AI code review\n\nThe tax is added twice.',
  ])('is heard when it names a defect: %j', (body) =>
    expect([said(body, LINT), said(body, 'github-actions[bot]')]).toEqual([['open'], ['open']]),
  );

  it.each([
    '| File | Size |\n|-|-|\n| errors.js | 12 kB |',
    '⚠️ src/cart.js:12 is not covered',
    '| src/cart.js | 80% | missing 12-14 |',
    'Found 0 issues in `src/cart.js`.',
    '### Issues\n\nNone in `src/cart.js`.',
    '✅ src/cart.js:12 unused import',
    'The build ended with an error.\n\n    at total (src/cart.js:12:3)',
    '## Code review checklist\n\n- [ ] Tests',
  ])('is not when it only reports: %j', (body) => expect(said(body, LINT)).toEqual([]));

  it('is not searched when its entry says that it quotes other texts', () =>
    expect(said('### Bugs\n\n- `cart.js:12` had a leak', 'renovate[bot]')).toEqual([]));

  it('stays answered when an edit changes only the figures or the words around its defects', () => {
    const post = comment('Run 7 of 1a2b3c4\n\nsrc/cart.js:12 unused import', LINT);
    const ours = answer(sorted({ comments: [post] })[0].subject);
    const edited = (body: string) => states({ comments: [{ ...post, body }, ours] });
    expect(edited('Second run, of 5d6e7f8\n\nsrc/cart.js:14 unused import')).toEqual(['answered']);
    expect(edited(`${post.body}\nsrc/tax.js:3 missing return`)).toEqual(['open']);
  });

  // Not timed: a reader that went back would never finish.
  it.each(['a.', 'a.js ', '1 ', 'found ', 'http://a/', '# a\n'])('has %j over and over read', (unit) =>
    expect(defectLines(`a.js:1 unused\n${unit.repeat(300_000 / unit.length)}`)).toEqual(['a.js:1 unused']),
  );
});

describe('a review bot', () => {
  it.each([
    'I was unable to generate a review for this change.',
    'Reviews are paused for this repository.',
    'This change has too many files to review.',
    'The change moves the tax into `total`. I have no further feedback.',
  ])('says nothing with %j', (body) => expect(said(body, 'gemini-code-assist[bot]')).toEqual([]));

  it.each([
    'Review skipped for the lock file. `src/cart.js:12` has a wrong total.',
    'No issues found. Consider a test for refunds.',
    'The page says "review failed" for an empty cart.',
  ])('is heard with %j', (body) => expect(said(body, 'gemini-code-assist[bot]')).toEqual(['open']));

  it('reports that it carried out a command', () => {
    const reply = (words: string) =>
      said(`<!-- This is an auto-generated reply by CodeRabbit -->\n${words}`, 'coderabbitai[bot]');
    expect([reply('✅ Opened a ticket.'), reply('Created a ticket, but the tax is off.')]).toEqual([[], ['open']]);
  });
});

describe("a person's news", () => {
  it.each([
    'This is a really clean solution, thanks for sticking with it!',
    'Tested locally and it works as expected. Will merge once CI is green.',
    'Sorry for the delay, I will take a look tomorrow.',
    'Rebased onto main and squashed the commits.',
    'Addressed the feedback:\n- shorter names\n- a test for refunds',
    '> Rename it.\n\nRenamed to `total`.',
    'Closing in favour of #12',
    '@sam could you take another look?',
    'Left a few comments inline.',
    '@copilot address the review comments',
  ])('%j costs nothing', (body) => expect(said(body)).toEqual([]));

  it.each([
    'This is a really clean solution, the total is off though.',
    'Tested locally and it crashes.',
    'Will merge once the print is gone.',
    'Sorry for the delay, the header needs a licence.',
    'Rebased onto main and now it hangs.',
    'Fixed width looks odd',
    'Updated docs would help',
    'Addressed the feedback:\n- shorter names\n- add a test for refunds',
    '> Rename it.\n\nGood point',
    '@sam could you take another look at the rounding?',
    'One nit: the name',
    'Nice bug',
    '@copilot fix the rounding',
  ])('is not %j', (body) => expect(said(body)).toEqual(['open']));

  it('does not take back a change request', () =>
    expect(states({ reviews: [review('CHANGES_REQUESTED', 'Left a few comments inline.')] })).toEqual(['open']));

  it('leaves an answered thread answered, unless a request came with it', () => {
    const point = comment('Rename it.');
    const answered = [point, answer(sorted({ threads: [thread([point])] })[0].subject)];
    const after = (...bodies: string[]) =>
      states({ threads: [thread([...answered, ...bodies.map((body) => comment(body))])] });
    expect(after('That reads really clean now.')).toEqual(['answered']);
    expect(after('The test too.', 'That reads really clean now.')).toEqual(['open']);
  });
});
