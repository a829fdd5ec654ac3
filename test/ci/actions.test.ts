import { describe, expect, it } from '@jest/globals';
import { holds } from '../../core/ci/actions/expressions.ts';
import { passesFilter } from '../../core/ci/actions/filters.ts';
import { sourceOf } from '../../core/ci/actions/jobs.ts';
import { parseWorkflowFile } from '../../core/ci/actions/parse.ts';
import { predictWorkflows } from '../../core/ci/actions/predict.ts';
import { life, run, type Changes } from '../rules/fixture.ts';
import { folder, NOT_DRAFT, workflow, workflowsOf } from './support.ts';

describe('a filter', () => {
  it.each([
    ['*.js', 'a.js', 'src/a.js'],
    ['**.js', 'src/a.js', 'a.jsx'],
    ['docs/**', 'docs/a/b.md', 'src/docs/a.md'],
    ['**/README.md', 'README.md', 'NOT-README.md'],
    ['src/**/a.js', 'src/a.js', 'src/ba.js'],
    ['*.jsx?', 'a.js', 'a.jsz'],
    ['v[12].[0-9]+', 'v1.10', 'v3.1'],
    ['a\\*', 'a*', 'ab'],
    [`${'*a'.repeat(40)}b`, `${'a'.repeat(200)}b`, 'a'.repeat(200)],
  ])('%s takes %s and not the other', (pattern, taken, other) => {
    expect([taken, other].map((name) => passesFilter([name], [pattern], undefined))).toEqual([true, false]);
  });

  it('lets the last pattern decide, and ignores a change only when it ignores all of it', () => {
    expect(passesFilter(['a.md'], ['**', '!*.md'], undefined)).toBe(false);
    expect(passesFilter(['a.md'], ['**', '!*.md', 'a.*'], undefined)).toBe(true);
    expect(passesFilter(['a.md', 'b.js'], undefined, ['*.md'])).toBe(true);
  });
});

describe('a condition', () => {
  const bomb = Array.from({ length: 20 }).reduce<string>((inner) => `format('{0}{0}{0}{0}', ${inner})`, "'x'");
  it.each([
    ['${{ github.draft }}', 'will'],
    ['!github.draft && vars.RUN', 'will-not'],
    ['vars.RUN || github.draft', 'will'],
    ['github.draft && github.actor', 'unknown'],
    ["contains(toJSON(github), 'x')", 'unknown'],
    ['not an expression', 'unknown'],
    [`contains(${bomb}, 'y')`, 'unknown'],
  ])('%.40s: %s', (condition, prediction) => {
    expect(holds(condition, { partial: { github: { draft: true } } })).toBe(prediction);
  });
});

describe('a file that cannot be read', () => {
  const levels = Array.from({ length: 12 }, (_, n) => `a${n + 1}: &a${n + 1} [${`*a${n},`.repeat(9)}]`);
  it.each([
    ['bad YAML', 'on: [', /invalid YAML/],
    ['no workflow', 'just words', /not a workflow/],
    ['an unknown key', 'on: push\njobs: { a: { runs-on: x, stepz: [] } }', /invalid.*stepz/],
    ['an alias bomb', ['a0: &a0 [x]', ...levels].join('\n'), /alias/i],
    ['many aliases', `a: &a x\nb: [${'*a,'.repeat(5000)}]`, /200 aliases/],
    ['a long text, many times', `a: &a ${'x'.repeat(100_000)}\nb: [${'*a,'.repeat(100)}]`, /too large/],
    ['an alias of itself', 'a: &a [*a]', /too large|alias/i],
    ['deep nesting', `a: ${'['.repeat(20_000)}`, /./],
  ])('says why: %s', async (_, text, problem) => {
    expect((await parseWorkflowFile('x.yml', '', text)).problem).toMatch(problem);
  });
});

describe("a check's job", () => {
  const matrix = {
    os: ['linux', 'mac'],
    node: [20, 22],
    exclude: [{ os: 'mac', node: 20 }],
    include: [{ node: 22, next: true }, { os: 'bsd' }],
  };
  const files = {
    ...workflow('CI', 'pull_request', {
      test: { strategy: { matrix } },
      named: { name: 'Build on ${{ matrix.os }}', strategy: { matrix: { os: ['linux'] } } },
      plain: { name: 'Build on time' },
      late: { strategy: { matrix: '${{ fromJSON(vars.LEGS) }}' } },
      call: { uses: './.github/workflows/shared.yml', with: { target: 'web' } },
      far: { uses: 'acme/ci/.github/workflows/x.yml@v1' },
    }),
    ...workflow(
      'Shared',
      { workflow_call: { inputs: { target: { type: 'string' } } } },
      { e2e: { name: 'e2e ${{ inputs.target }}' } },
    ),
  };

  it.each([
    ['test (linux, 22)', 'test', { os: 'linux', node: 22, next: true }],
    ['test (bsd)', 'test', { os: 'bsd' }],
    ['test (mac, 20)', 'test', null],
    ['Build on linux', 'named', { os: 'linux' }],
    ['Build on ${{ matrix.os }}', 'named', null],
    ['Build on time', 'plain', {}],
    ['late (a, b)', 'late', null],
    ['call / e2e web', 'e2e', {}],
    ['far / anything', 'far', {}],
    ['tests', undefined, undefined],
  ])('is found for %s', async (name, id, leg) => {
    const source = sourceOf({ workflows: await workflowsOf(files) }, { name, run: run() });
    expect([source?.job.id, source?.matrix]).toEqual([id, leg]);
  });
});

describe('a prediction', () => {
  const circumstances = { events: ['pull_request', 'pull_request_target', 'push'], ciStartedAt: 10, leftDraft: false };
  const predict = (changes: Changes) => predictWorkflows(life(changes).pr, circumstances)[0]?.prediction;

  it.each<[unknown, string | undefined, Changes?]>([
    [['push', 'pull_request'], 'will'],
    ['push', 'will'],
    ['push', 'will-not', { head: { isFork: true } }],
    [{ push: { branches: ['main'] } }, 'will-not'],
    [{ push: { tags: ['v*'] } }, 'will-not'],
    [{ push: { paths: ['src/**'] } }, 'unknown'],
    [{ pull_request: { branches: ['release/**'] } }, 'will-not'],
    [{ pull_request: { 'branches-ignore': ['release/**'] } }, 'will'],
    [{ pull_request: { paths: ['src/**'] } }, 'will'],
    [{ pull_request: { 'paths-ignore': ['src/**'] } }, 'will-not'],
    [{ pull_request: { types: ['labeled', 'closed'] } }, 'will-not'],
    [{ pull_request_target: { types: ['opened'] } }, 'unknown'],
    ['workflow_dispatch', undefined],
  ])('for %j is %s', async (on, prediction, changes = {}) => {
    expect(predict({ ...changes, workflows: await workflowsOf(workflow('CI', on)) })).toBe(prediction);
  });

  it('follows the conditions of jobs and of those that they need', async () => {
    const workflows = await workflowsOf(workflow('CI', 'pull_request', { build: NOT_DRAFT, test: { needs: 'build' } }));
    expect([true, false].map((isDraft) => predict({ isDraft, workflows }))).toEqual(['will-not', 'will']);
  });

  it('is unknown for a path filter when the change is too large', async () => {
    const files = workflow('CI', { pull_request: { paths: ['docs/**'] } });
    expect(predict({ workflows: await workflowsOf(files, { changedPaths: null }) })).toBe('unknown');
  });

  const [CI, TARGET] = [workflow('CI'), workflow('CI', 'pull_request_target')];
  const changedPaths = Object.keys(CI);
  it.each([
    ['this change adds', CI, {}, { changedPaths }, 'will'],
    ['this change adds for pull_request_target', TARGET, {}, { changedPaths }, 'will-not'],
    ['this change removes', {}, CI, { changedPaths }, 'will-not'],
    ['the base has removed', CI, {}, {}, 'will-not'],
    ['the base gained before the push', {}, CI, {}, 'will'],
    ['the base may have gained since', {}, CI, { baseCommittedAt: 11 }, 'unknown'],
    ['the base has narrowed', CI, workflow('CI', 'workflow_dispatch'), {}, 'unknown'],
  ])('for a file that %s', async (_, head, base, more, prediction) => {
    expect(predict({ workflows: await workflowsOf(head, { base: await folder(base), ...more }) })).toBe(prediction);
  });
});
