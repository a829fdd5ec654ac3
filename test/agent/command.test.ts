import { mkdirSync, readdirSync, statSync, truncateSync, utimesSync, existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from '@jest/globals';
import { findProgram } from '../support/machine.ts';
import { item, machine, never, write } from './stand-ins.ts';

describe('the command protocol', () => {
  it('hands over the task and the prompt in the checkout, and takes back verdicts and cost', async () => {
    const host = machine();
    const command = host.script(
      'agent',
      `report({ task, prompt: prompt() }); fs.writeFileSync('cart.js', 'mended'); answer('fixed', { costUsd: 0.25 });`,
    );

    const outcome = await host.work({ command, model: 'small' });

    expect(outcome).toEqual({
      outcome: 'finished',
      summary: 'Done',
      verdicts: [{ id: 'ci', verdict: 'fixed', note: 'Why' }],
      usage: { runs: 1, costUsd: 0.25, transcripts: [expect.stringContaining('acme-shop-42-fixer')] },
    });
    expect(host.reports()).toEqual([
      {
        task: { ...host.request().task, role: 'fixer', model: 'small' },
        prompt: expect.stringContaining('Text of ci'),
      },
    ]);
    expect(host.usages.map(({ runs, costUsd }) => [runs, costUsd])).toEqual([
      [1, 0],
      [1, 0.25],
    ]);
    expect(host.read('cart.js')).toBe('mended');
    expect(readdirSync(host.workdir)).toEqual(['cart.js']);
    expect(readdirSync(join(host.stateDir, 'scratch'))).toEqual([]);
  });

  it('works with an agent that never reads a long prompt', async () => {
    const host = machine();
    const command = host.script('agent', `answer('fixed')`);
    const outcome = await host.work({ command }, [item('ci', 'check', { text: 'a line\n'.repeat(50_000) })]);
    expect(outcome.outcome).toBe('finished');
  });

  it('counts the run and the cost of an agent that crashes, and believes none of its verdicts', async () => {
    const host = machine();
    const command = host.script(
      'agent',
      `answer('fixed', { costUsd: 2 }); console.error('Out of memory'); process.exit(3)`,
    );
    expect(await host.work({ command })).toMatchObject({
      outcome: 'failed',
      reason: 'The agent exited with code 3: Out of memory',
      usage: { runs: 1, costUsd: 2 },
    });
  });

  it.each([
    ['nothing', '', 'wrote no result'],
    ['prose', `fs.writeFileSync(path, 'All done!')`, 'not a JSON object'],
    ['too much', `answer('fixed', { summary: 'x'.repeat(2e6) })`, 'larger than 1 MiB'],
    ['a link', `answer('fixed'); fs.renameSync(path, path + '2'); fs.symlinkSync(path + '2', path)`, 'regular file'],
    ['a FIFO', `execFileSync('${findProgram('mkfifo')}', [path])`, 'regular file'],
    ['a folder', `fs.mkdirSync(path)`, 'regular file'],
  ])('fails when the result is %s', async (_, body, reason) => {
    const host = machine();
    const command = host.script('agent', `const path = env.PR_SHEPHERD_RESULT; ${body}`);
    expect(await host.work({ command })).toMatchObject({ outcome: 'failed', reason: expect.stringContaining(reason) });
  });

  it.each(['utf8', 'utf16le'])('reads %s with a byte-order mark, and refuses a negative cost', async (encoding) => {
    const host = machine();
    const text = `'\\ufeff' + JSON.stringify(result('fixed', { costUsd: -5 })) + '\\r\\n'`;
    const command = host.script('agent', `fs.writeFileSync(env.PR_SHEPHERD_RESULT, ${text}, '${encoding}')`);
    expect(await host.work({ command })).toMatchObject({ outcome: 'finished', usage: { costUsd: 0 } });
  });

  it('takes exit code 75 for a usage limit, which counts no run', async () => {
    const host = machine();
    const command = host.script('agent', `console.error('Busy, try again in 2 hours'); process.exit(75)`);
    const outcome = await host.work({ command });
    expect(outcome).toMatchObject({ outcome: 'usage-limit', resetsAt: expect.closeTo(Date.now() + 7_200_000, -5) });
    expect(host.usages.map(({ runs }) => runs)).toEqual([1, 0]);
  });

  it('is blocked by a script whose interpreter is missing', async () => {
    const host = machine();
    const command = [write(join(host.bin, 'agent'), '#!/no/such/interpreter\n', 0o755)];
    expect(await host.work({ command })).toMatchObject({ outcome: 'blocked', usage: { runs: 0 } });
  });

  it.each([
    [{ kind: 'none' as const }, 'Set agent.kind'],
    [{ kind: 'claude' as const }, 'Install Claude Code'],
    [{ command: ['absent'] }, 'Correct agent.command'],
    [{ command: ['agent'], verify: ['absent'] }, 'correct agent.verify'],
    [{ command: ['agent'], evaluator: { kind: 'codex' as const } }, 'Install the Codex CLI'],
  ])('starts nothing with %j, and names the mend', async (settings, mend) => {
    const host = machine();
    host.script('agent', `answer('fixed')`);
    expect(await host.work(settings)).toMatchObject({ outcome: 'blocked', reason: expect.stringContaining(mend) });
    expect(host.usages).toEqual([]);
  });

  it('looks for the agent, and leaves the home folder alone', async () => {
    const host = machine();
    const agents = host.agents({ kind: 'gemini' });
    expect((await agents.inspect()).agent).toEqual({
      status: 'fail',
      detail: expect.stringContaining('Install Gemini CLI'),
    });
    host.script('gemini', `fs.writeFileSync(env.HOME + '/ran', '')`);
    expect((await agents.inspect()).agent.status).toBe('ok');
    expect(readdirSync(host.home)).toEqual([]);
  });
});

describe('the environment', () => {
  it("is an allow-list that the worker's credentials cannot be put on", async () => {
    const host = machine();
    const withheld = {
      GH_TOKEN: 'decoy-github-token',
      ALIAS: 'Bearer decoy-github-token',
      GITHUB_WEBHOOK_SECRET: 'decoy-webhook',
      TEMPORAL_API_KEY: 'decoy-temporal',
    };
    Object.assign(host.env, withheld, {
      LANG: 'C',
      https_proxy: 'proxy',
      WANTED: '1',
      OTHER: '1',
      ANTHROPIC_API_KEY: '1',
    });
    const command = host.script(
      'agent',
      `report(Object.keys(env).filter((name) => !name.startsWith('__')).sort()); answer('fixed')`,
    );
    const agents = host.agents({ command, env: ['WANTED', ...Object.keys(withheld)] });

    await agents.work(host.request(), never);
    await agents.work(host.request(), never);

    const protocol = ['PR_SHEPHERD_RESULT', 'PR_SHEPHERD_RUN', 'PR_SHEPHERD_TASK'];
    expect(host.reports()[0]).toEqual(['HOME', 'LANG', 'PATH', ...protocol, 'TMPDIR', 'WANTED', 'https_proxy']);
    expect(host.warnings).toEqual(Object.keys(withheld).map((name) => expect.stringContaining(`names ${name},`)));
  });

  it.each([0, 1])('keeps secrets out of all that comes back after exit code %i', async (code) => {
    const host = machine();
    host.env['PASSED'] = 'open "sesame" now';
    const command = host.script(
      'agent',
      `const leak = env.PASSED + ' ghp_' + 'a1B2c3'.repeat(6);
       console.log(leak); console.error(leak);
       answer('fixed', { summary: leak, title: leak, description: leak, items: [{ id: 'ci', verdict: 'fixed', note: leak }] });
       process.exitCode = ${code};`,
    );
    const everything = JSON.stringify([await host.work({ command, env: ['PASSED'] }), host.transcripts()]);
    expect(everything).toContain('[redacted]');
    expect(everything).not.toMatch(/sesame|a1B2c3/);
  });
});

describe('transcripts', () => {
  it('are private, and keep the end of a flood of output', async () => {
    const host = machine();
    const command = host.script('agent', `console.log('some noise\\n'.repeat(5e5) + 'last words'); answer('fixed')`);
    const [path = ''] = (await host.work({ command })).usage.transcripts;
    expect([statSync(dirname(path)).mode & 0o777, statSync(path).mode & 0o777]).toEqual([0o700, 0o600]);
    expect(statSync(path).size).toBeLessThan(300_000);
    expect(host.transcripts()[0]).toContain('last words');
  });

  it('are pruned oldest first, as are the scratch folders of a killed worker', async () => {
    const host = machine();
    const old = ['20200101T1.log', '20200102T1.log'].map((name) => write(join(host.stateDir, 'transcripts', name), ''));
    for (const path of old) truncateSync(path, 60 * 1024 * 1024);
    const scratch = ['stale', 'in-use'].map((name) => join(host.stateDir, 'scratch', name));
    for (const path of scratch) mkdirSync(path, { recursive: true });
    utimesSync(join(host.stateDir, 'scratch', 'stale'), 0, 0);

    await host.work({ command: host.script('agent', `answer('fixed')`) });

    expect([...old, ...scratch].map((path) => existsSync(path))).toEqual([false, true, false, true]);
  });
});
