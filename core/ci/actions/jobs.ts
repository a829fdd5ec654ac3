// From a check that GitHub reports to the workflow file, job and matrix leg behind it.
import type { CheckRow, Snapshot, WorkflowRun } from '../../model/snapshot.ts';
import { literalParts, resolve, type ExpressionScope } from './expressions.ts';
import { legsOf, type MatrixLeg } from './matrix.ts';
import type { WorkflowFile, WorkflowJob, YamlMap } from './model.ts';

export interface JobSource {
  file: WorkflowFile;
  job: WorkflowJob;
  /** Null when the leg cannot be told. Empty for a job without a matrix. */
  matrix: YamlMap | null;
  /** As far as they are known, in a reusable workflow. */
  inputs: YamlMap;
  /** The job that called this one's reusable workflow. */
  caller: JobSource | null;
}

const MAX_CALL_DEPTH = 4;
const CALL_SEPARATOR = ' / ';

/** A ruleset's workflow is listed under a longer path than its own, so only the last part is compared. */
export function isRunOf(run: WorkflowRun, { path, name }: Pick<WorkflowFile, 'path' | 'name'>): boolean {
  return run.fileName === path.split('/').at(-1) || run.workflowName === name || run.workflowName === path;
}

/** The head's files, then the base's. */
export function knownFiles({ workflows }: Pick<Snapshot, 'workflows'>): WorkflowFile[] {
  return [...(workflows?.head.files ?? []), ...(workflows?.base?.files ?? [])];
}

export function fileOf(pr: Pick<Snapshot, 'workflows'>, run: WorkflowRun): WorkflowFile | undefined {
  const candidates = knownFiles(pr).filter((file) => isRunOf(run, file));
  // Two files may have one name.
  return candidates.find(({ path }) => path.endsWith(`/${run.fileName}`)) ?? candidates[0];
}

/** Null for another app's check, and where the files do not tell. A call to another repository ends at the caller. */
export function sourceOf(
  pr: Pick<Snapshot, 'workflows'>,
  { name, run }: Pick<CheckRow, 'name' | 'run'>,
): JobSource | null {
  const file = run && fileOf(pr, run);
  return file ? findJob(knownFiles(pr), file, name) : null;
}

export type SourceFinder = (row: Pick<CheckRow, 'id' | 'name' | 'run'>) => JobSource | null;

/** `sourceOf`, for asking about the same rows again and again. */
export function sourceFinder(pr: Pick<Snapshot, 'workflows'>): SourceFinder {
  const found = new Map<string, JobSource | null>();
  return (row) => {
    const key = `${row.run?.id} ${row.name}`;
    if (!found.has(key)) found.set(key, sourceOf(pr, row));
    return found.get(key) ?? null;
  };
}

/** The job and the jobs that called it, outermost first. */
export function callChain(source: JobSource): JobSource[] {
  return source.caller ? [...callChain(source.caller), source] : [source];
}

export function scopeOf({ matrix, inputs }: Pick<JobSource, 'matrix' | 'inputs'>): ExpressionScope {
  return { partial: { inputs }, whole: matrix ? { matrix } : {} };
}

export function calledFile(files: WorkflowFile[], { uses }: WorkflowJob): WorkflowFile | undefined {
  return uses ? files.find(({ path }) => uses === `./${path}` || uses === `$/${path}`) : undefined;
}

/** The inputs that a call gives, without those that are unknown. */
export function inputsOf(called: WorkflowFile, job: WorkflowJob, scope: ExpressionScope): YamlMap {
  return Object.fromEntries(
    Object.entries({ ...called.inputs, ...job.with }).flatMap(([name, given]) => {
      const value = resolve(given, scope);
      return value === undefined ? [] : [[name, value]];
    }),
  );
}

export function findJob(
  files: WorkflowFile[],
  file: WorkflowFile,
  name: string,
  caller: JobSource | null = null,
): JobSource | null {
  const inputs = caller ? inputsOf(file, caller.job, scopeOf(caller)) : {};
  const [best, rival] = file.jobs
    .flatMap((job) => {
      const own = job.uses
        ? name.split(CALL_SEPARATOR, job.name.split(CALL_SEPARATOR).length).join(CALL_SEPARATOR)
        : name;
      const match = matchJob(job, own, inputs);
      return match ? [{ job, own, ...match }] : [];
    })
    .sort((a, b) => b.fit - a.fit);
  if (!best || best.fit === rival?.fit) return null;
  const source = { file, job: best.job, matrix: best.matrix, inputs, caller };
  const called = callChain(source).length < MAX_CALL_DEPTH ? calledFile(files, best.job) : undefined;
  return (called && findJob(files, called, name.slice(best.own.length + CALL_SEPARATOR.length), source)) ?? source;
}

/** `fit` is higher the less had to be guessed. */
function matchJob(job: WorkflowJob, name: string, inputs: YamlMap): { matrix: YamlMap | null; fit: number } | null {
  const parts = literalParts(job.name);
  const bare = job.matrix === null ? name : name.replace(/ \(.*/s, '');
  const withSuffix = job.matrix !== null && name.startsWith(`${job.name} (`);
  if (!withSuffix && !fits(parts, name) && !fits(parts, bare)) return null;
  const leg = knownLegs(job, inputs)?.find((one) => one.name === name);
  if (leg) return { matrix: leg.values, fit: Infinity };
  // A job that is skipped, or cancelled early, keeps its name as it was written.
  return { matrix: job.matrix === null ? {} : null, fit: name === job.name ? Infinity : parts.join('').length };
}

/** A matrix of hundreds of legs has as many checks, and would be expanded for each. */
const expanded = new WeakMap<WorkflowJob, { key: string; legs: MatrixLeg[] | null }>();

function knownLegs(job: WorkflowJob, inputs: YamlMap): MatrixLeg[] | null {
  const key = JSON.stringify(inputs);
  if (expanded.get(job)?.key !== key) expanded.set(job, { key, legs: legsOf(job, { partial: { inputs } }) });
  return expanded.get(job)?.legs ?? null;
}

/** Whether `text` is these parts in order, with anything between them. */
export function fits([first = '', ...rest]: string[], text: string): boolean {
  const last = rest.pop();
  if (last === undefined) return text === first;
  let at = text.startsWith(first) ? first.length : -1;
  for (const part of rest) {
    const found = at < 0 ? -1 : text.indexOf(part, at);
    at = found < 0 ? -1 : found + part.length;
  }
  return at >= 0 && text.slice(at).endsWith(last);
}

/** Whether `later` waits for `earlier`, directly or through other jobs of their run. */
export function dependsOn(later: JobSource, earlier: JobSource): boolean {
  const others = callChain(earlier);
  for (const [depth, { file, job }] of callChain(later).entries()) {
    const other = others[depth];
    if (other?.file.path !== file.path) return false;
    if (other.job.id !== job.id) return allNeeds(file, job).has(other.job.id);
  }
  return false;
}

function allNeeds({ jobs }: WorkflowFile, job: WorkflowJob): Set<string> {
  const ids = new Set(job.needs);
  // A set's loop also visits what is added meanwhile.
  for (const id of ids) for (const need of jobs.find((one) => one.id === id)?.needs ?? []) ids.add(need);
  return ids;
}
