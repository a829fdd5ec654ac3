// Which jobs of a run will do anything, by their conditions and those of the jobs that they need.
import type { Snapshot } from '../../model/snapshot.ts';
import { allOf, holds, type ExpressionScope } from './expressions.ts';
import { callChain, scopeOf, type JobSource } from './jobs.ts';
import type { Prediction, WorkflowFile, WorkflowJob, YamlMap } from './model.ts';

export type PullRequestFacts = Pick<Snapshot, 'ref' | 'title' | 'author' | 'labels' | 'isDraft' | 'workflows'> & {
  head: Pick<Snapshot['head'], 'name' | 'isFork'>;
  base: Pick<Snapshot['base'], 'name'>;
};

/** The `github` context. What set the run off, such as the action, the label and the actor, is left unknown. */
export function githubContext(pr: PullRequestFacts, event: string): YamlMap {
  const { ref, head, base, author } = pr;
  const repository = `${ref.owner}/${ref.name}`;
  const always = { event_name: event, repository, repository_owner: ref.owner };
  if (event === 'push') {
    const branch = { ref: `refs/heads/${head.name}`, ref_name: head.name, ref_type: 'branch' };
    return { ...always, ...branch, head_ref: '', base_ref: '', event: { pull_request: null } };
  }
  if (!event.startsWith('pull_request')) return always;
  const pull_request: YamlMap = {
    ...{ number: ref.number, title: pr.title, draft: pr.isDraft, state: 'open', merged: false },
    labels: pr.labels.map((name) => ({ name })),
    user: author ? { login: author.isBot ? `${author.login}[bot]` : author.login } : {},
    base: { ref: base.name, repo: { full_name: repository } },
    head: { ref: head.name, repo: head.isFork ? { fork: true } : { full_name: repository } },
  };
  return {
    ...always,
    ...{ head_ref: head.name, base_ref: base.name, event: { number: ref.number, pull_request } },
    ...(event === 'pull_request' && { ref: `refs/pull/${ref.number}/merge` }),
  };
}

/** Tells for any job of the file whether it will run, supposing that none fails. */
export function jobPredictor(file: WorkflowFile, contexts: YamlMap): (job: WorkflowJob) => Prediction {
  const known = new Map<string, Prediction>();
  const RESULTS = { will: { result: 'success' }, 'will-not': { result: 'skipped' }, unknown: {} };
  return function predict(job): Prediction {
    const earlier = known.get(job.id);
    if (earlier) return earlier;
    // Stands in while its needs are worked out, which ends a circle.
    known.set(job.id, 'unknown');
    const needed = file.jobs.filter(({ id }) => job.needs.includes(id));
    const needs = Object.fromEntries(needed.map((one) => [one.id, RESULTS[predict(one)]]));
    const prediction = holds(job.if, { partial: { ...contexts, needs }, success: allOf(needed.map(predict)) });
    known.set(job.id, prediction);
    return prediction;
  };
}

export function predictJob(source: JobSource, github: YamlMap): Prediction {
  return allOf(callChain(source).map(({ file, job, inputs }) => jobPredictor(file, { github, inputs })(job)));
}

export function scopeWithin(source: JobSource, github: YamlMap): ExpressionScope {
  const scope = scopeOf(source);
  return { ...scope, partial: { ...scope.partial, github } };
}
