import { beforeAll, describe, expect, it } from '@jest/globals';
import { sourceOf } from '../../../core/ci/actions/jobs.ts';
import { loadWorkflowParser } from '../../../github/snapshot/workflow-files.ts';
import { useSimulator } from '../simulated.ts';

const setUp = useSimulator();
beforeAll(() => loadWorkflowParser().then(() => {}));

const CI = '.github/workflows/ci.yml';
const workflow = (on = 'pull_request', name = 'CI') => `name: ${name}
on: ${on}
jobs:
  test:
    runs-on: ubuntu-latest
    strategy: { matrix: { node: [20, 22] } }
    steps: [{ run: npm test, working-directory: web }]
`;
const ci = () => ({ 'test (22)': 'success' as const });

describe('workflow files', () => {
  it('lead from a check to its job and leg', async () => {
    const { repo, read } = setUp({ ci, files: { [CI]: workflow(), '.github/workflows/README.md': '' } });
    const pr = await read(repo.openPullRequest());
    expect(pr.workflows?.head.files).toHaveLength(1);
    expect(sourceOf(pr, pr.checks[0])).toMatchObject({
      file: { path: CI },
      job: { id: 'test', runsOn: 'ubuntu-latest', steps: [{ run: 'npm test', workingDirectory: 'web' }] },
      matrix: { node: 22 },
    });
  });

  it('are read once for each content, with whatever else a prediction needs', async () => {
    const files = {
      [CI]: workflow('{ pull_request: { paths: ["*.txt"] } }'),
      '.github/workflows/old.yml': workflow('pull_request', 'Old'),
    };
    const { repo, read, asked } = setUp({ ci, files, disabledWorkflows: ['Old'] });
    const pr = repo.openPullRequest();
    expect((await read(pr)).workflows).toMatchObject({
      changedPaths: ['change-1.txt'],
      disabled: ['.github/workflows/old.yml'],
    });
    await read(pr);
    expect(asked()).toEqual(['Snapshot', 'WorkflowFolder', 'WorkflowFiles', 'Page', 'actions/workflows', 'Snapshot']);
    expect(repo.requests().at(-1)).toMatchObject({ points: 1 });

    pr.push({ files: { [CI]: workflow() } });
    await read(pr);
    const { variables } = repo.requests().findLast(({ operation }) => operation === 'WorkflowFiles')!;
    expect(Object.keys(variables!).filter((key) => key.startsWith('file'))).toHaveLength(1);
  });

  it.each([
    ['a huge one', { [CI]: `${workflow()}${'# padding\n'.repeat(30_000)}` }, /larger than 256 KB/],
    ['too many', Object.fromEntries(Array.from({ length: 201 }, (_, n) => [`${CI}${n}.yml`, ''])), /more than 200/],
  ])('are not fetched when there is %s', async (_, files, problem) => {
    const { repo, read, asked } = setUp({ ci, files });
    const { head } = (await read(repo.openPullRequest())).workflows!;
    expect(head.problem ?? head.files[0].problem).toMatch(problem);
    expect(asked()).not.toContain('WorkflowFiles');
  });

  it.each(['workflowFolder', 'entries', 'text'])('are unknown for as long as %s is refused', async (field) => {
    const { repo, read } = setUp({ ci, files: { [CI]: workflow() } });
    const pr = repo.openPullRequest();
    const refusal = repo.faults.outage('forbidden', { field });
    expect((await read(pr)).workflows?.head).toEqual({ files: [], problem: expect.stringContaining('refused') });
    refusal.mend();
    expect((await read(pr)).workflows?.head.files).toHaveLength(1);
  });
});
