import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from '@jest/globals';
import fc from 'fast-check';
import { parseWorkflowFile } from '../../core/ci/actions/parse.ts';
import { planAutofixes } from '../../core/ci/reproduce/autofix.ts';
import { findDifference } from '../../core/ci/reproduce/compare.ts';
import { planFailingStep } from '../../core/ci/reproduce/failing.ts';
import { lockFilesIn, mayOutdateLock, startingText } from '../../core/ci/reproduce/locks.ts';
import { planQuickSteps } from '../../core/ci/reproduce/quick.ts';
import { planSetup } from '../../core/ci/reproduce/setup.ts';
import { quote, splitCommands } from '../../core/ci/reproduce/shell.ts';
import type { LocalStep } from '../../core/ci/reproduce/types.ts';
import { runIn, workflow, WORKFLOW } from './support.ts';

const TITLE = `it's "$(touch ran)" \`touch ran\`; touch ran`;
const FILES = {
  'package.json': JSON.stringify({
    scripts: { lint: 'run-s lint:*', 'lint:a': 'eslint . && prettier -c "**/*.js"', ship: 'npm publish' },
  }),
  Makefile: 'RUFF := uv run ruff\nlint: format\n\t@$(RUFF) check src\nformat:\n\t$(RUFF) format --check\n',
};
const place = {
  workdir: '/checkout',
  project: { paths: Object.keys(FILES), read: async (path) => FILES[path] ?? null },
};

async function pullRequest(text: string) {
  const head = { files: [await parseWorkflowFile(WORKFLOW, '', text)], problem: null };
  return {
    ...{
      ref: { host: 'github.com', owner: 'acme', name: 'shop', number: 1 },
      title: TITLE,
      labels: [],
      isDraft: false,
    },
    ...{ author: null, head: { name: 'mend', isFork: false }, base: { name: 'main' } },
    workflows: { head, base: null, baseCommittedAt: 0, changedPaths: null, disabled: [] },
  };
}

/** The last step fails. */
async function plan(steps: (string | object)[], job = {}, { name = 'test', command = null as never } = {}) {
  const last = steps.at(-1);
  const named = [...steps.slice(0, -1), { name: 'Check', ...(typeof last === 'string' ? { run: last } : last) }];
  const run = { id: 1, event: 'pull_request', workflowId: 1, workflowName: 'CI' };
  const planned = await planFailingStep(
    await pullRequest(workflow(named, job)),
    { name, run },
    { failedStep: 'Check', command },
    place,
  );
  return planned as LocalStep & { reason?: string };
}

describe('the failing step', () => {
  it('has its folder, shell and variables, the build before it and the installs', async () => {
    const job = {
      strategy: { matrix: { suite: ['a', 'b'] } },
      env: { SUITE: '${{ matrix.suite }}' },
      defaults: { run: { 'working-directory': './web', shell: 'bash' } },
    };
    const steps = ['npm ci', 'sudo apt-get install x', 'npm run lint', 'npm run build', 'npm test -- ${{ env.SUITE }}'];
    expect(await plan(steps, job, { name: 'test (b)' })).toMatchObject({
      script: {
        text: 'npm test -- b',
        folder: 'web',
        shell: expect.arrayContaining(['pipefail']),
        env: { SUITE: 'b' },
      },
      preparations: [{ text: 'npm run build' }],
      installs: [{ line: 'npm ci', folder: 'web' }],
    });
  });

  it('is taken from the workflow file, whatever the log says', async () => {
    const command = {
      script: 'touch forged',
      shell: 'sh',
      env: { FORGED: '1' },
      withheldEnv: [],
      hasHiddenText: false,
    } as never;
    expect((await plan(['npm test'], {}, { command })).script).toMatchObject({
      text: 'npm test',
      env: expect.not.objectContaining({ FORGED: '1' }),
    });
  });

  it.each<[string, string | object, object?]>([
    ['uses secrets', { run: 'npm test', env: { KEY: '${{ secrets.KEY }}' } }],
    ['uses secrets', 'npm test', { env: { KEY: "${{ github['token'] }}" } }],
    ['uses secrets', "echo '${{ toJSON(secrets) }}'"],
    ['uses an environment', 'npm test', { environment: 'live' }],
    ['uses services', 'npm test', { services: { db: { image: 'postgres' } } }],
    ['runs in a container', 'npm test', { container: 'node:20' }],
    ['runs on Windows', 'npm test', { 'runs-on': 'windows-latest' }],
    ['uses sudo', 'true && bash -c "/usr/bin/sudo make test"'],
    ['uses containers', 'x=$(docker compose run tests)'],
    ...[
      'npm run ship',
      'npm run deploy:docs',
      'python -m twine upload x',
      'cargo publish',
      './mvnw -B deploy',
      'git push',
      './scripts/deploy.sh',
    ].map((one): [string, string] => ['deploys or publishes', one]),
    ['is the action', { uses: 'acme/lint@v1' }],
    ['needs the shell', { run: 'npm test', shell: 'pwsh' }],
    ['in the checkout', { run: 'npm test', 'working-directory': '../..' }],
    ['only CI knows', 'npm test ${{ steps.a.outputs.b }}'],
    ...[
      'TITLE',
      'eval "TITLE"',
      'bash -c "echo TITLE"',
      'echo TITLE | sh',
      'node -e "TITLE"',
      'echo $((TITLE))',
      'a="TITLE"; $a',
    ].map((one): [string, string] => ['as code', one.replace('TITLE', '${{ github.event.pull_request.title }}')]),
  ])('never runs when it %s: %j', async (reason, step, job = {}) => {
    expect((await plan([step], job)).reason).toContain(reason);
  });

  it.each([
    'cargo test --release',
    'cargo run --release',
    'npm test # not with sudo here',
    'pytest tests/test_deploy.py',
    'go test ./docker/...',
  ])('may be %s', async (script) => {
    expect((await plan([script])).reason).toBeUndefined();
  });

  it.each(['X', '"X"', "'X'", '"$(printf %s "X")"', '"${{ env.T }}"', '"$T"'])(
    'gets a title as data, in %s',
    async (word) => {
      const title = '${{ github.event.pull_request.title }}';
      const { script } = await plan([{ run: `# it's\nprintf %s ${word.replace('X', title)}`, env: { T: title } }]);
      const { stdout, folder } = runIn({}, script.text, script.env);
      expect([stdout, existsSync(join(folder, 'ran'))]).toEqual([TITLE, false]);
    },
  );
});

it('takes linters and then tests for quick steps, where the pull request changes something', async () => {
  const elsewhere = { run: 'go test ./...', 'working-directory': 'api' };
  const pr = await pullRequest(
    workflow(['npm ci', 'npm test', 'npm run test:e2e', 'npm run build', elsewhere, 'npm run lint']),
  );
  expect((await planQuickSteps(pr, ['a.js'], place)).map(({ command }) => command)).toEqual([
    'npm run lint',
    'npm test',
  ]);
});

describe('set-up', () => {
  const planned = (paths: string[], changed: string[] = [], steps: LocalStep[] = []) =>
    planSetup(paths, changed, steps).map(({ folder, text }) => `${folder}: ${text}`);

  it.each([
    ['package.json package-lock.json', '.: npm ci'],
    ['package-lock.json pnpm-lock.yaml', '.: pnpm install --frozen-lockfile'],
    ['yarn.lock .yarnrc.yml', '.: yarn install --immutable'],
    ['uv.lock requirements.txt', '.: uv sync --frozen'],
    ['api/poetry.lock', 'api: poetry install --no-interaction'],
    ['go.mod testdata/a/go.mod', '.: go mod download'],
    ['Cargo.toml crates/a/Cargo.toml', '.: cargo fetch'],
    ['pom.xml mvnw a/pom.xml', '.: ./mvnw --batch-mode --quiet dependency:go-offline'],
    ['build.gradle.kts gradlew', '.: ./gradlew --no-daemon testClasses'],
    ['Gemfile Gemfile.lock', '.: bundle install'],
  ])('for %s is %s', (paths, install) => {
    expect(planned(paths.split(' '), paths.split(' '))).toEqual([install]);
  });

  it("prefers the workflow's own commands, and leaves other folders alone", async () => {
    const step = await plan(['pip install ruff', 'cd web && npm ci --ignore-scripts && npm test']);
    expect(planned(['web/package-lock.json', 'docs/yarn.lock', 'requirements.txt'], ['web/a.js'], [step])).toEqual([
      expect.stringContaining('-m venv'),
      '.: pip install ruff',
      'web: npm ci --ignore-scripts',
      '.: pip install -r requirements.txt',
    ]);
  });
});

it.each([
  ['npm run lint', 'eslint . --fix; prettier "**/*.js" --write'],
  ['make lint', 'uv run ruff format; uv run ruff check src --fix'],
  ['npx --yes prettier@3 --check .', 'npx --yes prettier@3 . --write'],
  ['python -m black --check --diff .', 'python -m black .'],
  ['if [ -n "$(gofmt -s -l .)" ]; then exit 1; fi', 'gofmt -w -s .'],
  ["git ls-files '*.go' | xargs gofmt -d", 'gofmt -w .'],
  ['cargo +nightly clippy --all -- -D warnings', 'cargo +nightly clippy --all --fix --allow-dirty -- -D warnings'],
  ['node scripts/generate.js --check', 'node scripts/generate.js'],
  ['npm test', undefined],
])('mends %s with %s', async (script, mend) => {
  const [first] = planAutofixes(await plan([script]), 'auto');
  expect(first?.scripts.map(({ text }) => text).join('; ')).toBe(mend);
});

it.each([
  [
    true,
    '/home/runner/work/a/a/src/a.ts(3,1): error TS2322: Type string is not a number',
    'src/a.ts(3,1): error TS2322: Type string is not a number',
  ],
  [true, '--- FAIL: TestTotal (0.31s)', 'dial: connection refused, as expected\n--- FAIL: TestTotal (0.00s)'],
  [true, '##[error]Process completed with exit code 1.', ''],
  [
    true,
    'Would reformat: price.py\n1 file would be reformatted',
    'Would reformat: price.py\n1 file would be reformatted',
  ],
  [
    true,
    "# Error: Cannot find module 'vat'",
    "# Error: Cannot find module 'vat'\n# Require stack:\nnot ok 1 - price.test.js\n  type: test\n  code: failure\n# duration_ms 9",
  ],
  [false, "Error: Cannot find module 'vat'", "Error: Cannot find module 'tax'"],
  [
    false,
    '# Error: the total is wrong\nnot ok 1 - price.test.js',
    "# Error: Cannot find module 'vat'\nnot ok 1 - price.test.js",
  ],
  [false, '--- FAIL: TestTotal (0.31s)', '--- FAIL: TestClock (0.00s)'],
  [false, 'FAIL price.test.js\nExpected: 110', "FAIL price.test.js\nError: Cannot find module 'tax'"],
  [
    false,
    'Error: the total is wrong\nnpm error Lifecycle script failed',
    'Error: no display\nnpm error Lifecycle script failed',
  ],
  [false, 'AssertionError: 100 != 110', ''],
])('is %s that %j in CI is like %j here', (isAlike, ci, here) => {
  expect(findDifference(ci, here) === null).toBe(isAlike);
});

it('starts a package manager from what it can read of a conflict', () => {
  const text = 'a\n<<<<<<< ours\nb\n||||||| old\nc\n=======\nd\n>>>>>>> base\ne\n';
  const locks = lockFilesIn([
    'package.json',
    'package-lock.json',
    'go.mod',
    'go.sum',
    'Cargo.toml',
    'Cargo.lock',
    'lone/yarn.lock',
  ]);
  expect(locks.map((lock) => startingText(lock, text))).toEqual([text, 'a\nb\nd\ne\n', 'a\nd\ne\n']);
  expect(
    ['{"scripts":{}}', '{"devDependencies":{}}'].map((after) => mayOutdateLock('package.json', '{}', after)),
  ).toEqual([false, true]);
});

it('reads any text as a script, and any quoted text as one word', () => {
  const text = fc.string({ unit: fc.constantFrom(...'a ;&|()<>$`"\'\\#{}2\n'.split('')) });
  fc.assert(
    fc.property(text, (some) => {
      expect(
        splitCommands(some)
          .flat()
          .every(({ raw }) => raw !== ''),
      ).toBe(true);
      const word = some.replaceAll('\n', ' ');
      expect(splitCommands(`echo ${quote(word)}`)).toMatchObject([[{}, { text: word }]]);
    }),
    { seed: 19, numRuns: 500 },
  );
});
