import { describe, expect, it } from '@jest/globals';
import { chatter, diagnose, EXIT, failedJob, job, step } from './logs.ts';

const OUTAGE = 'curl: (56) Connection reset by peer';
const TYPE_ERROR = "src/cart.ts(8,5): error TS2304: Cannot find name 'rate'.";
const CANCELLED = '##[error]The operation was canceled.';

describe('the step that is judged', () => {
  it('is not an echoed script, an earlier step or a later one', async () => {
    const { kind, excerpt } = await diagnose(
      job(
        step('./warm-cache', OUTAGE),
        step('./lint\nprintf 502 Bad Gateway', 'the changelog has no entry', EXIT),
        step('./upload', OUTAGE, EXIT),
      ),
    );
    expect(kind).toBe('actionable');
    expect(excerpt).toBe('the changelog has no entry\nProcess completed with exit code 1.');
  });

  it('is the one with broken code, when an earlier step was allowed to fail', async () => {
    const { kind, reason } = await diagnose(job(step('./warm-cache', OUTAGE, EXIT), step('tsc', TYPE_ERROR, EXIT)));
    expect(kind).toBe('actionable');
    expect(reason).toContain(TYPE_ERROR);
  });

  it('is the one that GitHub names', async () => {
    const log = job(step('./warm-cache', OUTAGE, EXIT), step('./lint', 'no changelog', EXIT));
    expect((await diagnose(log, { failedStep: 'Run ./lint' })).reason).toBe(
      'The check failed in step "Run ./lint": no changelog',
    );
  });

  it("includes a script's own group whose name starts with Run", async () => {
    expect((await diagnose(failedJob('##[group]Run the compiler', TYPE_ERROR, '##[endgroup]'))).excerpt).toContain(
      TYPE_ERROR,
    );
  });

  it('is the whole text when the log is not from GitHub Actions', async () => {
    expect((await diagnose(`${chatter(200)}\n${TYPE_ERROR}\n${chatter(200)}`)).excerpt).toContain(TYPE_ERROR);
  });
});

describe("the runner's verdict", () => {
  it.each([
    ['timeout', "The action 'Test' has timed out after 10 minutes."],
    ['timeout', 'The job running on runner builder has exceeded the maximum execution time of 360 minutes.'],
    ['infrastructure', 'The runner has received a shutdown signal.'],
    ['infrastructure', 'The self-hosted runner: builder lost communication with the server.'],
  ])('is %s for "%s", in the log or in an annotation', async (kind, message) => {
    expect((await diagnose(job(step('make', 'working', `##[error]${message}`, CANCELLED)))).kind).toBe(kind);
    const annotations = [{ message, path: '.github', line: 1 }];
    expect((await diagnose(job(step('make', 'working', CANCELLED)), { annotations })).kind).toBe(kind);
  });

  it('is not something that a test can print', async () => {
    const log = failedJob('The job was not started because of a billing issue.', TYPE_ERROR);
    expect(await diagnose(log)).toMatchObject({ kind: 'actionable', blocker: null });
  });

  it('does not excuse code that broke before the job was cancelled', async () => {
    const evidence = { conclusion: 'CANCELLED' };
    expect((await diagnose(job(step('make', 'working', CANCELLED)), evidence)).kind).toBe('infrastructure');
    expect((await diagnose(job(step('make', TYPE_ERROR, CANCELLED)), evidence)).kind).toBe('actionable');
  });
});

describe('without a log', () => {
  it.each([null, ''])('takes the failure for real when the log is %j', async (log) => {
    expect(await diagnose(log, { conclusion: 'FAILURE' })).toMatchObject({ kind: 'actionable', excerpt: '' });
  });

  it.each([
    ['TIMED_OUT', 'timeout'],
    ['CANCELLED', 'infrastructure'],
    ['STARTUP_FAILURE', 'actionable'],
  ])('reads the conclusion %s as %s', async (conclusion, kind) => {
    expect((await diagnose(null, { conclusion })).kind).toBe(kind);
  });

  it('shows the annotations and the summary', async () => {
    const annotations = [{ message: 'Unused import', path: 'src/cart.ts', line: 3 }];
    expect((await diagnose(null, { annotations, summary: 'One issue' })).excerpt).toBe(
      'src/cart.ts:3: Unused import\nOne issue',
    );
  });

  it('reports a billing block', async () => {
    const message = 'The job was not started because your account is locked due to a billing issue.';
    expect(await diagnose(null, { annotations: [{ message }] })).toMatchObject({
      blocker: 'billing',
      excerpt: message,
    });
  });
});

describe('configured patterns', () => {
  const settings = { infraPatterns: ['device farm (is )?busy'], timeoutPatterns: ['watchdog fired'] };

  it.each([
    ['infrastructure', 'Device farm is busy'],
    ['infrastructure', '  ● app › starts\n    Error: device farm busy'],
    ['infrastructure', OUTAGE],
    ['timeout', 'watchdog fired'],
    ['actionable', '  ✓ reports that the device farm is busy\nno changelog'],
    ['actionable', `device farm busy\n${TYPE_ERROR}`],
    ['actionable', '  ● a\n    Error: device farm busy\n  ● b\n    Expected: 1'],
  ])('give %s for %j', async (kind, output) => {
    expect((await diagnose(failedJob(output), {}, settings)).kind).toBe(kind);
  });
});

describe('the signature', () => {
  const signatureOf = async (...output: string[]) => (await diagnose(failedJob(...output))).signature;
  const flake = (name: string, detail: string) => `--- FAIL: ${name}\n    cart_test.go:8: ${detail}`;

  it('ignores times, ids, ports, temporary paths and the order of tests', async () => {
    const first = flake('TestA (1.20s)', 'job 9f3c21ab7e on :41233 left /tmp/run-abc/x after 3 tries in 1m2.5s');
    const second = flake('TestA (0.31s)', 'job 77aa01cd42 on :5020 left /tmp/run-qrs/x after 12 tries in 900ms');
    const other = flake('TestB (0.1s)', 'no cart');
    expect(await signatureOf(chatter(3), first, other)).toBe(await signatureOf(other, second));
  });

  it('tells apart other tests, other causes and other error codes', async () => {
    const outputs = [
      flake('TestA/1', 'no cart'),
      flake('TestA/2', 'no cart'),
      flake('TestA/1', 'total = 1, want 2'),
      `${flake('TestA/1', 'no cart')}\n${flake('TestB', 'no cart')}`,
      TYPE_ERROR,
      TYPE_ERROR.replace('TS2304', 'TS2552'),
      OUTAGE,
      'no changelog',
      'no licence',
    ];
    const signatures = await Promise.all(outputs.map((output) => signatureOf(output)));
    expect(new Set(signatures).size).toBe(outputs.length);
  });
});
