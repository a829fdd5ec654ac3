import { describe, expect, it } from '@jest/globals';
import { diagnose, diagnoseCheck } from '../../activities/pull-request/effects/diagnose.ts';
import { DEFAULT_SETTINGS } from '../../config/defaults.ts';
import { assess } from '../../core/assess.ts';
import { newMemory } from '../../core/model/memory.ts';
import { rerun } from '../../github/ci/actions.ts';
import { callerPolicy } from '../../cli/one-shot/session.ts';
import { useSimulator } from '../github/simulated.ts';
import { chatter, EXIT, failedJob, job, step } from './logs.ts';

const setUp = useSimulator();
const OUTAGE = failedJob('curl: (56) Connection reset by peer');
const failure = (log: unknown = OUTAGE) => ({ conclusion: 'failure', log, annotations: [{ message: 'See the log' }] });

function withCi(ci: (run: { attempt: number }) => object) {
  const world = setUp({ ci } as never);
  const pr = world.repo.openPullRequest();
  async function failing() {
    const { situation } = assess(await world.read(pr), newMemory(0), callerPolicy(DEFAULT_SETTINGS), Date.now());
    return { at: { situation, client: world.client }, check: situation.checks.failing[0]! };
  }
  async function look() {
    const { at, check } = await failing();
    let text = '';
    return { ...(await diagnoseCheck(at, check, async (more) => void (text += more))), text };
  }
  return { ...world, pr, failing, look };
}

describe('a log that is hard to get', () => {
  it.concurrent.each([
    ['a short outage', '503', 4],
    ['a 404 just after the job', { status: 404 }, 2],
  ] as const)('is read after %s', async (_name, fault, times) => {
    const { repo, look } = withCi(() => ({ test: failure() }));
    const outage = repo.faults.next(fault, { kind: 'log', times });
    expect(await look()).toMatchObject({ kind: 'infrastructure', missedLog: false });
    expect(outage.hits).toBe(times);
  });

  it.concurrent('is taken up where it broke off, with no line twice', async () => {
    const whole = `${chatter(5000)}\ncurl: (56) Connection reset by peer\n`;
    let downloads = 0;
    async function* log() {
      yield whole.slice(0, 100_001);
      await new Promise((resolve) => setTimeout(resolve, 50));
      if (downloads++ === 0) throw new Error('cut');
      yield whole.slice(100_001);
    }
    const { text, kind } = await withCi(() => ({ test: failure(log) })).look();
    expect([downloads, kind, text === whole]).toEqual([2, 'infrastructure', true]);
  });

  it.concurrent(
    'is done without when its host goes on refusing',
    async () => {
      const { repo, look } = withCi(() => ({ test: failure() }));
      repo.faults.outage({ status: 403 }, { kind: 'log' });
      const found = await look();
      expect(found).toMatchObject({ kind: 'actionable', excerpt: 'See the log', missedLog: true });
      expect(found.reason).toMatch(/its log could not be read: .*HTTP 403/);
    },
    30_000,
  );

  it.concurrent.each([
    ['the job', /jobs\/\{id\}$/, 'See the log'],
    ['the annotations', /CheckOutput/, 'Connection reset'],
  ])('leaves the rest of the evidence when the request for %s is refused', async (_name, operation, rest) => {
    const { repo, look } = withCi(() => ({ test: failure() }));
    const refusal = repo.faults.outage({ status: 403, body: { message: 'Not accessible' } }, { operation });
    expect((await look()).excerpt).toContain(rest);
    expect(refusal.hits).toBe(1);
  });
});

describe('a diagnosis', () => {
  it('counts the legs of the same job, and no other job', async () => {
    const test = failure(job(step('npm ci', 'error: could not fetch tax', EXIT)));
    const kindBeside = async (name: string) =>
      (await withCi(() => ({ 'test (20)': test, [name]: 'success' })).look()).kind;
    expect([await kindBeside('test (22)'), await kindBeside('lint (22)')]).toEqual(['infrastructure', 'actionable']);
  });

  it.each([
    ['success', 'flaky'],
    ['failure', 'actionable'],
  ])('after an attempt that ended in %s is %s', async (first, kind) => {
    const ci = ({ attempt }: { attempt: number }) => ({ test: attempt === 1 ? first : failure('no changelog') });
    const { client, where, pr, look } = withCi(ci);
    await rerun(client, where, pr.runs()[0]!.id, { failedOnly: false });
    expect((await look()).kind).toBe(kind);
  });

  it("gives the step's command to its caller, and keeps it out of the memory", async () => {
    const { look, failing } = withCi(() => ({ test: failure() }));
    expect((await look()).command?.script).toBe('make check');
    const { at, check } = await failing();
    const stored = JSON.stringify((await diagnose(at, [check.id])).memory);
    expect(stored).toContain('Connection reset');
    expect(stored).not.toContain('make check');
  });
});
