// Gives a step the values of its expressions. GitHub pastes them into the script; here they travel as variables.
import { oneLine } from '../../basics/text.ts';
import { render, type ExpressionScope } from '../actions/expressions.ts';
import { scopeOf, type JobSource } from '../actions/jobs.ts';
import type { JobStep, YamlMap } from '../actions/model.ts';
import { invocationsIn } from './invocations.ts';
import { openQuote } from './shell.ts';
import type { Unrunnable } from './types.ts';

export interface StepValues {
  /** What the workflow's own text settles, such as the matrix. */
  written: ExpressionScope;
  /** With the event too, which other people can word. */
  all: ExpressionScope;
  env: Record<string, string>;
  /** The variables whose values come from the event. */
  fromEvent: string[];
}

const EXPRESSION = /(\$\{\{(?:'[^']*'|[^'}])*\}\})/;
const PLAIN_WORDS = /^[\w@%+=:,./ -]*$/;
/** Ways in which a script runs text as code, which a variable does not prevent. */
const EVALUATES =
  /\b(?:eval|source|xargs|awk|sed|let|declare|trap)\s|\b(?:\w*sh|node|python[\d.]*|ruby|perl|npx)(?: +-\S+)*(?: +-\w*[cep]\b| +--eval| *<| *(?:$|[;|&)]))|\(\(|\[\[.*\s-(?:eq|ne|[lg][te]|v)\s|<</m;
/** These decide how a shell starts, or belong to the sandbox. */
const RESERVED = /^(?:PATH|HOME|TMPDIR|ENV|BASH\w*|SHELLOPTS|PS4|IFS|\w+_PROXY|GITHUB_(?:ENV|PATH|OUTPUT))$/i;

/** `logged` are the variables that CI's log shows. They fill in what is only known during a run. */
export function valuesFor(
  source: JobSource,
  step: JobStep,
  { github, workdir }: { github: YamlMap; workdir: string },
  logged: Record<string, string> = {},
): StepValues {
  const { partial, whole } = scopeOf(source);
  const runner = { os: 'Linux', temp: '/tmp' };
  const writtenEnv: Record<string, string> = {};
  // A path of the runner's means nothing here.
  const env = Object.fromEntries(Object.entries(logged).filter(([, value]) => !value.startsWith('/')));
  const written = { whole, partial: { ...partial, runner, env: writtenEnv, github: { workspace: workdir } } };
  const all = { whole, partial: { ...partial, runner, env, github: { ...github, workspace: workdir } } };
  for (const [name, given] of [source.file.env, source.job.env, step.env].flatMap((map) => Object.entries(map))) {
    const template = typeof given === 'object' ? '' : String(given);
    const [fixed, value] = [render(template, written), render(template, all)];
    if (fixed === undefined) delete writtenEnv[name];
    else writtenEnv[name] = fixed;
    if (value !== undefined) env[name] = value;
  }
  const usable = Object.entries(env).filter(([name]) => /^[A-Za-z_]\w*$/.test(name) && !RESERVED.test(name));
  const fromEvent = usable.map(([name]) => name).filter((name) => !Object.hasOwn(writtenEnv, name));
  return { written, all, env: Object.fromEntries(usable), fromEvent };
}

/** Plain words that the workflow itself spells out, such as a matrix's flags, are part of its script. Nothing else is. */
export function bindScript(
  template: string,
  values: StepValues,
  isPosix: boolean,
): { text: string; env: Record<string, string>; readsEvent: boolean } | Unrunnable {
  const bound: Record<string, string> = {};
  let text = '';
  for (const [index, part] of template.split(EXPRESSION).entries()) {
    const fixed = index % 2 === 0 ? part : render(part, values.written);
    if (fixed !== undefined && (index % 2 === 0 || PLAIN_WORDS.test(fixed))) {
      text += fixed;
      continue;
    }
    const value = fixed ?? render(part, values.all);
    if (value === undefined) return { reason: `needs ${oneLine(part, 80)}, which only CI knows` };
    const quote = openQuote(text);
    if (!isPosix || (fixed !== undefined && !quote)) return { reason: `would run ${oneLine(part, 80)} as code` };
    const name = `PR_SHEPHERD_VALUE_${Object.keys(bound).length + 1}`;
    bound[name] = value;
    text += { '"': `\${${name}}`, "'": `'"\${${name}}"'`, none: `"\${${name}}"` }[quote ?? 'none'];
  }
  const names = [...Object.keys(bound), ...values.fromEvent];
  const isUsedIn = (code: string): boolean => names.some((name) => new RegExp(`\\$\\{?${name}\\b`).test(code));
  const programs = invocationsIn(text, '.').map(({ line }) => line.split(' ')[0] ?? '');
  if (isUsedIn(text) && (EVALUATES.test(text) || programs.some((word) => !/^\w+=/.test(word) && word.includes('$')))) {
    return { reason: "could run an expression's value as code" };
  }
  return { text, env: { ...values.env, ...bound }, readsEvent: names.length > 0 };
}
