// The path for a real repository. GITHUB_API_URL leads to a simulator, which shows what was left behind.
import { afterAll, beforeAll, expect, it } from '@jest/globals';
import { freePort } from '../../worker/temporal/ports.ts';
import { startSimulator, type Simulator } from '../../simulator/index.ts';
import { cycles, taxTool } from './support.ts';

const QUICK = ['--compute=0ms', '--poll-interval=20ms'];
let github: Simulator;
beforeAll(async () => void (github = await startSimulator()));
afterAll(() => github.close());

async function setUp(name: string) {
  const tool = taxTool({ ...github.env(), GITHUB_ORG: 'acme', GITHUB_REPO: name });
  const confirm = `--confirm=acme/${name}`;
  const { stdout } = await tool.run('setup', confirm);
  expect(stdout).toMatch(/Created the private repository[^]*label github-tax[^]*workflow github-tax.yml/);
  const repo = github.repo(`acme/${name}`);
  const port = await freePort([]);
  const run = ['run', confirm, ...QUICK, `--webhook-url=http://127.0.0.1:${port}`, `--webhook-port=${port}`];

  async function leftBehind() {
    const headers = { authorization: `bearer ${github.token()}` };
    const list = async (path: string) =>
      (await fetch(`${github.apiUrl}/repos/acme/${name}/${path}`, { headers })).json();
    const [topics, hooks] = await Promise.all([list('issues'), list('hooks')]);
    return { branches: repo.branches().length - 1, open: topics.length, hooks: hooks.length };
  }

  /** Sends the signal while the second cycle has an issue, a branch and a pull request. */
  function signalMidCycle(signal: NodeJS.Signals) {
    const running = tool.start(...run, ...cycles(5));
    function send() {
      const exited = running.kill(signal);
      return signal === 'SIGKILL' ? exited : running.printed(/Stopping and cleaning up/);
    }
    repo.faults.before(send, { operation: /^POST .*\/reviews$/, skip: 1 });
    return running.exited;
  }
  return { tool, repo, confirm, run, leftBehind, signalMidCycle };
}

const NOTHING = { branches: 0, open: 0, hooks: 0 };

it.concurrent('sends nothing to a repository that is not confirmed', async () => {
  const repo = github.createRepo('acme/precious');
  const tool = taxTool({ ...github.env(), GITHUB_ORG: 'acme', GITHUB_REPO: 'precious' });
  const [named, mistaken, fromEnvironment] = await Promise.all([
    tool.run('run', '--repo=acme/precious'),
    tool.run('setup', '--confirm=acme/other'),
    tool.run('setup'),
  ]);
  const refusal = { code: 1, stderr: expect.stringMatching(/Nothing was sent.*add --confirm acme\/precious/) };
  expect([named, mistaken]).toMatchObject([refusal, refusal]);
  expect(fromEnvironment).toMatchObject({ code: 0, stderr: expect.stringContaining('Using the simulator') });
  expect(repo.requests()).toEqual([]);
});

it.concurrent('counts every request, and leaves only what it found', async () => {
  const { tool, repo, run, leftBehind } = await setUp('whole');
  const trunk = repo.head();
  const bystander = repo.openPullRequest();
  const { code, stdout, stderr } = await tool.run(...run, ...cycles(2, 2));

  expect(code).toBe(0);
  expect(stdout).toContain('SIMULATED: measured on a simulator at');
  expect(stdout + stderr).not.toContain(github.token());
  expect(repo.pullRequests().map(({ state }) => state)).toEqual(['OPEN', ...Array(4).fill('MERGED')]);
  expect([repo.head(), bystander.writes()]).toEqual([trunk, []]);
  expect(await leftBehind()).toEqual({ branches: 1, open: 1, hooks: 0 });
  const requests = repo.requests();
  const first = requests.findIndex(({ operation }) => /^POST .*\/issues$/.test(operation));
  const cleanUp = requests.findIndex(({ operation }, index) => index > first && /^GET .*\/hooks$/.test(operation));
  expect(tool.sql('SELECT sum(reads + writes) AS count FROM cycle_summary')[0].count).toBe(cleanUp - first);
});

it.concurrent('cleans up when it is interrupted', async () => {
  const { leftBehind, signalMidCycle } = await setUp('interrupted');
  const { code, stdout } = await signalMidCycle('SIGINT');
  expect(code).toBe(130);
  expect(stdout).toContain('Status: interrupted, with 1 of 5 cycles completed.');
  expect(await leftBehind()).toEqual(NOTHING);
});

it.concurrent('keeps the finished cycles of a killed run, and cleans up after it next time', async () => {
  const { tool, confirm, leftBehind, signalMidCycle } = await setUp('killed');
  await signalMidCycle('SIGKILL');
  expect(await leftBehind()).toEqual({ branches: 2, open: 2, hooks: 1 });

  const [report, setup] = await Promise.all([tool.run('report'), tool.run('setup', confirm)]);
  expect(report.stdout).toContain('Status: killed, with 1 of 5 cycles completed.');
  expect(tool.csv('all_step_results.csv').at(-1)).toMatchObject({ cycle: '1', step: 'delete_branch' });
  expect(setup.stderr).toContain('Cleaned up after run 1.');
  expect(await leftBehind()).toEqual(NOTHING);
});
