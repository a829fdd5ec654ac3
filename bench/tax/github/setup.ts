import { repoName, type RepoRef } from '../../../core/model/refs.ts';
import type { Send } from './api.ts';
import { unless } from './retry.ts';

export const LABEL = 'github-tax';
export const WORKFLOW = 'github-tax.yml';
export const WORKFLOW_PATH = `contents/.github/workflows/${WORKFLOW}`;

/** It does nothing, so all of its time is GitHub's. `run-name` lets a cycle tell its own run from the others. */
const WORKFLOW_TEXT = `name: GitHub tax
run-name: \${{ inputs.cycle }}
on:
  workflow_dispatch:
    inputs:
      cycle:
        required: true
permissions: {}
jobs:
  nothing:
    runs-on: ubuntu-latest
    timeout-minutes: 1
    steps:
      - run: 'true'
`;

/** Makes what is missing and leaves the rest alone. Gives a line for each thing that it made. */
export async function setUp(send: Send, repo: RepoRef): Promise<string[]> {
  const made: string[] = [];
  if (!(await unless(['not-found'], send('GET', '')))) {
    const user = await unless(['forbidden'], send<{ login: string }>('GET', '/user'));
    const path = user?.login.toLowerCase() === repo.owner.toLowerCase() ? '/user/repos' : `/orgs/${repo.owner}/repos`;
    await send('POST', path, { name: repo.name, private: true, auto_init: true });
    made.push(`Created the private repository ${repoName(repo)}.`);
  }
  // GitHub calls a label that exists invalid.
  if (await unless(['invalid'], send('POST', 'labels', { name: LABEL, color: '6e7781' }))) {
    made.push(`Created the label ${LABEL}.`);
  }
  if (!(await unless(['not-found'], send('GET', WORKFLOW_PATH)))) {
    await send('PUT', WORKFLOW_PATH, { message: 'Add the GitHub tax workflow', content: btoa(WORKFLOW_TEXT) });
    made.push(`Added the workflow ${WORKFLOW}.`);
  }
  return made;
}
