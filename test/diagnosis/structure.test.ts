import { describe, expect, it } from '@jest/globals';
import { chatter, diagnose, EXIT, failedJob, job, step } from './logs.ts';

const RESET = 'curl: (56) Connection reset by peer';
const HOST = 'https://files.shop.dev';

function action(name: string, ...output: string[]) {
  return [`##[group]Run ${name}@v4`, 'with:', '  token: ***', '##[endgroup]', ...output].join('\n');
}

function setUp(...output: string[]) {
  return job('Getting action download info', "Download action repository 'acme/lint@v1' (SHA:1a2b)", ...output);
}

const indented = (lines: number) => chatter(lines).replace(/^/gm, '    ');

// Each transient failure stands beside a real one that looks like it.
const CASES: Record<string, [name: string, kind: string, log: string][]> = {
  "the step's purpose": [
    [
      'a set-up that tried again in vain',
      'infrastructure',
      job(action('acme/setup-tax', 'Waiting before trying again', '##[error]no luck')),
    ],
    [
      'one that was told why',
      'actionable',
      job(action('acme/checkout', 'Waiting before trying again', "##[error]couldn't find that ref")),
    ],
    [
      'a bare time-out in a set-up action',
      'infrastructure',
      job(action('acme/setup-tax', '##[error]The request timed out')),
    ],
    ['a bare time-out in a script', 'actionable', failedJob('error: no answer, the socket timed out')],
    [
      'any error after an outage in an install',
      'infrastructure',
      job(step('npm ci', RESET, 'error: tax is broken', EXIT)),
    ],
    [
      'the same in a step that also tests',
      'actionable',
      job(step('npm ci\nnpm test', RESET, 'error: tax is broken', EXIT)),
    ],
    ['a refusal after an outage', 'actionable', job(step('npm ci', RESET, 'npm error 404 Not Found - tax', EXIT))],
    ['a 500 from a far server', 'infrastructure', failedJob(`Error: POST ${HOST}/report gave status 500`)],
    ["a 500 from the project's own", 'actionable', failedJob('GET http://localhost:3000/cart', 'Error: status 500')],
    ['a 500 from nobody knows where', 'actionable', failedJob('Error: Request failed with status code 500')],
    ['a silent curl', 'infrastructure', job(step(`curl -s ${HOST}/tax`, EXIT.replace('1', '35')))],
    ['a silent curl of our own server', 'actionable', job(step('curl -s http://localhost', EXIT.replace('1', '7')))],
    [
      'a download that broke in new words',
      'infrastructure',
      failedJob(`ERROR: Error downloading ${HOST}/a.zip: lost my place`),
    ],
    [
      'a download that was refused',
      'actionable',
      failedJob(`ERROR: Error downloading ${HOST}/a.zip: GET returned 403`),
    ],
    ['a download with a wrong sum', 'actionable', failedJob(`ERROR: Error downloading ${HOST}/a.zip: Checksum was 1a`)],
  ],
  'a chain of causes': [
    [
      'in Java',
      'infrastructure',
      failedJob('java.lang.IllegalArgumentException: no tax table', 'Caused by: java.io.IOException: Connection reset'),
    ],
    [
      'in Java, ending in a bug',
      'actionable',
      failedJob('java.io.IOException: Connection reset', 'Caused by: java.lang.NullPointerException'),
    ],
    [
      'in Python',
      'infrastructure',
      failedJob(
        'TimeoutError: Read timed out',
        'The above exception was the direct cause of the following exception:',
        'Traceback (most recent call last):',
        indented(30),
        'ValueError: no tax table',
      ),
    ],
    ['that is no chain', 'actionable', failedJob('TimeoutError: Read timed out', 'ValueError: no tax table')],
    [
      'in a test',
      'infrastructure',
      failedJob(
        'CartTest > tax() FAILED',
        '  java.lang.IllegalArgumentException: no table',
        '    Caused by: java.net.SocketException: Connection reset',
      ),
    ],
    [
      'in pytest',
      'infrastructure',
      failedJob(
        '____ test_tax ____',
        `E   HTTPError: 503 Server Error for url: ${HOST}`,
        'The above exception was the direct cause of the following exception:',
        'E   ValueError: no tax table',
        'FAILED t.py::test_tax - ValueError: no tax table',
      ),
    ],
    [
      'drawn as a tree',
      'infrastructure',
      failedJob(
        '  × Failed to download `tax==1.0`',
        `  ├─▶ error sending request for url (${HOST}/tax.whl)`,
        '  ╰─▶ operation timed out',
      ),
    ],
    [
      'in a box',
      'infrastructure',
      failedJob('│ Error: Failed to install provider', '│ Error while installing acme/tax: 502 Bad Gateway'),
    ],
    [
      'under a CMake heading',
      'infrastructure',
      failedJob(
        'CMake Error at fetch.cmake:8 (message):',
        `  error: downloading '${HOST}/tax.zip' failed`,
        '  status_string: Timeout was reached',
        'CMake Error at Fetch.cmake:9 (message):',
        '  Build step for tax failed: 1',
      ),
    ],
    [
      'that begins with warnings',
      'infrastructure',
      failedJob(
        "WARNING: Retrying after 'Read timed out.': /simple/tax/",
        'ERROR: No matching distribution found for tax',
      ),
    ],
  ],
  'a body': [
    [
      'on one long line',
      'infrastructure',
      failedJob(`Error: {"id":"${'a '.repeat(900)}","code":503,"more":"${'b '.repeat(900)}"}`),
    ],
    ['quoted in another', 'infrastructure', failedJob(String.raw`Error: {"body":"{\"type\":\"overloaded_error\"}"}`)],
    [
      'over many lines',
      'infrastructure',
      failedJob('{', '  "error": {', '    "status": "UNAVAILABLE",', indented(40), '}'),
    ],
    ['that refuses', 'actionable', failedJob('Error: {"code": 429,', '  "type": "insufficient_quota"}')],
    ['that a test expects', 'actionable', failedJob('  ● api › fails', '    - Expected', '    "status": 503,')],
  ],
  "the runner's own download": [
    [
      'that gets a 401',
      'infrastructure',
      setUp('##[error]Response status code does not indicate success: 401 (Unauthorized).'),
    ],
    ['that gives up', 'infrastructure', setUp(`##[error]Failed to download archive '${HOST}/a' after 3 attempts.`)],
    [
      'of an action that does not exist',
      'actionable',
      setUp('##[error]Unable to resolve action `acme/lint@v9`, unable to find version `v9`'),
    ],
    ['of a retired action', 'actionable', setUp('##[error]This request uses a deprecated version of `acme/lint`')],
  ],
  "a wrapper's time limit": [
    [
      'in an action',
      'timeout',
      job(action('acme/retry', chatter(5), '##[error]Final attempt failed. Timeout of 600000ms hit')),
    ],
    ['under make', 'timeout', failedJob(chatter(5), 'make: *** [Makefile:8: e2e] Error 124')],
    ['that had to kill', 'timeout', job(step('timeout -k 5 60 ./e2e', chatter(5), EXIT.replace('1', '137')))],
    ['a kill with no such wrapper', 'actionable', job(step('./e2e', chatter(5), EXIT.replace('1', '137')))],
    ['after a wrong value', 'actionable', failedJob('Expected: 12', 'make: *** [Makefile:8: e2e] Error 124')],
  ],
  'a clean-up': [
    [
      'that fails after an outage',
      'infrastructure',
      failedJob(RESET, 'Cleaning up', chatter(120), 'TypeError: no cluster'),
    ],
    ['that meets an outage after an error', 'actionable', failedJob('error: no changelog', 'Cleaning up', RESET)],
    [
      'hook that trips over a slow set-up',
      'timeout',
      failedJob(
        '  1) "before all" hook:',
        '     Error: Timeout of 2000ms exceeded.',
        '  2) "after all" hook:',
        "     TypeError: Cannot read properties of undefined (reading 'close')",
      ),
    ],
    [
      'a test that trips in the same way',
      'actionable',
      failedJob(
        '  1) loads:',
        '     Error: Timeout of 2000ms exceeded.',
        '  2) closes:',
        "     TypeError: Cannot read properties of undefined (reading 'close')",
      ),
    ],
  ],
  'the first error': [
    [
      'explains a wait in vain',
      'actionable',
      failedJob('Error: no database key', chatter(30), 'Timed out waiting 9ms for the server'),
    ],
    ['may be the wait itself', 'flaky', failedJob(chatter(30), 'Timed out waiting 9ms for the server')],
    ['explains a missing tool', 'infrastructure', failedJob(RESET, './ci.sh: line 3: tax: command not found')],
    ['is not excused by a later outage', 'actionable', failedJob('##[error]No changelog entry', RESET)],
    ['does not explain more tests than it hit', 'actionable', failedJob(RESET, '7 failed, 2 passed')],
    [
      'is passed over when the job went on',
      'actionable',
      job(step('./warm', RESET, EXIT), step('npm ci', 'added 3'), step('./lint', 'no changelog', EXIT)),
    ],
  ],
};

describe.each(Object.entries(CASES))('%s', (_part, cases) => {
  it.each(cases)('%s: %s', async (_name, kind, log) => {
    expect((await diagnose(log)).kind).toBe(kind);
  });
});

describe('other runs of the job', () => {
  const legs = (passed: number, failed: number, undecided = 0) => ({ otherLegs: { passed, failed, undecided } });
  const install = job(step('npm ci', 'error: could not fetch tax', EXIT));
  const slow = failedJob('  ● cart › loads\n    thrown: "Exceeded timeout of 5000 ms for a test.');
  const wrong = failedJob('  ● cart › adds tax\n    Expected: 12');

  it.each([
    ['a download that failed in one leg', 'infrastructure', install, legs(2, 0)],
    ['a download that failed in two', 'actionable', install, legs(1, 1)],
    ['a wrong value in one leg', 'actionable', wrong, legs(5, 0)],
    ['a test that hangs, when every leg failed', 'actionable', slow, legs(0, 2)],
    ['the same while a leg still runs', 'timeout', slow, legs(0, 2, 1)],
    ['an outage in every leg', 'infrastructure', failedJob(RESET), legs(0, 5)],
    ['a test that passed in an earlier attempt', 'flaky', wrong, { passedBefore: true }],
    ['code that compiled in an earlier attempt', 'actionable', failedJob('a.c:1:1: error: no'), { passedBefore: true }],
  ])('make %s %s', async (_name, kind, log, evidence) => {
    expect((await diagnose(log, evidence)).kind).toBe(kind);
  });
});

describe("the failing step's command", () => {
  const withEnv = (script: string, ...env: string[]) =>
    job(
      step('npm ci'),
      step(script, 'no changelog', EXIT).replace('##[endgroup]', ['env:', ...env, '##[endgroup]'].join('\n')),
    );

  it('has the whole script, the shell and the plain variables', async () => {
    const script = 'cat <<END\nshell: zsh\n\n  indented\nEND\nnpm test';
    const log = withEnv(script, '  CI: true', '  EMPTY: ', '  TOKEN: ***', '  NOTES: one', 'two', '  URL: a: b');
    expect((await diagnose(log)).command).toEqual({
      script,
      shell: '/usr/bin/bash -e {0}',
      env: { CI: 'true', EMPTY: '', URL: 'a: b' },
      withheldEnv: ['TOKEN', 'NOTES'],
      hasHiddenText: false,
    });
  });

  it('says when a secret was masked in the script', async () => {
    expect((await diagnose(withEnv('deploy --key ***'))).command?.hasHiddenText).toBe(true);
  });

  it.each([
    ['an action', job(action('acme/lint', '##[error]no changelog').replace('  token: ***', '  shell: bash'))],
    ['a script too long to keep', withEnv(chatter(3000))],
    ['no log', null],
  ])('is null for %s', async (_name, log) => {
    expect((await diagnose(log)).command).toBeNull();
  });
});
