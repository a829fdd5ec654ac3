// What a repository's workflow files say. Plain JSON, so that it can be cached. Text keeps its `${{ }}` expressions.

export type Yaml = string | number | boolean | null | Yaml[] | YamlMap;
export interface YamlMap {
  [key: string]: Yaml;
}

/** A hint, and never more: only what GitHub reports makes a check pass. */
export type Prediction = 'will' | 'will-not' | 'unknown';

export interface RunDefaults {
  shell: string | null;
  workingDirectory: string | null;
}

export interface JobStep extends RunDefaults {
  name: string | null;
  if: string | null;
  run: string | null;
  uses: string | null;
  with: YamlMap;
  env: YamlMap;
}

export interface WorkflowJob {
  id: string;
  /** Its id, where it has no name. */
  name: string;
  needs: string[];
  /** An expression, with the `success() &&` that GitHub implies. */
  if: string;
  matrix: Yaml;
  continueOnError: Yaml;
  runsOn: Yaml;
  environment: Yaml;
  container: Yaml;
  services: Yaml;
  concurrency: Yaml;
  env: YamlMap;
  defaults: RunDefaults;
  steps: JobStep[];
  /** The reusable workflow that it calls, in place of steps. */
  uses: string | null;
  with: YamlMap;
}

export type EventFilter = Partial<
  Record<'types' | 'branches' | 'branches-ignore' | 'tags' | 'tags-ignore' | 'paths' | 'paths-ignore', string[]>
>;

export interface WorkflowFile {
  path: string;
  oid: string;
  /** As GitHub shows it: its path, where it has no name. */
  name: string;
  /** Why nothing can be predicted from it. The other fields then hold as much as could be read. */
  problem: string | null;
  on: Partial<Record<string, EventFilter>>;
  /** The defaults of a reusable workflow's inputs. */
  inputs: YamlMap;
  concurrency: Yaml;
  env: YamlMap;
  defaults: RunDefaults;
  jobs: WorkflowJob[];
}

/** `.github/workflows` at one commit. */
export interface WorkflowFolder {
  files: WorkflowFile[];
  /** Why its files were not read. */
  problem: string | null;
}

/** What it takes to tell which workflows will run on a head. */
export interface Workflows {
  head: WorkflowFolder;
  /** Null when it is the same as the head's. */
  base: WorkflowFolder | null;
  baseCommittedAt: number;
  /** Null unless a prediction needs them, or when there are more than GitHub's own filters look at. */
  changedPaths: string[] | null;
  /** Paths. Read only while an expected workflow has not started. */
  disabled: string[];
}

export const WORKFLOW_FOLDER = '.github/workflows';

export function unreadFile(path: string, oid: string, problem: string): WorkflowFile {
  const defaults = { shell: null, workingDirectory: null };
  return { path, oid, name: path, problem, on: {}, inputs: {}, concurrency: null, env: {}, defaults, jobs: [] };
}

export function isMap(value: Yaml | undefined): value is YamlMap {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
