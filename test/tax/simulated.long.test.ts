// A loaded machine can lengthen any time but shorten none, so the simulator's delays are checked as lower bounds.
import { expect, it } from '@jest/globals';
import { cycles, taxTool } from './support.ts';

const CSV_FILES = ['step_latency_stats.csv', 'rate_limit_timeline.csv', 'all_step_results.csv'];
/** Node's timers may fire a little early. */
const nearly = (ms: number) => 0.9 * ms;

it.concurrent('measures the delays that the simulator was given', async () => {
  const tool = taxTool({ SEQUENTIAL_CYCLES: '2', PARALLEL_CYCLES: '9', MAX_CONCURRENCY: '2' });
  const { code, stdout } = await tool.run(
    ...['run', '--parallel-cycles=2', '--latency=20ms', '--jitter=0ms', '--compute=50ms', '--poll-interval=60ms'],
    ...['--workflow=300ms', '--mergeability=200ms', '--webhook-delay=100ms'],
  );
  expect(code).toBe(0);
  expect(stdout).toContain('Status: finished, with 4 of 4 cycles completed.');

  const steps = tool.csv('all_step_results.csv');
  expect(steps.filter(({ cycle }) => cycle === '1').map(({ step, kind }) => `${kind} ${step}`)).toEqual([
    ...['write open_issue', 'write label_issue', 'write dispatch_workflow', 'poll poll_workflow'],
    ...['read read_repository', 'read read_issue', 'write create_check_run', 'compute agent_analyse'],
    ...['write complete_check_run', 'poll poll_check', 'write post_report', 'compute agent_implement'],
    ...['write create_branch', 'write write_file', 'write open_pull_request', 'poll poll_mergeable'],
    ...['compute agent_review', 'write review', 'write merge', 'write post_last_comment', 'write close_issue'],
    'write delete_branch',
  ]);
  for (const { kind, min_ms } of tool.csv('step_latency_stats.csv')) {
    expect(Number(min_ms)).toBeGreaterThan(nearly(kind === 'compute' ? 50 : 20));
  }
  // A delay starts in the simulator, before the answer from which it is timed. So the write's own time is added.
  const delays = { poll_workflow: 300, webhook_workflow: 400, webhook_check: 100, poll_mergeable: 200 };
  for (const [name, ms] of Object.entries(delays)) {
    const index = steps.findIndex(({ step }) => step === name);
    expect(Number(steps[index - 1].duration_ms) + Number(steps[index].visible_after_ms)).toBeGreaterThan(ms);
  }

  // The taxes, worked out again from the steps and the clock.
  const [polling] = tool.sql(`
    SELECT sum(iif(kind = 'poll', duration_ms, 0)) AS poll, sum(iif(kind = 'compute', duration_ms, 0)) AS compute,
      sum(step.api_ms) AS api, sum(step.reads + step.writes) AS requests, sum(duration_ms) AS steps,
      (SELECT sum(total_ms) FROM cycle_summary WHERE wait_mode = 'poll') AS total
    FROM step_results AS step JOIN cycle_summary USING (cycle) WHERE wait_mode = 'poll'`);
  const reported = (label: string) => Number(new RegExp(`^${label} +([\\d.]+)%`, 'm').exec(stdout)?.[1]) / 100;
  expect(reported('Poll tax')).toBeCloseTo(polling.poll / polling.total, 2);
  expect(reported('GitHub tax')).toBeCloseTo(polling.api / (polling.total - polling.compute), 2);
  expect(polling.api).toBeGreaterThan(nearly(20 * polling.requests));
  expect(polling.api + polling.compute).toBeLessThan(polling.steps);
  expect(polling.steps).toBeLessThan(polling.total);

  expect(tool.sql('PRAGMA journal_mode')).toMatchObject([{ journal_mode: 'wal' }]);
  expect(tool.file('benchmark_report.txt')).toBe(stdout);
  expect(stdout).toContain('SIMULATED');
  for (const name of CSV_FILES) expect([...new Set(tool.csv(name).map(({ source }) => source))]).toEqual(['simulator']);
});

it.concurrent('waits out a rate limit, and keeps the wait out of the latencies', async () => {
  const tool = taxTool();
  const quick = ['--latency=0ms', '--jitter=0ms', '--compute=0ms', '--workflow=0ms', '--mergeability=0ms'];
  const limited = ['--rate-limit=20', '--rate-window=2s', '--wait=poll', '--poll-interval=10ms'];
  const { code, stdout } = await tool.run('run', ...cycles(0, 3), ...quick, ...limited);

  expect(code).toBe(0);
  expect(stdout).toMatch(/^[1-9]\d* attempts? met a rate limit/m);
  expect(tool.csv('rate_limit_timeline.csv').map(({ remaining }) => remaining)).toContain('0');
  expect(tool.csv('step_latency_stats.csv').map(({ count }) => count)).toEqual(Array(22).fill('3'));
  expect(tool.sql('SELECT sum(backoff_ms) AS ms FROM cycle_summary')[0].ms).toBeGreaterThan(0);
});

it.concurrent.each([
  [['run'], { MAX_CONCURRENCY: 'lots' }, 'MAX_CONCURRENCY is invalid. Give a whole number from 1 to 50.'],
  [['report'], {}, 'There is no run in'],
])('refuses %j with %j', async (args, env, message) => {
  expect(await taxTool(env).run(...args)).toMatchObject({ code: 1, stderr: expect.stringContaining(message) });
});
