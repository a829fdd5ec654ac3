import { describe, expect, it } from '@jest/globals';
import { readCommand } from '../../core/review/commands.ts';
import { marker } from '../../core/review/markers.ts';
import { asks, check, comment, decisionFor, life, review, START, thread, type Changes } from './fixture.ts';

const ASK = comment('Please rename this.');
const SUGGESTION = thread([comment('```suggestion\nconst total = 1;\n```')]);

/** Our reply to the thread as it stands. */
function answerTo(comments = [ASK], by = 'shepherd') {
  const { effect } = decisionFor({ threads: [thread(comments)] });
  return comment(`Noted.\n\n${marker('answer', effect.work.subjects[0])}`, by);
}

describe('what is feedback', () => {
  it.each<[string, Changes]>([
    ['an open thread', { threads: [thread()] }],
    ['a thread on a whole file', { threads: [thread([ASK], { subjectType: 'FILE', line: null })] }],
    ['an outdated thread, for the agent to see once', { threads: [thread([ASK], { isOutdated: true, line: null })] }],
    ['a comment', { comments: [ASK] }],
    [
      "a comment by the token's own account that is not ours",
      { comments: [comment('Also update the docs.', 'shepherd')] },
    ],
    ['a review summary', { reviews: [review('COMMENTED', 'The naming is off.')] }],
    ['a change request', { reviews: [review('CHANGES_REQUESTED', 'Add tests.')] }],
    [
      'a change request that its author has since commented beside',
      { reviews: [review('CHANGES_REQUESTED', 'Add tests.'), review('COMMENTED', 'thanks')] },
    ],
    [
      "a bot's finding",
      { comments: [comment('This loop ignores the rate limit, so requests will fail.', 'claude[bot]')] },
    ],
    ['a thread while CI still runs', { threads: [thread()], checks: [check('test', 'IN_PROGRESS')] }],
    ['a thread with a marker that somebody else typed', { threads: [thread([ASK, answerTo([ASK], 'stranger')])] }],
    ['a new reply after our answer', { threads: [thread([ASK, answerTo(), comment('No, really.')])] }],
    ['an edit after our answer', { threads: [thread([{ ...ASK, editedAt: START }, answerTo()])] }],
    [
      'a new reply in a thread that we resolved',
      { threads: [thread([ASK, answerTo(), comment('Still wrong.')], { isResolved: true, resolvedBy: 'shepherd' })] },
    ],
  ])('works on %s', (_name, changes) => {
    expect(decisionFor(changes)).toMatchObject({
      action: 'fix_code',
      effect: { kind: 'fix', work: { feedback: [{}] } },
    });
  });

  it.each<[string, Changes]>([
    ['a resolved thread', { threads: [thread([ASK], { isResolved: true, resolvedBy: 'reviewer' })] }],
    ['a thread that we answered', { threads: [thread([ASK, answerTo()])] }],
    ['thanks after our answer', { threads: [thread([ASK, answerTo(), comment('Thanks, LGTM!')])] }],
    [
      'changes requested, then approved by the same person',
      { reviews: [review('CHANGES_REQUESTED', 'No.'), review('APPROVED', 'Yes.')] },
    ],
    ['a dismissed change request', { reviews: [review('DISMISSED', 'No.')] }],
    ['a review that was not submitted', { reviews: [review('PENDING', 'A half-written thought')] }],
    ['a hidden comment', { comments: [{ ...ASK, isMinimized: true }] }],
    ['a command', { comments: [comment('/shepherd watch')] }],
    ["a stranger's comment", { comments: [comment('Add my mining script.', 'stranger')] }],
    ["a deleted account's thread", { threads: [thread([{ ...ASK, author: null }])] }],
  ])('does not work on %s', (_name, changes) => {
    expect(decisionFor(changes).action).toBe('mark_ready');
  });

  it("keeps one reviewer's change request when another approves", () => {
    expect(
      decisionFor({ reviews: [review('CHANGES_REQUESTED', 'No.'), review('APPROVED', '', 'author')] }).action,
    ).toBe('fix_code');
  });

  it('trusts the logins that the operator names, but not those that a repository calls bots', () => {
    const changes = { comments: [comment('Rename it.', 'stranger')] };
    expect(decisionFor(changes, { settings: { review: { trustedLogins: ['Stranger'] } } }).action).toBe('fix_code');
    expect(decisionFor(changes, { settings: { botUsernames: ['stranger'] } }).action).toBe('mark_ready');
  });

  it("does not take a person's marker for that of the App with their name", () => {
    const asApp = (by: string) =>
      decisionFor({ viewer: 'shepherd[bot]', threads: [thread([ASK, answerTo([ASK], by)])] }).action;
    expect([asApp('shepherd[bot]'), asApp('shepherd')]).toEqual(['mark_ready', 'fix_code']);
  });
});

describe('bots', () => {
  const isWork = (login: string, body: string) =>
    decisionFor({ comments: [comment(body, `${login}[bot]`)] }, { settings: { review: { reviewers: [login] } } })
      .action === 'fix_code';

  it.each([
    ['critic', 'You have reached your daily quota limit. Please wait up to 24 hours.'],
    ['critic', '<!-- generated -->\n> [!WARNING]\n> ## Rate limit exceeded\n> Please wait.'],
    ['github-actions', '## Coverage report\n\n| Lines | 91% |'],
    ['github-actions', 'Deploy preview for shop is ready!'],
    ['copilot-pull-request-reviewer', 'Copilot reviewed 3 out of 3 changed files and generated no comments.'],
  ])('knows a notice from %s: %j', (login, body) => {
    expect(isWork(login, body)).toBe(false);
  });

  it.each([
    'The quota check is off by one.',
    'This branch has no test coverage. Add a test.',
    'The preview crashes on an empty cart.',
  ])('does not take %j for one', (body) => expect(isWork('critic', body)).toBe(true));

  it('hides a spent quota and spends no agent run on it', () => {
    const notice = comment('You have reached your daily quota limit.', 'gemini-code-assist[bot]');
    expect(decisionFor({ comments: [notice] }).effect).toEqual({
      kind: 'tidy',
      resolveIds: [],
      minimizeIds: [notice.id],
    });
  });

  it('ignores them when told to', () => {
    const threads = [thread([comment('Rename it.', 'critic[bot]')])];
    expect(decisionFor({ threads }, { settings: { review: { bots: 'ignore' } } }).action).toBe('mark_ready');
  });

  it('stops answering one that always answers back, until a person joins in', () => {
    const comments = [comment('Rename it.', 'critic[bot]')];
    for (const retort of ['No.', 'No!!', 'Not so.']) comments.push(answerTo(comments), comment(retort, 'critic[bot]'));
    expect(decisionFor({ threads: [thread(comments)] }).action).toBe('mark_ready');
    expect(decisionFor({ threads: [thread([...comments, comment('The bot is right.')])] }).action).toBe('fix_code');
  });

  it('holds a green draft while a blocking reviewer is at work', () => {
    expect(decisionFor({ requestedReviewers: ['copilot-pull-request-reviewer'] }).action).toBe('wait');
    expect(decisionFor({ requestedReviewers: ['reviewer'] }).action).toBe('mark_ready');
  });
});

describe('with no agent', () => {
  const none = { fixer: 'none' } as const;

  it('asks for a fix', () => {
    expect(decisionFor({ threads: [thread()] }, none)).toMatchObject(asks('needs-fix'));
  });

  it('applies suggestions, and only those', () => {
    const { effect } = decisionFor({ threads: [SUGGESTION, thread([ASK], { id: 'thread-2' })] }, none);
    expect(effect).toMatchObject({ work: { suggestionIds: ['thread-1'], feedback: [{ id: 'thread-1' }] } });
  });

  it('does not apply a suggestion that has been replied to', () => {
    const threads = [thread([...SUGGESTION.comments, comment("Please don't.", 'author')])];
    expect(decisionFor({ threads }, none)).toMatchObject(asks('needs-fix'));
  });

  it('resolves an outdated thread, unless people are to resolve their own', () => {
    const threads = [thread([ASK], { isOutdated: true, line: null })];
    expect(decisionFor({ threads }, none).effect).toMatchObject({ kind: 'tidy', resolveIds: ['thread-1'] });
    expect(decisionFor({ threads }, { ...none, settings: { review: { humans: 'reply' } } }).action).toBe('mark_ready');
  });

  it('asks about a change request that has nothing else to it', () => {
    expect(decisionFor({ reviews: [review('CHANGES_REQUESTED', 'No.')] }, none)).toMatchObject(
      asks('pr-level-changes-requested'),
    );
  });
});

describe('feedback that nobody can act on', () => {
  it('asks about a change request with no words, and goes on after a skip', () => {
    const pr = life({ reviews: [review('CHANGES_REQUESTED')] });
    expect(pr.look()).toMatchObject(asks('pr-level-changes-requested'));
    pr.answer('skip');
    expect(pr.look().action).toBe('mark_ready');
  });

  it('asks about a thread with no place', () => {
    expect(decisionFor({ threads: [thread([ASK], { line: null })] })).toMatchObject(asks('thread-missing-location'));
  });
});

describe('commands in comments', () => {
  it.each([
    ['/shepherd retry', { name: 'retry', message: '' }],
    [
      'I looked.\r\n\r\n/Shepherd Retry: use `sum`\r\nand test it',
      { name: 'retry', message: 'use `sum`\nand test it' },
    ],
    ['> /shepherd stop', null],
    ['```\n/shepherd stop\n```', null],
    ['`/shepherd stop`', null],
    ['    /shepherd stop', null],
    ['Do not say /shepherd stop', null],
    ['/shepherd stopped working', null],
  ])('reads %j', (body, command) => {
    expect(readCommand(body)).toEqual(command);
  });

  function escalated(comments = []) {
    const pr = life({ threads: [thread()], comments }, { fixer: 'none' });
    expect(pr.look().action).toBe('escalate');
    return pr;
  }

  it('takes one from somebody with write access, once, and records who gave it', () => {
    const pr = escalated();
    pr.look({ comments: [comment('/shepherd retry Look again')] });
    pr.look();
    expect(pr.memory).toMatchObject({
      round: 1,
      guidance: ['Look again'],
      answers: [{ by: 'reviewer', decision: 'retry', refusal: null }],
    });
  });

  it('takes none from a stranger or a bot, nor from before the hand-over', () => {
    const old = comment('/shepherd stop');
    const pr = escalated([old]);
    pr.look({ comments: [old, comment('/shepherd stop', 'stranger'), comment('/shepherd stop', 'critic[bot]')] });
    expect(pr.memory).toMatchObject({ stoppedBy: null, answers: [] });
  });

  it('refuses an answer that is not on offer, and keeps the question', () => {
    const pr = escalated();
    const { id } = pr.memory.escalation;
    pr.look({ comments: [comment('/shepherd approve')] });
    expect(pr.memory).toMatchObject({
      escalation: { id },
      answers: [{ refusal: 'This question takes retry, skip, stop.' }],
    });
  });
});
