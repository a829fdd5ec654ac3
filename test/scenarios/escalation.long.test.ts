import { describe, expect, it } from '@jest/globals';
import { Client, ServiceError } from '@temporalio/client';
import { defaultPayloadConverter, RawValue } from '@temporalio/common';
import { sendAnswer } from '../../cli/instance/send-answer.ts';
import type { SimulatedPullRequest } from '../../simulator/index.ts';
import type { PullRequestInput } from '../../workflows/contract.ts';
import { startChat } from '../support/chat.ts';
import { runCli } from '../support/cli.ts';
import { until } from '../support/wait.ts';
import { FAILING_TEST, LOST_RUNNER, useWorld } from '../support/world.ts';
import { FIX, GREEN, isReady, RED, STAY, stop, suggestion, written } from './support.ts';

const refuseOnce = new Set<string>();
const { posts, url } = await startChat((text) => refuseOnce.delete(/\|(.*?)>/.exec(text)![1]));

// With no agent, any failure is a question. Histories are kept so short that each scenario continues as new often.
const world = useWorld({
  agent: false,
  settings: { notify: { url } },
  temporalArgs: ['--dynamic-config-value', 'limit.historyCount.suggestContinueAsNew=25'],
});

const REMARK = { path: 'price.js', line: 1, body: 'This drops the tax.' };
const postsAbout = (pr: SimulatedPullRequest) => posts.filter((text) => text.includes(`|${pr.ref}>`));
const told = (pr: SimulatedPullRequest) => postsAbout(pr).map((text) => text.split(':')[0]);

async function asked(options = RED, settings = {}) {
  const pr = world.createRepo().openPullRequest(options);
  if (options === GREEN) pr.reviewComment(REMARK);
  const shepherd = await world.watch(pr, settings);
  await shepherd.asks('needs-fix');
  return { pr, shepherd };
}

describe('a question', () => {
  it.concurrent('says everywhere what blocks, what was tried and how to answer', async () => {
    const repo = world.createRepo({ ci: ({ event }) => ({ test: event === 'push' ? 'success' : LOST_RUNNER }) });
    const pr = repo.openPullRequest(GREEN);
    const shepherd = await world.watch(pr, { checks: { maxReruns: 1 } });
    await shepherd.asks('needs-fix');

    const [{ body }] = pr.comments();
    const { stdout } = await runCli(['show', pr.ref], { env: world.env });
    const { currentDetails } = await shepherd.handle.query<{ currentDetails: string }>('__temporal_workflow_metadata');
    for (const text of [body, stdout, currentDetails, postsAbout(pr)[0]]) {
      expect(text).toMatch(/no agent is configured.*The runner failed.*retry.*skip.*stop/s);
      expect(text).not.toContain('approve');
    }
    for (const text of [body, stdout]) expect(text).toMatch(/What was tried.*Reran test.*\/actions\/runs\//s);
    expect(body).toContain('@author');
    expect(written(pr)).toBe('rerun, comment');
    await stop(shepherd);
    expect(pr.comments()).toMatchObject([{ body: expect.stringMatching(/no open question.*operator answered stop/s) }]);
  });

  it.concurrent('is asked once, though more fails and a bot chimes in, and goes when its cause does', async () => {
    const { pr, shepherd } = await asked();
    const { since } = (await shepherd.state()).escalation!;
    pr.setCheck('lint', FAILING_TEST);
    pr.comment('Deploy Preview for shop ready!', { by: 'previews[bot]' });
    await shepherd.reaches('it names both', () => pr.comments()[0].body.includes('lint'));
    expect((await shepherd.asks('needs-fix')).escalation?.since).toBe(since);

    pr.push({ files: FIX });
    await shepherd.ends('ready');
    expect(written(pr)).toBe('comment, edit, edit, ready');
    expect(told(pr)).toEqual(['Needs a decision (needs-fix)', 'Ready for review']);
  });

  it.concurrent('that is new calls people again, with a comment that points at the status comment', async () => {
    const { pr, shepherd } = await asked();
    await shepherd.decide('retry');
    await until('it has asked again', () => told(pr).length === 2);
    expect(pr.comments().map(({ body }) => body.split(/[\n(]/)[0])).toEqual([
      '### pr-shepherd needs a decision',
      '@author pr-shepherd has [a new question]',
    ]);
    expect(written(pr)).toBe('comment, edit, comment');
    await stop(shepherd);
  });

  it.concurrent('reaches a chat service that was down', async () => {
    const pr = world.createRepo().openPullRequest(RED);
    refuseOnce.add(pr.ref);
    const shepherd = await world.watch(pr);
    await until('the question arrives', () => told(pr).length > 0);
    pr.push({ files: FIX });
    await shepherd.ends('ready');
    expect(told(pr)).toEqual(['Needs a decision (needs-fix)', 'Ready for review']);
    expect(written(pr)).toBe('comment, edit, ready');
  });

  it.concurrent('about refused writes goes when a person makes them', async () => {
    const repo = world.createRepo({ ci: () => ({ test: LOST_RUNNER }) });
    const pr = repo.openPullRequest(GREEN);
    repo.faults.outage('forbidden', { operation: /rerun|markPullRequestReady/ });
    const shepherd = await world.watch(pr);
    await shepherd.asks('write-refused');
    pr.startRun({ test: 'success' });
    await until('it asks about the draft', () => told(pr).length === 2);

    pr.markReady();
    await shepherd.ends('ready');
    expect(repo.requests({ operation: /rerun|markPullRequestReady/ })).toHaveLength(2);
    expect(written(pr)).toBe('comment, edit, edit, comment, edit');
  });

  it.concurrent('is asked when nothing moves, and skip goes on without a reviewer that is stuck', async () => {
    const pr = world.createRepo().openPullRequest(GREEN);
    pr.requestReview('copilot[bot]');
    const shepherd = await world.watch(pr, { iterate: { stallTimeoutMs: 500 } });
    expect((await shepherd.asks('stall-timeout')).escalation?.message).toContain('Waiting for copilot');
    await shepherd.decide('skip');
    await shepherd.ends('ready');
    expect(written(pr)).toBe('comment, edit, ready');
  });

  it.concurrent('is not needed for a suggestion or an outdated thread', async () => {
    const pr = world.createRepo().openPullRequest(GREEN);
    pr.reviewComment(REMARK);
    pr.push({ files: { 'price.js': 'nearly\n' } });
    pr.reviewComment({ ...REMARK, body: suggestion('fixed\n') });
    await (await world.watch(pr)).ends('ready');
    expect(written(pr)).toBe('resolve, push, describe, reply, resolve, ready');
    expect(told(pr)).toEqual(['Ready for review']);
  });
});

describe('an answer', () => {
  it.concurrent('from the CLI is refused at once when it is wrong, and a skipped check is not green', async () => {
    const { pr, shepherd } = await asked();
    const decide = (answer: string) => runCli(['decide', pr.ref, answer], { env: world.env });
    expect(await decide('approve')).toMatchObject({ code: 1, stderr: expect.stringContaining('retry, skip, stop') });
    expect(await decide('skip')).toMatchObject({ code: 0 });
    expect((await shepherd.waitsFor(/Not green: test was left/)).answers).toMatchObject([{ decision: 'skip' }]);
    await stop(shepherd);
    expect([pr.isDraft, told(pr).length]).toEqual([true, 1]);
  });

  it.concurrent('by signal is taken after any number of malformed ones', async () => {
    const { pr, shepherd } = await asked(GREEN);
    const raw = (encoding: string, data: string) =>
      RawValue.fromPayload({ metadata: { encoding: Buffer.from(encoding) }, data: Buffer.from(data) });
    const malformed = [null, 7, 'maybe', [], { decision: 'skip', message: {} }, raw('json/plain', '{'), raw('x', '')];
    for (const name of ['decide', 'wake', 'configure', 'adopt', 'unknown']) {
      for (const input of malformed) await shepherd.handle.signal(name, input);
    }
    await shepherd.handle.signal('decide', 'skip');
    expect((await shepherd.ends('ready')).answers).toMatchObject([{ decision: 'skip' }]);
    expect(written(pr)).toBe('comment, edit, ready');
  });

  it.concurrent('by comment counts once, from a writer, and outside quotes and code', async () => {
    world.github.addUser('triager', { permission: 'triage' });
    const { pr, shepherd } = await asked();
    pr.comment('/shepherd stop', { by: 'triager' });
    pr.comment('/shepherd stop', { by: 'helper[bot]' });
    pr.comment('> /shepherd stop\n\n```\n/shepherd stop\n```');
    const command = pr.comment('/shepherd retry Look at the tax.', { by: 'maintainer' });
    await until('it has asked again', () => told(pr).length === 2);
    command.edit('/shepherd retry Look at the discount.');

    const { answers } = await shepherd.looksAgain();
    expect(answers).toMatchObject([{ by: 'maintainer', decision: 'retry', message: 'Look at the tax.' }]);
    expect(pr.comments()[0].body).toContain('maintainer answered retry');
    await stop(shepherd);
  });
});

it.concurrent('says so when it gives up waiting', async () => {
  const pr = world.createRepo({ ci: () => ({ test: 'queued' }) }).openPullRequest(GREEN);
  await (await world.watch(pr, { watch: { expiresMs: 500 } })).ends('expired');
  expect(postsAbout(pr)).toEqual([expect.stringMatching(/^No longer shepherded/)]);
  expect([written(pr), pr.comments()[0].body]).toEqual([
    'comment',
    expect.stringMatching(/watch expired.*Waiting for test/),
  ]);
});

it.concurrent('sends an answer again when Temporal drops it with a failed task', async () => {
  const { shepherd } = await asked(GREEN, STAY);
  const cause = Object.assign(new Error('The task failed.'), { code: 9, details: '', metadata: {} });
  const drops = [new ServiceError('Workflow Update failed', { cause })];
  const startUpdate = (input, next) => (drops.length > 0 ? Promise.reject(drops.pop()) : next(input));
  const { connection, options } = world.client;
  const client = new Client({
    connection,
    namespace: options.namespace,
    interceptors: { workflow: [{ startUpdate }] },
  });
  await sendAnswer(client.workflow.getHandle(shepherd.handle.workflowId), { decision: 'skip' });
  expect([drops, (await isReady(shepherd)).answers.length]).toEqual([[], 1]);
  await stop(shepherd);
});

it.concurrent('carries its memory, its settings and every signal across continue-as-new', async () => {
  const { pr, shepherd } = await asked(GREEN, STAY);
  const runs = new Set<string>();
  await shepherd.handle.signal('wake', { afterMs: 60_000 });
  for (let round = 1; round <= 4; round++) {
    await shepherd.handle.signal('decide', { decision: 'retry', message: `Round ${round}` });
    await until('it has asked again', () => told(pr).length > round);
    runs.add((await shepherd.handle.describe()).runId);
  }
  await shepherd.decide('skip');
  const { answers, timeline } = await isReady(shepherd);

  expect(runs.size).toBeGreaterThan(2);
  const { events } = await world.client.workflow.getHandle(shepherd.handle.workflowId, [...runs][0]).fetchHistory();
  const [input] = events?.at(-1)?.workflowExecutionContinuedAsNewEventAttributes?.input?.payloads ?? [];
  expect(defaultPayloadConverter.fromPayload<PullRequestInput>(input).carried?.wakeTimes).toContainEqual(
    expect.any(Number),
  );
  expect(answers.map(({ message }) => message)).toEqual(['Round 1', 'Round 2', 'Round 3', 'Round 4', null]);
  expect(timeline.map(({ seq }) => seq)).toEqual(timeline.map((_, index) => index + 1));
  expect(written(pr)).toBe(`comment, ${'edit, comment, '.repeat(4)}edit, ready`);
  await stop(shepherd);
});
