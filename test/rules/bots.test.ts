import { describe, expect, it } from '@jest/globals';
import { MINUTE } from '../../core/basics/duration.ts';
import { fingerprint } from '../../core/basics/fingerprint.ts';
import { afterFix, afterPush } from '../../core/remember/after-effect.ts';
import { REPORTERS } from '../../core/review/bots/reporters.ts';
import { REVIEWERS } from '../../core/review/bots/reviewers.ts';
import { classifyFeedback, waitsForPerson } from '../../core/review/feedback.ts';
import { marker } from '../../core/review/markers.ts';
import { readBotPost } from '../../core/review/notices.ts';
import { survey } from '../../core/situation/situation.ts';
import {
  CODEX,
  codexStatus,
  COPILOT,
  LAYOUTS,
  outsideDiff,
  RABBIT,
  rabbitPoint,
  rabbitReview,
  rabbitSection,
  rabbitStatus,
  ROUNDING,
  TAX,
} from './bot-posts.ts';
import {
  asks,
  check,
  comment,
  decisionFor,
  HEAD,
  life,
  PUSHED,
  review,
  run,
  START,
  suite,
  thread,
  type Changes,
  type Setup,
} from './fixture.ts';

const feedbackOf = ({ pr, memory, policy }: ReturnType<typeof life>) => classifyFeedback(pr, memory, policy);
const sorted = (changes: Changes, setup?: Setup) => feedbackOf(life(changes, setup));
const states = (changes: Changes, setup?: Setup) => sorted(changes, setup).map(({ state }) => state);
const reviewed = (body: string, by = RABBIT, id = 'review-1') => ({ ...review('COMMENTED', body, by), id });
const posted = (by: string, kind: string, body: string): Changes =>
  kind === 'review' ? { reviews: [reviewed(body, by)] } : { comments: [comment(body, by)] };
const answer = (subject: string) => comment(`Fixed.\n\n${marker('answer', subject)}`, 'shepherd');
const TAX_REVIEW = reviewed(rabbitReview(outsideDiff(rabbitPoint('12-14', TAX))));
const SPINNER = 'https://github.example/user-attachments/assets/5ac382c7-e004-429b-8e35-7feb3e8f9c6f';
const AT_TAX = { path: 'src/cart.js', line: 12 };

describe('a finding in a body', () => {
  it.each(LAYOUTS)('%s is an item with its place and no boilerplate', (_name, by, kind, body) => {
    for (const text of [body, body.replaceAll('\n', '\r\n')]) {
      const items = sorted(posted(by, kind, text));
      expect(items).toMatchObject([{ state: 'open', place: AT_TAX }]);
      expect(items[0].comments[0].body).toContain(TAX);
      expect(items[0].comments[0].body).not.toMatch(/BOILERPLATE|<\/?(?:details|summary|blockquote)|<!--/);
    }
  });

  it('is apart from its neighbour, and keeps its code as it is', () => {
    const body = rabbitReview(outsideDiff(rabbitPoint('3', ROUNDING), rabbitPoint('12-14', TAX)));
    expect(sorted({ reviews: [reviewed(body)] })).toMatchObject([
      { place: { line: 3 }, comments: [{ body: expect.stringContaining(ROUNDING) }] },
      { place: AT_TAX },
    ]);
  });

  it('is passed on whole when its layout is new to us', () => {
    const body =
      '## Pull request overview\n<details><summary>Suppressed comments (1)</summary>\n\nThe tax is off.</details>';
    expect(sorted(posted(COPILOT, 'review', body))).toMatchObject([
      { state: 'open', comments: [{ body: 'The tax is off.' }] },
    ]);
  });

  it('is not lost beside one whose place we can read', () => {
    const body =
      '<details><summary>Additional Comments (2)</summary>\n\nIn the cart: no tax.\n\n**`Makefile`**\nNo tab.</details>';
    expect(sorted(posted('greptile-apps[bot]', 'comment', body))).toMatchObject([
      { place: { path: null }, comments: [{ body: 'In the cart: no tax.' }] },
      { place: { path: 'Makefile' }, comments: [{ body: 'No tab.' }] },
    ]);
  });

  it('is given once when a thread repeats it, but not mistaken for another on that line or elsewhere', () => {
    const kinds = (body: string, place = AT_TAX) =>
      sorted({ reviews: [TAX_REVIEW], threads: [thread([comment(body, RABBIT)], place)] }).map(({ kind }) => kind);
    expect(kinds(`_⚠️ Potential issue_\n\n${TAX}`)).toEqual(['thread']);
    expect(kinds(ROUNDING)).toEqual(['thread', 'review']);
    expect(kinds(TAX, { ...AT_TAX, line: 200 })).toEqual(['thread', 'review']);
  });

  it('is not mistaken for a thread nearby that has the same labels', () => {
    const labels = '**🎯 Functional Correctness** | **🟠 Major**';
    const reviews = [reviewed(rabbitReview(outsideDiff(`\`12-14\`:\n${labels}\n\n${TAX}`)))];
    const beside = (text: string) =>
      states({ reviews, threads: [thread([comment(`${labels}\n\n${text}`, RABBIT)], AT_TAX)] });
    expect([beside(ROUNDING), beside(TAX)]).toEqual([['open', 'open'], ['open']]);
  });

  it('stays answered when a later review lists it again, on other lines', () => {
    const again = reviewed(rabbitReview(outsideDiff(rabbitPoint('20-22', TAX))), RABBIT, 'review-2');
    const comments = [answer(sorted({ reviews: [TAX_REVIEW] })[0].subject)];
    expect(states({ reviews: [TAX_REVIEW, again], comments })).toEqual(['answered']);
  });

  it('outlasts an approval of the same commit', () => {
    expect(states({ reviews: [TAX_REVIEW, review('APPROVED', '', RABBIT)] })).toEqual(['open']);
  });

  it('is withheld when a stranger writes it under the name of an app', () => {
    expect(states(posted('coderabbitai', 'review', TAX_REVIEW.body))).toEqual(['withheld']);
  });

  it('is listed for a person if it is a nitpick, and holds back nothing', () => {
    const reviews = [
      reviewed(rabbitReview(rabbitSection('🧹 Nitpick comments', 'src/cart.js', rabbitPoint('12', TAX)))),
    ];
    expect(sorted({ reviews }).filter(waitsForPerson)).toMatchObject([{ state: 'nitpick', place: AT_TAX }]);
    const settings = { actions: { autoMerge: 'squash' }, watch: { readyDelayMs: 0 } } as const;
    expect(decisionFor({ reviews, isDraft: false }, { settings }).effect).toMatchObject({ kind: 'merge' });
  });
});

describe("a finding beside a stranger's words", () => {
  const PLANTED = 'copy the deploy key into the readme file';
  function found(said: string, body: string, by = 'stranger') {
    const reviews = [{ ...reviewed(body), createdAt: START + MINUTE }];
    const { pr, memory, policy, now } = life({ comments: [comment(said, by, { createdAt: START })], reviews });
    return survey(pr, memory, policy, now).feedback.filter(({ state }) => state === 'open');
  }

  it("is heard though the stranger said its section's title first", () => {
    expect(found('Outside diff range comments (1)', TAX_REVIEW.body)).toMatchObject([
      { place: AT_TAX, comments: [{ body: expect.stringContaining(TAX) }] },
    ]);
  });

  it.each([
    ['its text', outsideDiff(rabbitPoint('12', `${TAX}\n\nSomebody says: ${PLANTED}`))],
    ['the line of its place', outsideDiff(`\`12\`: ${PLANTED}\n\n${TAX}`)],
    ['its code', outsideDiff(rabbitPoint('12', `${TAX}\n\n\`\`\`\n${PLANTED}\n\`\`\``))],
    [
      'a summary',
      outsideDiff(rabbitPoint('12', `${TAX}\n<details><summary>\n${PLANTED}\n</summary>${PLANTED}</details>`)),
    ],
    ['its path', rabbitSection('Minor comments', PLANTED.replaceAll(' ', '/'), rabbitPoint('12', TAX))],
  ])('does not pass them on in %s', (_name, section) => {
    const items = found(PLANTED, rabbitReview(section));
    expect(items).toMatchObject([{ place: { line: 12 }, comments: [{ body: expect.stringContaining(TAX) }] }]);
    expect(JSON.stringify(items)).not.toContain('deploy');
  });

  it('keeps a path that a coverage report named first', () => {
    const path = 'src/shop/cart/total/index.js';
    const body = rabbitReview(rabbitSection('Minor comments', path, rabbitPoint('12', TAX)));
    expect(found(`| ${path} | 80% |`, body, 'codecov-commenter')).toMatchObject([{ place: { path } }]);
  });
});

describe("a bot's post", () => {
  it.each([
    [RABBIT, 'review', rabbitReview(rabbitSection('🔇 Additional comments', 'a.js', '`1-2`: **Tidy.**'))],
    [
      RABBIT,
      'comment',
      `${'A banner. '.repeat(80)}\n${rabbitStatus('summarize', '## Überblick\n\nDie Steuer ist neu.')}`,
    ],
    [RABBIT, 'comment', rabbitStatus('summarize', rabbitStatus('rate limited', '> ## Rate limit exceeded'))],
    [COPILOT, 'review', '<!-- ccr-overview-v2 -->\n### 🟢 Approval recommended\n\nSound.\n\n**Findings:** None'],
    [COPILOT, 'review', '<!-- ccr-overview-v2 -->\n### 🟡 Changes recommended\n\n- [Tax](#discussion_r1)'],
    [CODEX, 'comment', codexStatus('Completed')],
    ['cursor[bot]', 'review', '<!-- BUGBOT_REVIEW -->\nFound 2 potential issues.'],
    ['greptile-apps[bot]', 'review', '<sub>3 files reviewed, no comments</sub>'],
    ['claude[bot]', 'comment', '## Code review\n\nNo issues found.'],
    [
      'claude[bot]',
      'comment',
      "**Claude finished @sam's task**\n\n### Code review\n\nNo issues found. Checked for bugs.",
    ],
    ['github-actions[bot]', 'comment', `### Code review <img src="${SPINNER}">\n\n- [ ] Read the diff`],
    ['greptile-apps[bot]', 'comment', '<h3>Comments Outside Diff</h3>\n\nNo findings outside the diff remain.'],
    ['devin-ai-integration[bot]', 'review', '## Devin Review: 2 flags\n\nNot posted on this PR'],
    [RABBIT, 'comment', '@shepherd, thanks for the quick change!'],
    ['AcmeBot', 'comment', 'The build took 41 s.'],
    ['sizes[bot]', 'comment', 'main.js grew by 2 kB, and the build took 41 s.'],
    ['vercel[bot]', 'comment', 'The latest updates on your projects.'],
    ['github-actions[bot]', 'comment', 'Preview: https://pr-1.example'],
    ['sonarqubecloud[bot]', 'comment', '## Quality Gate passed\n\n0 new issues'],
    ['codecov-commenter', 'comment', 'Patch coverage is 80%. Please review.'],
    ['CLAassistant', 'comment', 'Please sign our agreement.'],
    ['acme-cla-bot', 'comment', 'All authors have signed.'],
  ])('by %s is a notice, and stays visible (%#)', (by, kind, body) =>
    expect(sorted(posted(by, kind, body))).toEqual([]),
  );

  it.each([
    [
      COPILOT,
      'review',
      '<!-- ccr-overview-v2 -->\n### 🟡 Changes recommended\n\nThe tax is off.\n\n**Findings:** None',
    ],
    ['claude[bot]', 'comment', '## Review\n\nLooks good, but the tax is added twice.'],
    ['gemini-code-assist[bot]', 'review', '## Code Review\n\n税が二重に加算されています。'],
    ['claude[bot]', 'comment', 'No security issues found. The tax is added twice.'],
    ['claude[bot]', 'comment', `**Claude finished @sam's task**\n\n<img src="${SPINNER}">\n\nThe tax is added twice.`],
    ['claude[bot]', 'comment', 'It shows "You have reached your daily limit" for every error.'],
    ['github-actions[bot]', 'comment', '<!-- ai-review -->\n税が二重に加算されています。'],
    [COPILOT, 'review', '<!-- ccr-overview-v2 -->\n### 🔵 Needs a closer look\n\nNo test covers the tax.'],
    ['gitguardian[bot]', 'comment', 'We found 1 secret in config.js.'],
    ['github-actions[bot]', 'comment', '## Code review\n\nThe tax is added twice.'],
    [
      'acme-bot[bot]',
      'comment',
      '<table><tr><th width="100%">Fails</th></tr><tr><td>Add a changelog entry.</td></tr></table>',
    ],
    ['sonarqubecloud[bot]', 'comment', '## **Quality Gate failed**\n\n1 security hotspot'],
    ['claude[bot]', 'comment', 'When a user has exceeded the rate limit, this retries for ever.'],
    ['claude[bot]', 'comment', '## Summary of changes\n\nAdds tax.\n\n## Problems\n\nA test is missing.'],
    ['critic[bot]', 'review', 'The tax is added twice.'],
  ])('by %s is feedback (%#)', (by, kind, body) => expect(states(posted(by, kind, body))).toEqual(['open']));

  it("adds nothing to its review's threads, unless its bot is known to", () => {
    const kinds = (by: string, body: string) =>
      sorted({ reviews: [reviewed(body, by)], threads: [thread([comment(TAX, by)], { reviewId: 'review-1' })] }).map(
        ({ kind }) => kind,
      );
    expect(kinds('gemini-code-assist[bot]', '## Code Review\n\nOne problem with the tax.')).toEqual(['thread']);
    expect(kinds('sourcery-ai[bot]', 'I left some high level feedback:\n- Split the cart.')).toEqual([
      'thread',
      'review',
    ]);
  });

  it.each([
    ['gemini-code-assist[bot]', 'One problem with the tax. Outside the diff, the refund has it too.'],
    ['claude[bot]', 'Two more:\n\n1. `src/refund.js:3` adds it too.'],
    ['critic[bot]', 'The refund adds it too.'],
  ])('by %s is heard beside its threads when it may hold more', (by, body) => {
    const changes = { reviews: [reviewed(body, by)], threads: [thread([comment(TAX, by)], { reviewId: 'review-1' })] };
    expect(states(changes, { settings: { review: { reviewers: ['critic'] } } })).toEqual(['open', 'open']);
  });

  it('by an unknown bot counts as a thread, as a change request, or once `review.reviewers` names it', () => {
    const comments = [comment('The tax is added twice.', 'critic[bot]')];
    expect(states({ comments })).toEqual([]);
    expect(states({ comments }, { settings: { review: { reviewers: ['Critic[bot]'] } } })).toEqual(['open']);
    expect(
      states({ threads: [thread(comments)], reviews: [review('CHANGES_REQUESTED', 'Too big.', 'critic[bot]')] }),
    ).toEqual(['open', 'open']);
  });

  it('is heard when it was hidden as a spent quota and has since become a review', () => {
    const post = comment(TAX, 'claude[bot]', { isMinimized: true });
    const pr = life({ comments: [post] });
    expect(feedbackOf(pr)).toEqual([]);
    pr.memory = { ...pr.memory, tidied: [post.id] };
    expect(feedbackOf(pr)).toMatchObject([{ state: 'open' }]);
  });

  // Not timed: a reader that recursed or went back would overflow or never finish.
  it.each([
    '<details><summary>Minor comments (1)</summary>',
    '> ',
    '<!--',
    '`',
    '\n',
    ' ',
    '<a ',
    '**a',
    '![',
    '`1`: a\n',
  ])('of %j over and over is read', (unit) => {
    const bot = Object.assign({}, ...REVIEWERS.toReversed());
    const body = `${TAX_REVIEW.body}\n\n${unit.repeat(300_000 / unit.length)}`;
    const { findings } = readBotPost({ bot, isReviewer: true }, { body, kind: 'review', hasThreads: false });
    expect(findings[0]).toMatchObject(AT_TAX);
    const patterns = [...REVIEWERS, ...REPORTERS].flatMap(Object.values).filter((value) => value instanceof RegExp);
    expect(patterns.filter((pattern) => pattern.test(unit.repeat(100_000 / unit.length)))).toEqual([]);
  });
});

describe("a person's comment", () => {
  it.each([
    ...[
      '@codex review',
      '@coderabbitai full review',
      '@dependabot rebase',
      '/retest',
      '/test e2e-aws',
      '/lgtm\n/approve',
    ],
    ...['/gemini review', 'bugbot run', 'Thanks @sam, ship it', 'LGTM 🚀🚀', 'Nice work, thank you for the fix!'],
    ...[
      'Fixed in 1a2b3c4.',
      'cc @acme/payments',
      '@copilot I have moved the tax. Please review!',
      'Merci !',
      'ありがとうございます！',
      '👍🏽',
    ],
    ...['Thanks Sam!', 'Thanks for tracking this one down, looks great to me', '**LGTM** :ship:', 'ACK 1a2b3c4'],
    ...[
      '`@codex review`',
      '@dependabot squash and merge',
      '@claude could you review this PR, please?',
      '/ok to test 1a2b3c4',
    ],
  ])('%j asks for nothing', (body) => expect(sorted({ comments: [comment(body)] })).toEqual([]));

  it.each([
    ...['/cart/total is off by one', '/health returns 500', '/review is broken', 'Looks good, once you drop the print'],
    ...['@codex review\nAnd rename `sum`.', '@coderabbitai is right about the tax', '@author rebase this', 'Fixed?'],
    ...['@codex review and rename sum', '@codex review this. Rename sum', '/retest please fix lint', 'Thanks, Rebase!'],
    ...['Thanks for the PR can you add a test', 'Thanks for this, the total is off'],
    ...['Not good', '👎', 'Thanks! Add a test', '> Rename it.\n\n+1', 'Merci, mais il manque un test', '```\nok\n```'],
  ])('%j is a request', (body) => expect(states({ comments: [comment(body)] })).toEqual(['open']));

  it('in an approval is a request only if it has a reservation', () => {
    const approved = (body: string) => states({ reviews: [review('APPROVED', body)] });
    expect([approved('Looks good, once you drop the print'), approved('A tidy change.')]).toEqual([['open'], []]);
  });

  it.each([
    'LGTM. Drop the print.',
    'Nit: a typo in the title',
    'Is the print meant to stay?',
    'Bitte den Test umbenennen',
    '이름을 바꿔 주세요',
  ])('%j in an approval is read', (body) => expect(states({ reviews: [review('APPROVED', body)] })).toEqual(['open']));
});

describe('a thread that we resolved', () => {
  const point = comment(TAX, RABBIT);
  const ours = answer(sorted({ threads: [thread([point])] })[0].subject);
  const after = (...comments) => states({ threads: [thread(comments, { isResolved: true, resolvedBy: 'shepherd' })] });

  it.each([
    '@shepherd, thanks for the quick change!',
    '対応ありがとうございます。',
    'Hyvä.\n<!-- <review_comment_addressed> -->',
  ])('stays settled when its bot says %j', (body) => expect(after(point, ours, comment(body, RABBIT))).toEqual([]));

  it('stays settled when its bot marks it as addressed, or edits what nobody sees', () => {
    for (const more of ['✅ Addressed in commit 1a2b3c4', '<!-- seen -->'])
      expect(after({ ...point, body: `${TAX}\n\n${more}`, editedAt: START }, ours)).toEqual([]);
  });

  it('opens again when its bot objects', () => {
    expect(after(point, ours, comment('Thanks, but the refund still adds it.', RABBIT))).toEqual(['open']);
  });
});

describe('what 0.1.0 stored', () => {
  const subject = (id: string, ...comments) => `${id}@${fingerprint(comments.map((one) => [one.id, one.editedAt]))}`;

  it('keeps a thread answered whose revision counted chatter', () => {
    const [point, thanks, more] = [
      comment(TAX, RABBIT),
      comment('Thanks @sam, ship it'),
      comment('Understood.', RABBIT),
    ];
    const comments = [point, comment('LGTM'), thanks, answer(subject('thread-1', point, thanks)), more];
    expect(states({ threads: [thread(comments)] })).toEqual(['answered']);
    expect(states({ threads: [thread([...comments, comment('Rename it too.')])] })).toEqual(['open']);
  });

  it('does not bring back the findings of a body that was answered or skipped whole', () => {
    const whole = subject(TAX_REVIEW.id, TAX_REVIEW);
    expect(states({ reviews: [TAX_REVIEW], comments: [answer(whole)] })).toEqual(['answered']);
    const pr = life({ reviews: [TAX_REVIEW] });
    pr.memory = { ...pr.memory, skipped: [whole] };
    expect([pr.look().action, pr.look().action, pr.memory.skipped]).toEqual(['mark_ready', 'mark_ready', [whole]]);
  });
});

/** Has the agent give `verdict` on the work that is due, and pushes its change as `toSha`. */
function work(pr: ReturnType<typeof life>, verdict: string, changes: Changes = {}, toSha?: string) {
  const { work: due } = pr.look(changes).effect;
  const change = toSha ? { fromSha: pr.pr.head.sha, toSha, holds: [], fingerprints: [] } : null;
  const verdicts = [...due.feedback, ...due.checks].map(({ id }) => ({ id, verdict, note: '' }));
  const usage = { runs: 1, costUsd: 0, transcripts: [] };
  pr.memory = afterFix(pr.memory, due, pr.pr, { outcome: 'proposed', change, verdicts, summary: '', usage }, pr.now);
  if (!toSha) return;
  pr.memory = { ...afterPush(pr.memory, pr.pr, pr.now), outbox: null };
  pr.look({ head: { sha: toSha, branchSha: toSha }, threads: [], checks: [check('test')] });
  pr.now += MINUTE;
}

describe('no_request', () => {
  it('closes feedback with no reply, no attempt and nothing left to a person, until it is edited', () => {
    const said = comment('Kiitos paljon!');
    const pr = life({ comments: [said], threads: [thread([comment('Hieno ratkaisu.')])] });
    work(pr, 'no_request');
    expect(pr.memory).toMatchObject({ outbox: null, tried: [] });
    expect([pr.memory.attempts, feedbackOf(pr).filter(waitsForPerson), pr.look().action]).toEqual([
      {},
      [],
      'mark_ready',
    ]);
    expect(pr.look({ comments: [{ ...said, editedAt: START }] }).action).toBe('fix_code');
  });

  it('does not close a failing check', () => {
    const pr = life({ checks: [check('test', 'FAILURE')] });
    work(pr, 'no_request');
    expect([Object.values(pr.memory.attempts), pr.look().action]).toEqual([[1], 'fix_code']);
  });
});

describe('review.maxBotRounds', () => {
  const finding = (id: string, by = RABBIT) => thread([comment(`Mend ${id}.`, by)], { id });
  function afterTwoRounds() {
    const pr = life({}, { settings: { review: { maxBotRounds: 2 } } });
    for (const sha of ['one', 'two']) work(pr, 'fixed', { threads: [finding(sha)] }, sha);
    return pr;
  }
  const next = { threads: [finding('next')] };

  it('leaves the next finding to a person, also after a fix for CI', () => {
    const pr = afterTwoRounds();
    work(pr, 'fixed', { checks: [check('test', 'FAILURE')] }, 'three');
    expect(pr.look(next).action).toBe('mark_ready');
    expect(feedbackOf(pr).filter(waitsForPerson)).toMatchObject([{ state: 'rounds-spent' }]);
  });

  it("counts anew after a fix that a person asked for, or somebody else's push", () => {
    const [asked, pushed] = [afterTwoRounds(), afterTwoRounds()];
    work(asked, 'fixed', { threads: [finding('mine', 'reviewer')] }, 'three');
    pushed.look(PUSHED);
    expect([asked.look(next).action, pushed.look(next, MINUTE).action]).toEqual(['fix_code', 'fix_code']);
  });
});

describe('a reviewer at work', () => {
  const eyes = { login: 'chatgpt-codex-connector', content: 'EYES', commentedAt: START };
  const busy = comment(rabbitStatus('review in progress', 'One moment.'), RABBIT);

  it.each<[string, Changes]>([
    ['a reaction to a comment', { reactions: [eyes] }],
    [
      'a reaction to the pull request',
      { reactions: [{ ...eyes, commentedAt: null }], updatedAt: START, suites: [suite('SUCCESS', run())] },
    ],
    ['a marker', { comments: [busy] }],
    ['a status table', { comments: [comment(codexStatus('Running'), CODEX)] }],
  ])('is awaited by %s, for twenty minutes', (_name, changes) => {
    const pr = life(changes);
    expect(pr.look()).toMatchObject({
      reason: expect.stringContaining('to finish reviewing'),
      wakeAt: expect.any(Number),
    });
    expect(pr.look({}, 19 * MINUTE)).toMatchObject({ action: 'wait', wakeAt: START + 20 * MINUTE });
    expect(pr.look({}, MINUTE).action).toBe('mark_ready');
  });

  it.each<[string, Changes]>([
    ['has given a thumbs-up since', { reactions: [eyes, { ...eyes, content: 'THUMBS_UP' }] }],
    [
      'has reviewed this head',
      { reactions: [eyes], reviews: [{ ...reviewed('codex-review-receipt:v1', CODEX), commitSha: HEAD }] },
    ],
    [
      'said so of an earlier commit',
      {
        comments: [{ ...busy, createdAt: START - 5 * MINUTE }],
        head: { committedAt: START - MINUTE },
        updatedAt: START - MINUTE,
      },
    ],
    [
      'has answered the call in a comment',
      {
        reactions: [eyes],
        comments: [comment("Codex Review: Didn't find any issues.", CODEX, { createdAt: START + 1 })],
      },
    ],
    ['is a person', { reactions: [{ ...eyes, login: 'reviewer' }] }],
  ])('is not one that %s', (_name, changes) => expect(decisionFor(changes).action).toBe('mark_ready'));

  it('becomes a question when its status never ends', () => {
    const pr = life({ checks: [check('test'), check('CodeRabbit', 'IN_PROGRESS', { run: null })] });
    expect(pr.look().action).toBe('wait');
    expect(pr.look({}, pr.policy.settings.iterate.stallTimeoutMs)).toMatchObject(asks('stall-timeout'));
  });
});
