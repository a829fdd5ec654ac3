// Workflow files in few words.
import { stringify } from 'yaml';
import type { WorkflowFolder, Workflows } from '../../core/ci/actions/model.ts';
import { parseWorkflowFile } from '../../core/ci/actions/parse.ts';

const STEPS = [{ uses: 'actions/checkout@v4' }, { run: 'npm test' }];
export const NOT_DRAFT = { if: 'github.event.pull_request.draft == false' };
export const ON_READY = { pull_request: { types: ['opened', 'synchronize', 'reopened', 'ready_for_review'] } };

export function gate(...needs: string[]) {
  return { needs, if: 'always()', steps: [{ if: "contains(needs.*.result, 'failure')", run: 'exit 1' }] };
}

export function workflow(
  name: string,
  on: unknown = 'pull_request',
  jobs: Record<string, object> = { test: {} },
  more = {},
) {
  const whole = Object.entries(jobs).map(([id, job]) => [
    id,
    'uses' in job ? job : { 'runs-on': 'linux', steps: STEPS, ...job },
  ]);
  const text = stringify({ name, on, ...more, jobs: Object.fromEntries(whole) }, { aliasDuplicateObjects: false });
  return { [`.github/workflows/${name.toLowerCase()}.yml`]: text };
}

export async function folder(files: Record<string, string>): Promise<WorkflowFolder> {
  const parsed = Object.entries(files).map(([path, text]) => parseWorkflowFile(path, text, text));
  return { files: await Promise.all(parsed), problem: null };
}

export async function workflowsOf(files: Record<string, string>, more: Partial<Workflows> = {}): Promise<Workflows> {
  return {
    head: await folder(files),
    base: null,
    baseCommittedAt: 0,
    changedPaths: ['src/a.js'],
    disabled: [],
    ...more,
  };
}
