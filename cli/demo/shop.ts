// The demo's repository. Its formatter and its tests really run, and need nothing but Node.
import type { CiScript, SimulatedRepo, Simulator } from '../../simulator/index.ts';

export const FORMATTER = ['node', 'format.mjs'];
const STEPS = { format: 'node format.mjs --check', test: 'node test.mjs' };

const WORKFLOW = `name: CI
on: pull_request
jobs:
  format:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - run: ${STEPS.format}
  test:
    needs: format
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - run: ${STEPS.test}
`;

const FORMAT_SCRIPT = String.raw`import { readdirSync, readFileSync, writeFileSync } from 'node:fs';

for (const file of readdirSync('.').filter((name) => name.endsWith('.mjs'))) {
  const code = readFileSync(file, 'utf8');
  if (!code.includes('\t')) continue;
  if (process.argv.includes('--check')) {
    console.log('error: ' + file + ' is indented with tabs');
    process.exitCode = 1;
  } else writeFileSync(file, code.replaceAll('\t', '  '));
}
`;

const TEST_SCRIPT = String.raw`import { readdirSync } from 'node:fs';

globalThis.expect = (got) => ({
  toBe(wanted) {
    if (got !== wanted) throw new Error('expected ' + wanted + ', received ' + got);
  },
});
for (const file of readdirSync('.').filter((name) => name.endsWith('.test.mjs'))) {
  globalThis.test = (name, run) => {
    try {
      run();
    } catch (error) {
      console.log('FAIL ' + file + '\n  ● ' + name + '\n    ' + error);
      process.exitCode = 1;
    }
  };
  test.skip = () => {};
  await import('./' + file);
}
`;

type Job = keyof typeof STEPS;

function failure(job: Job, ...lines: string[]) {
  const header = [`##[group]Run ${STEPS[job]}`, STEPS[job], 'shell: /usr/bin/bash -e {0}', '##[endgroup]'];
  return {
    conclusion: 'failure',
    durationMs: 500,
    step: `Run ${STEPS[job]}`,
    log: [...header, ...lines].join('\n'),
  } as const;
}

const PASSED = { conclusion: 'success', durationMs: 500 } as const;
const EXIT = '##[error]Process completed with exit code 1.';

/** Says what those scripts would, and loses a runner once. */
const ci: CiScript = ({ files, attempt, event }) => {
  if (event !== 'pull_request') return null;
  const has = (path: string, text: string): boolean => String(files[path]).includes(text);
  if (has('cart.mjs', '\t')) {
    const lines =
      attempt === 1
        ? ['##[error]The runner has received a shutdown signal.']
        : ['error: cart.mjs is indented with tabs', EXIT];
    return { format: failure('format', ...lines), test: 'skipped' };
  }
  const fault = has('cart.mjs', 'sum + price)')
    ? ['FAIL cart.test.mjs', '  ● is 0 for an empty cart', '    TypeError: Reduce of empty array with no initial value']
    : has('voucher.mjs', 'return total - voucher') && !has('voucher.test.mjs', 'test.skip')
      ? ['FAIL voucher.test.mjs', '  ● never pays the customer', '    Error: expected 0, received -5']
      : null;
  return { format: 'success', test: fault ? failure('test', ...fault, EXIT) : PASSED };
};

export function createShop(github: Simulator): SimulatedRepo {
  const files = { '.github/workflows/ci.yml': WORKFLOW, 'format.mjs': FORMAT_SCRIPT, 'test.mjs': TEST_SCRIPT };
  return github.createRepo('acme/shop', { files, requiredChecks: ['test'], ci });
}
