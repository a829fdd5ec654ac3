/** Workflows as GitHub lists them. A scenario scripts what they do, and their files only lend them a path. */
import { entryAt } from '../git/commits.ts';
import { readTree, TREE_MODE } from '../git/trees.ts';
import type { Repo, Workflow } from './types.ts';
import { identity } from './world.ts';

const FOLDER = '.github/workflows';

/** A file with no name goes by its path. */
function filesAt({ objects }: Repo, sha: string | undefined): { name: string; path: string }[] {
  const folder = sha ? entryAt(objects, sha, FOLDER) : undefined;
  if (folder?.mode !== TREE_MODE) return [];
  return [...readTree(objects, folder.oid)].map(([file, { oid }]) => {
    const path = `${FOLDER}/${file}`;
    return { path, name: /^name: *["']?([^"'\r\n]+)/m.exec(String(objects.find(oid)?.content))?.[1] ?? path };
  });
}

export function workflowNamed(repository: Repo, name: string, sha?: string): Workflow {
  const known = repository.workflows.get(name);
  if (known) return known;
  const file = filesAt(repository, sha).find((one) => one.name === name || one.path === name);
  const slug = name.toLowerCase().replaceAll(' ', '-');
  const path = file?.path ?? (/\.ya?ml$/.test(name) ? `${FOLDER}/${name.split('/').at(-1)}` : `${FOLDER}/${slug}.yml`);
  const workflow = { ...identity(repository.world, 'Workflow'), repository, name, path };
  repository.workflows.set(name, workflow);
  return workflow;
}

/** Those of the default branch, and any other that has run. */
export function listWorkflows(repo: Repo): Workflow[] {
  const sha = repo.refs.branch(repo.defaultBranch);
  for (const { name } of filesAt(repo, sha)) workflowNamed(repo, name, sha);
  return [...repo.workflows.values()];
}

export function isDisabled({ repository, name, path }: Workflow): boolean {
  return repository.settings.disabledWorkflows?.some((one) => one === name || one === path) ?? false;
}
