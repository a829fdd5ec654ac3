import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { startSimulator, type Simulator } from '../../simulator/index.ts';
import { startAgents, writes } from '../support/agent.ts';
import { runCli } from '../support/cli.ts';
import { laptop } from '../support/laptop.ts';
import { cleanEnv } from '../support/machine.ts';
import { startTemporal, temporalBinary } from '../support/temporal.ts';
import { until } from '../support/wait.ts';
import { FAILING_TEST, kindsOfWrite, LOST_RUNNER, priceCi } from '../support/world.ts';

let github: Simulator;
let agents: Awaited<ReturnType<typeof startAgents>>;
let repos = 0;

beforeAll(async () => {
  [github, agents] = await Promise.all([startSimulator(), startAgents()]);
});
afterAll(async () => {
  agents.close();
  await github.close();
});

function openDraft(ci = priceCi, price = 'fine\n') {
  const repo = github.createRepo(`acme/shop-${++repos}`, { files: { 'price.js': 'old\n' }, ci });
  return { repo, pr: repo.openPullRequest({ draft: true, files: { 'price.js': price } }) };
}

const stillRunning = () => ({ test: 'running' });

describe('watch', () => {
  it.concurrent('resumes after SIGKILL in the middle of a write, repeats nothing, and leaves no server', async () => {
    const { repo, pr } = openDraft(
      ({ files, attempt }) => ({
        test: files['price.js'] !== 'broken\n' ? 'success' : attempt === 1 ? LOST_RUNNER : FAILING_TEST,
      }),
      'broken\n',
    );
    agents.script(repo.fullName, writes({ 'price.js': 'fixed\n' }));
    const machine = laptop(github, { agent: agents.command });
    const stopListening = repo.onWrite(() => {
      stopListening();
      pr.reviewComment({ path: 'price.js', line: 1, body: 'This drops the tax.' });
    });
    // The reply lands, and its answer never comes.
    const hang = repo.faults.next('hang', { operation: 'addPullRequestReviewThreadReply', afterEffect: true });

    const first = machine.start('watch', pr.ref);
    await until('the reply has landed', () => pr.writes('addPullRequestReviewThreadReply').length);
    await first.kill('SIGKILL');
    await until('its server has gone', () => !machine.runsServer());
    hang.mend();
    const second = await machine.run('watch', pr.url, '--format', 'json');

    expect(second.code).toBe(0);
    const kinds = kindsOfWrite(pr);
    expect(kinds.filter((kind) => kind !== 'push' && kind !== 'updatePullRequest')).toEqual([
      'rerun-failed-jobs',
      'addPullRequestReviewThreadReply',
      'resolveReviewThread',
      'markPullRequestReadyForReview',
    ]);
    expect(pr.writes('push')).toHaveLength(1);
    expect(agents.runsIn(repo.fullName)).toHaveLength(1);
    const events = second.stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    expect(events.at(-1)).toMatchObject({ type: 'end', pr: pr.ref, outcome: 'ready', headSha: pr.headSha });
    expect(events.map(({ action }) => action)).not.toContain('rerun_ci');
    expect(first.output.stdout).toMatch(/Web UI: http:\/\/127\.0\.0\.1:\d+\/namespaces/);
    expect(first.output.stdout).not.toContain('\x1b');
    expect(machine.runsServer()).toBe(false);
  });

  it.concurrent('is joined by a second one, which carries on when the first exits', async () => {
    const [{ pr: one }, { pr: other }] = [openDraft(stillRunning), openDraft(stillRunning)];
    const machine = laptop(github);
    const first = machine.start('watch', one.ref);
    await first.printed(/Waiting for test/);
    const second = machine.start('watch', other.ref);
    await second.printed(/Waiting for test/);
    expect(await machine.json('list')).toMatchObject([{ phase: 'watching' }, { phase: 'watching' }]);

    one.close();
    expect(await first.exited).toMatchObject({ code: 2, stdout: expect.stringContaining('was closed') });
    other.setCheck('test', 'success');
    const { code, stdout } = await second.exited;

    expect(code).toBe(0);
    expect(stdout.match(/Waiting for test/g)).toHaveLength(1);
    expect([kindsOfWrite(one), kindsOfWrite(other)]).toEqual([[], ['markPullRequestReadyForReview']]);
  });

  it.concurrent('exits 3 with the question, which can be shown and answered while nothing runs', async () => {
    const { pr } = openDraft();
    pr.comment('Please also update the docs.');
    const machine = laptop(github);

    const asked = await machine.run('watch', pr.ref);
    expect(asked).toMatchObject({ code: 3, stdout: expect.stringContaining(`pr-shepherd decide ${pr.ref} skip`) });
    expect(await machine.json('show', pr.ref)).toMatchObject({
      phase: 'escalated',
      action: 'escalate',
      headSha: pr.headSha,
      escalation: { triggers: ['needs-fix'] },
    });
    const wrong = await machine.run('decide', pr.ref, 'approve');
    expect(wrong).toMatchObject({ code: 1, stderr: expect.stringContaining('This question takes retry, skip, stop.') });
    expect(await machine.run('decide', pr.ref, 'skip')).toMatchObject({
      code: 0,
      stderr: expect.stringContaining('paused'),
    });
    expect(kindsOfWrite(pr)).toEqual(['addComment']);

    expect((await machine.run('watch', pr.ref)).code).toBe(0);
    expect(kindsOfWrite(pr)).toEqual(['addComment', 'updateIssueComment', 'markPullRequestReadyForReview']);
  });

  it.concurrent('pauses on Ctrl-C, and can then be stopped for good', async () => {
    const { pr } = openDraft(stillRunning);
    const machine = laptop(github);
    const watch = machine.start('watch', pr.ref);
    await watch.printed(/Waiting for test/);

    expect(await watch.kill('SIGINT')).toMatchObject({
      code: 130,
      stderr: expect.stringMatching(/^\s*Interrupted\. .*resume\.\n$/),
    });
    expect(machine.runsServer()).toBe(false);
    pr.setCheck('test', 'success');
    expect(await machine.run('stop', pr.ref)).toMatchObject({ code: 0, stdout: `Stopped shepherding ${pr.ref}.\n` });
    expect(await machine.run('show', pr.ref)).toMatchObject({ stdout: expect.stringContaining('done (stopped)') });
    expect(pr.writes()).toEqual([]);
  });

  it.concurrent(
    'with --detach returns at once, and its background process ends with the last pull request',
    async () => {
      const { pr } = openDraft(stillRunning);
      const machine = laptop(github);
      try {
        expect((await machine.run('watch', pr.ref, '--detach')).code).toBe(0);
        expect(machine.runsServer()).toBe(true);
      } finally {
        pr.setCheck('test', 'success');
      }
      await until('it is marked ready', () => !pr.isDraft);
      await until('the server has gone', () => !machine.runsServer(), 60_000, 250);
    },
  );

  it.concurrent(
    'runs a worker of its own against an existing Temporal, and notices a terminated workflow',
    async () => {
      const temporal = await startTemporal();
      const [{ pr: green }, { pr: slow }] = [openDraft(), openDraft(stillRunning)];
      const watch = laptop(github, { env: temporal.env }).start('watch', green.ref, slow.ref);
      await watch.printed(/Waiting for test/);
      await temporal.client.workflow.getHandle(`${new URL(github.url).host}/${slow.ref}`).terminate();

      expect((await watch.exited).code).toBe(2);
      expect(green.isDraft).toBe(false);
    },
  );

  it.concurrent('with --dry-run says what it would do, and neither writes nor starts anything', async () => {
    const { pr } = openDraft(() => ({ test: LOST_RUNNER }));
    const machine = laptop(github, { env: { TEMPORAL_CLI_PATH: '/nonexistent' } });

    expect(await machine.json('watch', pr.ref, '--dry-run')).toMatchObject({ action: 'rerun_ci', dryRun: true });
    expect(await machine.json('list')).toEqual([]);
    expect(pr.writes()).toEqual([]);
  });
});

describe('ordinary mistakes', () => {
  it.concurrent.each<[string, (ref: string) => string[], object, RegExp]>([
    ['no token', (ref) => ['watch', ref], { GH_TOKEN: '', PATH: '/nonexistent' }, /GH_TOKEN/],
    ['a bad token', (ref) => ['watch', ref], { GH_TOKEN: 'wrong' }, /token/i],
    ['a wrong number', (ref) => ['watch', `${ref}99`], {}, /#199/],
    ['no checkout', () => ['watch'], {}, /git/],
    ['a mistyped duration', (ref) => ['watch', ref, '--ready-delay', '1hr'], {}, /Did you mean 1h\?/],
    ['a mistyped flag', (ref) => ['watch', ref, '--dryrun'], {}, /Did you mean --dry-run\?/],
    ['a mistyped decision', (ref) => ['decide', ref, 'yes'], {}, /one of retry, skip, approve, stop/],
    ['a pull request that was not handed over', (ref) => ['show', ref], {}, /not being shepherded.*watch/],
    ['a missing Temporal binary', (ref) => ['watch', ref], { TEMPORAL_CLI_PATH: '/nonexistent' }, /TEMPORAL_CLI_PATH/],
  ])('%s gets one clear message', async (_name, args, env, message) => {
    const { pr } = openDraft();
    const { code, stdout, stderr } = await laptop(github, { env }).run(...args(pr.ref));

    expect({ code, stdout }).toEqual({ code: 1, stdout: '' });
    expect(stderr).toMatch(message);
    expect(stderr.trim().split('\n').length).toBeLessThanOrEqual(2);
    expect(pr.writes()).toEqual([]);
  });

  it.concurrent('an agent that is not installed becomes a question that names it', async () => {
    const { pr } = openDraft(priceCi, 'broken\n');
    const { code, stdout } = await laptop(github, { agent: ['no-such-agent'] }).run('watch', pr.ref);

    expect(code).toBe(3);
    expect(stdout).toMatch(/agent-blocked[^]*no executable no-such-agent/);
  });
});

it.concurrent('demo takes its pull request to ready with no token, and says that its agent is a script', async () => {
  const { code, stdout, stderr } = await runCli(['demo'], { env: cleanEnv({ TEMPORAL_CLI_PATH: temporalBinary() }) });

  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  expect(stdout).toMatch(/the agent is a script[^]*rerun_ci[^]*fix_code[^]*mark_ready[^]*no longer a draft/);
});
