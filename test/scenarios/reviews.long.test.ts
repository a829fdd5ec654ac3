import { describe, expect, it } from '@jest/globals';
import { writes, type AgentScript } from '../support/agent.ts';
import { until } from '../support/wait.ts';
import { CODEX, outsideDiff, rabbitPoint, rabbitReview, ROUNDING, TAX } from '../rules/bot-posts.ts';
import { useWorld } from '../support/world.ts';
import { FIX, given, GREEN, isReady, RED, STAY, stop, suggestion, written } from './support.ts';

// The harder case throughout: the token belongs to the pull request's author.
const world = useWorld({ login: 'author' });

const BOT = { by: 'coderabbitai[bot]' };
const REMARK = { path: 'price.js', line: 1, body: 'This drops the tax.' };
const declines: AgentScript = (run) => run.all('acknowledged', 'The caller adds it.');
const fixesEachTime: AgentScript = (run) => writes({ [`fix-${run.number}.js`]: 'more\n' })(run);

function open(agent: AgentScript, options = {}) {
  const repo = world.createRepo({ agent });
  return { repo, pr: repo.openPullRequest({ ...GREEN, ...options }) };
}

describe('feedback', () => {
  it.concurrent('of every kind goes into one push with a failure, while CI still runs', async () => {
    const { repo, pr } = open(writes(FIX), RED);
    pr.setCheck('preview', 'running', { app: 'previews' });
    const thread = pr.reviewComment(REMARK);
    thread.reply('And the discount.', { by: 'second' });
    pr.comment('Please mention the currency.');
    pr.review({ body: 'The names could be clearer.', by: 'second' });
    const request = pr.review({ state: 'CHANGES_REQUESTED', body: 'Round the total.' });
    await (await world.watch(pr)).ends('ready');

    expect(given(repo)).toEqual(['check thread review review comment']);
    expect(repo.agentRuns()[0].task.items[1].text).toMatch(/reviewer wrote:\nThis drops.*second wrote:\nAnd the/s);
    expect(written(pr)).toBe('push, describe, reply, resolve, comment, ready');
    for (const { body } of [thread.comments()[2], pr.comments()[1]]) {
      expect(body).toContain(`${pr.url}/commits/${pr.headSha}`);
      expect(body).toContain('Automated message');
    }
    expect(pr.comments()[1].body.match(/Fixed in/g)).toHaveLength(3);
    expect(request.state).toBe('CHANGES_REQUESTED');
  });

  it.concurrent('is not a request that was since approved, nor a review that is not submitted', async () => {
    const { repo, pr } = open(declines);
    pr.review({ state: 'CHANGES_REQUESTED', body: 'Round the total.' });
    pr.review({ state: 'APPROVED' });
    pr.review({ state: 'PENDING', body: 'Still thinking.', comments: [REMARK], by: 'author' });
    await (await world.watch(pr)).ends('ready');
    expect([written(pr), given(repo)]).toEqual(['ready', []]);
  });

  it.concurrent('is found on a later page', async () => {
    const { repo, pr } = open(declines);
    for (let count = 0; count < 120; count++) pr.reviewComment(REMARK).resolve();
    const { id } = pr.reviewComment(REMARK);
    await (await world.watch(pr)).ends('ready');
    expect(repo.agentRuns().map(({ task }) => task.items)).toMatchObject([[{ id }]]);
    expect(written(pr)).toBe('describe, reply, ready');
  });

  it.concurrent('is reopened by an edit or a reply, also from the owner of the token, and not by ours', async () => {
    const { repo, pr } = open(fixesEachTime);
    const thread = pr.reviewComment(REMARK);
    const shepherd = await world.watch(pr, STAY);
    const hasReplied = async (times: number) => {
      await until(`reply ${times}`, () => pr.writes('addPullRequestReviewThreadReply').length === times);
      await isReady(shepherd);
    };
    await hasReplied(1);
    thread.edit('This drops the tax and the discount.');
    await shepherd.looksAgain();
    await hasReplied(2);
    thread.reply(`> ${thread.comments()[1].body.replaceAll('\n', '\n> ')}\n\nNot quite.`, { by: 'author' });
    await hasReplied(3);

    await shepherd.looksAgain();
    await stop(shepherd);
    expect(given(repo)).toEqual(['thread', 'thread', 'thread']);
    expect(written(pr)).toBe('push, describe, reply, resolve, ready, push, describe, reply, push, describe, reply');
  });

  it.concurrent('from a stranger is withheld, in a linked issue too, and shown as waiting for a person', async () => {
    world.github.addUser('stranger', { permission: 'read' });
    const repo = world.createRepo({ agent: declines });
    const own = repo.openIssue({ title: 'Charge tax', body: 'Ten per cent.' });
    own.comment('STRANGE comment', { by: 'stranger' });
    const theirs = repo.openIssue({ title: 'STRANGE title', body: 'STRANGE body', author: 'stranger' });
    const pr = repo.openPullRequest({ ...GREEN, closes: [own.number, theirs.number] });
    pr.reviewComment(REMARK).reply('STRANGE reply', { by: 'stranger' });
    pr.reviewComment({ ...REMARK, body: suggestion('STRANGE\n'), by: 'stranger' });
    pr.comment('STRANGE request', { by: 'stranger' });
    const { view, reason } = await (await world.watch(pr)).ends('ready');

    const [{ task, prompt }] = repo.agentRuns();
    expect(task.issues[0]).toMatchObject({ title: 'Charge tax', body: 'Ten per cent.' });
    expect(JSON.stringify([task, prompt])).not.toContain('STRANGE');
    expect(reason).toContain('3 review items left to a person');
    expect(view?.feedback.forPersonItems[2].text).toMatch(/stranger's comment.*without write access/);
    expect([written(pr), given(repo)]).toEqual(['describe, reply, ready', ['thread']]);
  });
});

describe('a verdict', () => {
  it.concurrent('that is left out, or says "fixed" with no change, is an attempt and gets no reply', async () => {
    const { repo, pr } = open((run) => (run.number === 1 ? { items: [] } : run.all('fixed')));
    pr.reviewComment(REMARK);
    const shepherd = await world.watch(pr, { iterate: { fixAttemptsPerThread: 2 } });
    await shepherd.asks('fix-thrash');
    expect([written(pr), given(repo)]).toEqual(['comment', ['thread', 'thread']]);
    await stop(shepherd);
  });

  it.concurrent('of "fixed" is posted only once GitHub shows the commit', async () => {
    const { repo, pr } = open(writes(FIX));
    pr.reviewComment(REMARK);
    repo.configure({ headLagMs: Infinity });
    const shepherd = await world.watch(pr);
    await shepherd.waitsFor(/Waiting for GitHub to show/);
    expect(written(pr)).toBe('push');

    pr.showHead();
    await shepherd.ends('ready');
    expect(written(pr)).toBe('push, describe, reply, resolve, ready');
  });

  it.concurrent('that declines gives its reason and leaves the thread open, though our push outdates it', async () => {
    const { pr } = open((run) => {
      run.write(FIX);
      const [check, thread] = run.task.items;
      const declined = { id: thread.id, verdict: 'not_relevant', note: 'The caller adds it.' };
      return { summary: 'Mend the total', items: [{ id: check.id, verdict: 'fixed' }, declined] };
    }, RED);
    const thread = pr.reviewComment(REMARK);
    await (await world.watch(pr)).ends('ready');
    expect(thread.comments()[1].body).toMatch(/^Left unchanged.*The caller adds it/);
    expect([thread.isOutdated, written(pr)]).toEqual([true, 'push, describe, reply, ready']);
  });

  it.concurrent('that declines a reply opens the thread that we had resolved', async () => {
    const { pr } = open((run) => (run.number === 1 ? fixesEachTime : declines)(run));
    const thread = pr.reviewComment(REMARK);
    const shepherd = await world.watch(pr, STAY);
    await isReady(shepherd);
    thread.reply('The discount is still missing.');
    await shepherd.waitsFor(/1 review item left to a person/);
    expect(written(pr)).toBe('push, describe, reply, resolve, ready, describe, unresolve, reply');
    await stop(shepherd);
  });

  it.concurrent('of needs_human asks, until the author resolves the thread', async () => {
    const { repo, pr } = open((run) => (run.number === 1 ? declines(run) : run.all('needs_human', 'A redesign.')));
    const thread = pr.reviewComment(REMARK);
    const shepherd = await world.watch(pr, STAY);
    await isReady(shepherd);
    thread.reply('I insist.');
    expect((await shepherd.asks('needs-human')).escalation?.message).toContain('A redesign.');

    thread.resolve({ by: 'author' });
    await isReady(shepherd);
    await until('the question is taken back', () => pr.writes('updateIssueComment').length > 0);
    expect([written(pr), given(repo)]).toEqual(['describe, reply, ready, comment, edit', ['thread', 'thread']]);
    await stop(shepherd);
  });

  it.concurrent('waits while the owner of the token has a review in draft', async () => {
    const { pr } = open(declines);
    pr.reviewComment(REMARK);
    const draft = pr.review({ state: 'PENDING', by: 'author' });
    const shepherd = await world.watch(pr);
    await shepherd.asks('pending-review');
    expect(written(pr)).toBe('comment');

    draft.submit();
    await shepherd.ends('ready');
    expect(written(pr)).toBe('comment, edit, describe, reply, ready');
  });

  it.concurrent.each([
    ['reply', 'push, describe, reply, comment, ready'],
    ['hide', 'push, describe, reply, resolve, comment, dismiss, hide, ready'],
  ] as const)('is followed up as review.humans: %s says', async (humans, expected) => {
    const { pr } = open(writes(FIX));
    pr.review({ state: 'CHANGES_REQUESTED', body: 'Round the total.', comments: [REMARK] });
    pr.comment('Please mention the currency.');
    await (await world.watch(pr, { review: { humans } })).ends('ready');
    expect(written(pr)).toBe(expected);
  });

  it.concurrent('is asked of the agent once before an outdated thread is resolved', async () => {
    const { repo, pr } = open((run) => run.all('not_relevant'));
    pr.reviewComment(REMARK);
    pr.push({ files: FIX });
    await (await world.watch(pr)).ends('ready');
    expect(repo.agentRuns()).toMatchObject([{ task: { items: [{ text: expect.stringContaining('has changed') }] } }]);
    expect(written(pr)).toBe('describe, reply, resolve, ready');
  });
});

describe('a bot', () => {
  it.concurrent('costs no agent run for a notice', async () => {
    const { repo, pr } = open(declines);
    pr.comment('You have reached your daily quota limit.', { by: 'gemini-code-assist[bot]' });
    pr.comment('## Coverage report\n91% (+0.2%)', { by: 'github-actions[bot]' });
    pr.comment('Deploy Preview for shop ready!', { by: 'previews[bot]' });
    await (await world.watch(pr)).ends('ready');
    expect([written(pr), given(repo)]).toEqual(['hide, ready', []]);
  });

  it.concurrent('has each finding in its body answered, and a comment that asks for nothing is not', async () => {
    const { repo, pr } = open((run) => {
      run.write(FIX);
      const items = run.task.items.map(({ id, kind }) => ({ id, verdict: kind === 'review' ? 'fixed' : 'no_request' }));
      return { summary: 'Mend the total', items };
    });
    pr.review({ body: rabbitReview(outsideDiff(rabbitPoint('3', ROUNDING), rabbitPoint('12', TAX))), ...BOT });
    pr.comment('Kiitos paljon!');
    const { view } = await (await world.watch(pr)).ends('ready');
    expect([written(pr), given(repo), view?.feedback.forPerson]).toEqual([
      'push, describe, comment, ready',
      ['comment review review'],
      0,
    ]);
    expect(repo.agentRuns()[0].task.items[2]).toMatchObject({ path: 'src/cart.js', line: 12 });
    expect(
      pr
        .comments()
        .at(-1)
        ?.body.match(/Fixed in/g),
    ).toHaveLength(2);
  });

  it.concurrent('is awaited while it shows its eyes, and left to a person after its rounds', async () => {
    const { repo, pr } = open(fixesEachTime);
    pr.react('EYES', { by: CODEX });
    const shepherd = await world.watch(pr, { review: { maxBotRounds: 1 } });
    await shepherd.reaches('it waits', ({ reason }) => reason.includes('chatgpt-codex-connector to finish'));
    repo.onWrite(({ kind }) => {
      if (kind !== 'resolveReviewThread') return;
      pr.reviewComment({ ...REMARK, body: 'And the discount.', by: CODEX });
      pr.unreact('EYES', { by: CODEX });
    });
    pr.reviewComment({ ...REMARK, by: CODEX });
    const { view } = await shepherd.ends('ready');
    expect(written(pr)).toBe('push, describe, reply, resolve, ready');
    expect(view?.feedback.forPersonItems).toMatchObject([{ text: expect.stringContaining('review.maxBotRounds') }]);
  });

  it.concurrent('is passed over under review.bots: ignore', async () => {
    const { repo, pr } = open(declines);
    pr.review({ state: 'CHANGES_REQUESTED', body: 'Round the total.', comments: [REMARK], ...BOT });
    await (await world.watch(pr, { review: { bots: 'ignore' } })).ends('ready');
    expect([written(pr), given(repo)]).toEqual(['ready', []]);
  });

  it.concurrent('that confirms a fix does not get its thread opened again', async () => {
    const { repo, pr } = open((run) => (run.number === 1 ? fixesEachTime : declines)(run));
    const thread = pr.reviewComment({ ...REMARK, ...BOT });
    repo.onWrite(({ kind }) => kind === 'resolveReviewThread' && thread.reply('That settles it.', BOT));
    await (await world.watch(pr)).ends('ready');
    expect(written(pr)).toBe('push, describe, reply, resolve, ready');
    expect(given(repo)).toHaveLength(1);
  });

  it.concurrent('that always answers back is answered three times', async () => {
    const { repo, pr } = open(declines);
    const thread = pr.reviewComment({ ...REMARK, ...BOT });
    repo.onWrite(({ kind }) => kind === 'addPullRequestReviewThreadReply' && thread.reply('Are you sure?', BOT));
    const { view } = await (await world.watch(pr)).ends('ready');
    expect(written(pr)).toBe('describe, reply, reply, reply, ready');
    expect(view?.feedback.forPersonItems[0].text).toContain('the bot keeps replying');
  });
});

describe('suggestions', () => {
  it.concurrent('are applied exactly, in one commit that credits each reviewer, with no agent', async () => {
    const cases = [
      { path: 'range.js', before: 'a\nb\nc\nd\n', startLine: 2, line: 3, text: 'X\n', after: 'a\nX\nd\n' },
      { path: 'deletion.js', before: 'a\nb\nc\n', line: 2, text: '', after: 'a\nc\n' },
      { path: 'fence.md', before: 'a\n', line: 1, text: '```js\nX\n```\n', after: '```js\nX\n```\n' },
      { path: 'crlf.bat', before: 'a\r\nb\r\n', line: 1, text: 'X\nY\n', after: 'X\r\nY\r\nb\r\n' },
      { path: 'unended.js', before: 'a\nb', line: 2, text: 'X\n', after: 'a\nX' },
      { path: 'run.sh', before: 'a\n', mode: '100755', line: 1, text: 'X\n', after: 'X\n' },
    ];
    const files = Object.fromEntries(
      cases.map(({ path, before, mode = '100644' }) => [path, { content: before, mode }]),
    );
    const { repo, pr } = open(declines, { files });
    for (const [index, { path, startLine, line, text }] of cases.entries()) {
      pr.reviewComment({ path, startLine, line, body: suggestion(text, '````'), by: index % 2 ? 'ada' : 'bob' });
    }
    await (await world.watch(pr)).ends('ready');

    expect(cases.map(({ path }) => pr.file(path))).toEqual(cases.map(({ after }) => after));
    expect(repo.git('ls-tree', pr.headSha, 'run.sh')).toMatch(/^100755/);
    const [, { message }, ...more] = pr.commits();
    expect(message.match(/(?<=Co-authored-by: )\w+/g)?.toSorted()).toEqual(['ada', 'bob']);
    expect(pr.threads().filter(({ isResolved }) => !isResolved)).toEqual([]);
    expect([more, pr.writes('push').length, given(repo)]).toEqual([[], 1, []]);
  });

  it.concurrent('that contradict each other both go to the agent, and so wait for its usage limit', async () => {
    const { repo, pr } = open(() => ({ exitCode: 75 }));
    for (const by of ['ada', 'bob']) pr.reviewComment({ ...REMARK, body: suggestion(`${by}\n`), by });
    const shepherd = await world.watch(pr);
    await until(
      'it waits or loops',
      async () => given(repo).length > 1 || /resets/.test((await shepherd.state()).reason),
    );
    await stop(shepherd);
    expect([written(pr), given(repo)]).toEqual(['', ['thread thread']]);
  });
});

describe('the description', () => {
  it.concurrent("gets a journal, and keeps the author's text, also what they write while the agent works", async () => {
    const { pr } = open((run) => {
      if (run.number === 1) pr.edit({ body: 'Adds *tax*.\r\n\r\n- [ ] Ask finance' });
      return (run.number === 1 ? writes(FIX) : declines)(run);
    }, RED);
    const { title } = pr;
    const shepherd = await world.watch(pr, STAY);
    await isReady(shepherd);
    pr.reviewComment(REMARK);
    await shepherd.waitsFor(/left to a person/);
    await stop(shepherd);

    const [own, journal] = pr.body.split('\r\n\r\n## Shepherd Journal\r\n\r\n');
    expect([pr.title, own]).toEqual([title, 'Adds *tax*.\r\n\r\n- [ ] Ask finance']);
    expect(journal).toMatch(
      /^- Pushed .*Mend it\r\n- \w+ was made by the agent, unproven: .*\r\n- \[A thread\].*The caller adds it\\?\.$/,
    );
  });

  it.concurrent('and the title change when the agent says that the scope did', async () => {
    const scope = { title: 'Add tax and discounts', description: 'Now with discounts.' };
    const { pr } = open(writes(FIX, scope), { ...RED, body: 'Adds tax.' });
    await (await world.watch(pr)).ends('ready');
    expect(pr.title).toBe(scope.title);
    expect(pr.body).toMatch(/^Now with discounts\.\n\n## Shepherd Journal\n\n- Pushed/);
    expect(written(pr)).toBe('push, describe, ready');
  });

  it.concurrent("stays the author's when they rewrite it while the agent does", async () => {
    const { pr } = open((run) => {
      pr.edit({ title: 'My own title', body: 'My own words.' });
      return writes(FIX, { title: 'Its title', description: 'Its words.' })(run);
    }, RED);
    await (await world.watch(pr)).ends('ready');
    expect([pr.title, pr.body]).toEqual(['My own title', expect.stringMatching(/^My own words\.\n\n## Shepherd/)]);
  });
});
