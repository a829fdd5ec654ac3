// Reads one workflow file with GitHub's own parser. That takes a while to load, so import this module lazily.
import { convertWorkflowTemplate, NoOperationTraceWriter, parseWorkflow } from '@actions/workflow-parser';
import type { WorkflowTemplate } from '@actions/workflow-parser';
import { ErrorPolicy } from '@actions/workflow-parser/model/convert';
import { parseDocument, visit } from 'yaml';
import { messageOf } from '../../basics/errors.ts';
import { oneLine } from '../../basics/text.ts';
import { isMap, unreadFile } from './model.ts';
import type { EventFilter, JobStep, RunDefaults, WorkflowFile, WorkflowJob, Yaml, YamlMap } from './model.ts';

const MAX_ALIASES = 200;
/** With its aliases spelt out. A value weighs as much as ten characters. */
const MAX_WEIGHT = 500_000;
const MAX_JOBS = 500;
const MAX_FILTER_CHARS = 20_000;
const FILTERS = ['types', 'branches', 'branches-ignore', 'tags', 'tags-ignore', 'paths', 'paths-ignore'] as const;

/** Never throws: a file that cannot be read has a `problem`. */
export async function parseWorkflowFile(path: string, oid: string, text: string): Promise<WorkflowFile> {
  try {
    const written = readBounded(text);
    const { context, value } = parseWorkflow({ name: path, content: text }, new NoOperationTraceWriter());
    if (!value) throw new Error('it is not a workflow');
    // The parser's schema can lag GitHub's, so a file that it faults may still run, and its jobs are worth knowing.
    const template = await convertWorkflowTemplate(context, value, undefined, {
      errorPolicy: ErrorPolicy.TryConversion,
    });
    const fault = template.errors?.[0]?.Message.replace(path, '').replace(/^[:\s]+/, '');
    return {
      path,
      oid,
      ...describe(path, written, template),
      problem: fault ? oneLine(`it is invalid: ${fault}`) : null,
    };
  } catch (error) {
    return unreadFile(path, oid, oneLine(messageOf(error)));
  }
}

/** GitHub's parser follows aliases without limit, so it is shown only what has passed here. */
function readBounded(text: string): YamlMap {
  const document = parseDocument(text, { uniqueKeys: false, prettyErrors: false, logLevel: 'error' });
  const [error] = document.errors;
  if (error) throw new Error(`it is invalid YAML: ${error.message}`);
  let aliases = 0;
  visit(document, {
    Alias() {
      aliases++;
    },
  });
  if (aliases > MAX_ALIASES) throw new Error(`it has more than ${MAX_ALIASES} aliases`);

  const written = document.toJS({ maxAliasCount: MAX_ALIASES }) as Yaml;
  const unweighed = [written];
  for (let weight = 0; unweighed.length > 0;) {
    const value = unweighed.pop();
    const inner = typeof value === 'object' && value !== null ? Object.values(value) : [];
    weight += typeof value === 'string' ? value.length : inner.length * 10;
    if (weight > MAX_WEIGHT) throw new Error('it is too large');
    unweighed.push(...inner);
  }
  if (!isMap(written)) throw new Error('it is not a workflow');
  if (Object.keys(mapOf(written.jobs)).length > MAX_JOBS) throw new Error(`it has more than ${MAX_JOBS} jobs`);
  return written;
}

/** The parser settles events, needs and conditions. It drops other keys and rewrites text, so those come as written. */
function describe(
  path: string,
  written: YamlMap,
  { events, jobs }: Partial<WorkflowTemplate>,
): Omit<WorkflowFile, 'path' | 'oid' | 'problem'> {
  const on = Object.fromEntries(Object.entries(events ?? {}).map(([event, given]) => [event, filterOf(given as Yaml)]));
  if (JSON.stringify(on).length > MAX_FILTER_CHARS) throw new Error('its filters are too long');
  const inputs = Object.entries(mapOf(mapOf(mapOf(written.on).workflow_call).inputs));
  return {
    name: textOf(written.name) || path,
    on,
    inputs: Object.fromEntries(inputs.map(([name, input]) => [name, mapOf(input).default ?? null])),
    concurrency: written.concurrency ?? null,
    env: mapOf(written.env),
    defaults: defaultsOf(mapOf(written.defaults).run),
    jobs: (jobs ?? []).map((job) => ({
      ...jobOf(job.id.value, mapOf(mapOf(written.jobs)[job.id.value])),
      needs: job.needs?.map(({ value }) => value) ?? [],
      if: job.if.expression,
    })),
  };
}

function filterOf(given: Yaml): EventFilter {
  const lists = FILTERS.map((key) => [key, mapOf(given)[key]] as const);
  return Object.fromEntries(lists.filter(([, patterns]) => Array.isArray(patterns)));
}

function jobOf(id: string, job: YamlMap): Omit<WorkflowJob, 'needs' | 'if'> {
  const { strategy } = job;
  return {
    id,
    name: textOf(job.name) || id,
    matrix: isMap(strategy) ? (strategy.matrix ?? null) : (strategy ?? null),
    continueOnError: job['continue-on-error'] ?? false,
    runsOn: job['runs-on'] ?? null,
    environment: job.environment ?? null,
    container: job.container ?? null,
    services: job.services ?? null,
    concurrency: job.concurrency ?? null,
    env: mapOf(job.env),
    defaults: defaultsOf(mapOf(job.defaults).run),
    steps: Array.isArray(job.steps) ? job.steps.map((step) => stepOf(mapOf(step))) : [],
    uses: textOf(job.uses),
    with: mapOf(job.with),
  };
}

function stepOf(step: YamlMap): JobStep {
  return {
    ...defaultsOf(step),
    name: textOf(step.name),
    if: textOf(step.if),
    run: textOf(step.run),
    uses: textOf(step.uses),
    with: mapOf(step.with),
    env: mapOf(step.env),
  };
}

function defaultsOf(given: Yaml | undefined): RunDefaults {
  return { shell: textOf(mapOf(given).shell), workingDirectory: textOf(mapOf(given)['working-directory']) };
}

function mapOf(value: Yaml | undefined): YamlMap {
  return isMap(value) ? value : {};
}

function textOf(value: Yaml | undefined): string | null {
  return value === undefined || typeof value === 'object' ? null : String(value);
}
