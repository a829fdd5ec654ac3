// The project's own tool that would mend a step. It keeps the step's flags and targets, and so the project's settings.
import { invocationsIn } from './invocations.ts';
import { isGlue, isInstall, looksForChanges } from './kinds.ts';
import { quote } from './shell.ts';
import { plainScript } from './setup.ts';
import type { Invocation, LocalScript, LocalStep } from './types.ts';

export interface Autofix {
  /** For the commit's subject. */
  name: string;
  scripts: LocalScript[];
  /** Which of its changes are kept: those to the pull request's files, to any that git tracks, or new files too. */
  keeps: 'own' | 'tracked' | 'all';
  /** What it writes is generated, and is not there to be read. */
  generates: boolean;
}

interface FixMode {
  tool: RegExp;
  /** The flags that make it only look. */
  drop?: RegExp;
  add?: string;
  swap?: [RegExp, string];
}

const ONLY_LOOKS = /^--?(?:check(?:-only|-formatted)?|diff|dry-run|verify-no-changes|set-exit-if-changed)$/;

const FIX_MODES: FixMode[] = [
  { tool: /^prettier/, drop: /^(?:--check|-c|--list-different|-l)$/, add: '--write' },
  {
    tool: /^(?:eslint|oxlint|stylelint|standard(?:rb)?|xo|markdownlint(?:-cli2)?|golangci-lint(?= run))/,
    add: '--fix',
  },
  { tool: /^biome/, swap: [/^ci$/, 'check'], add: '--write' },
  { tool: /^dprint/, swap: [/^check$/, 'fmt'] },
  { tool: /^ruff format/ },
  { tool: /^ruff/, drop: /^--(?:no-fix|diff|exit-non-zero-on-fix)$/, add: '--fix' },
  { tool: /^(?:black|isort)/, drop: /^(?:--check(?:-only)?|--diff|-c)$/ },
  { tool: /^(?:gofmt|gofumpt|goimports|shfmt)/, drop: /^-[ld]$/, add: '-w' },
  { tool: /^(?:rustfmt|cargo(?: \+\S+)? fmt|(?:go|terraform|tofu|deno|zig) fmt|(?:dotnet|mix|dart) format)/ },
  { tool: /^cargo(?: \+\S+)? clippy/, add: '--fix --allow-dirty' },
  { tool: /^rubocop/, add: '--autocorrect' },
  { tool: /^clang-format/, drop: /^(?:--dry-run|-n|--?Werror)$/, add: '-i' },
  { tool: /^(?:mvnw?|gradlew?)(?= .*spotless)/, swap: [/(?<=spotless:)check$/, 'apply'] },
  { tool: /^pre-commit(?= run)/ },
];
const GENERATOR = /gen(?:erate|\b)|codegen|schema|sync|docs|^go mod tidy|^(?:uv|poetry) lock/;

/** `configured` is `agent.autofix`. They are tried in this order, each on the files as the pull request has them. */
export function planAutofixes(step: LocalStep, configured: string[][] | 'auto' | 'off'): Autofix[] {
  if (configured === 'off') return [];
  const inspects = step.invocations.some(looksForChanges);
  if (configured !== 'auto') {
    const scripts = configured.map((argv) => plainScript(argv.map(quote).join(' ')));
    const name = [...new Set(scripts.map(({ text }) => text))].join(' and ');
    return (['own', 'all'] as const).map((keeps) => ({ name, scripts, keeps, generates: keeps === 'all' }));
  }
  const prepared = inspects ? step.preparations.flatMap(({ text, folder }) => invocationsIn(text, folder)) : [];
  const invocations = [...prepared, ...step.invocations];
  const formatters = invocations.flatMap((one) => inFixMode(one, step) ?? []);
  const generators = step.invocations.flatMap((one) => asGenerator(one, step) ?? []);
  const together = (found: typeof formatters): Pick<Autofix, 'name' | 'scripts'> => ({
    name: [...new Set(found.map(({ name }) => name))].join(' and '),
    scripts: found.map(({ script }) => script),
  });

  const plans: Autofix[] = [];
  if (formatters.length > 0) plans.push({ ...together(formatters), keeps: 'own', generates: false });
  if (generators.length > 0) plans.push({ ...together(generators), keeps: 'tracked', generates: true });
  const writer = invocations.find((one) => writesFiles(one) && (formatters.length === 0 || GENERATOR.test(one.line)));
  if (inspects && writer) {
    const seesNewFiles = step.invocations.some(({ line }) => /^git (?:status|add|ls-files)/.test(line));
    const scripts = [...step.preparations, step.script];
    plans.push({ name: writer.line, scripts, keeps: seesNewFiles ? 'all' : 'tracked', generates: true });
  }
  return plans;
}

function writesFiles(invocation: Invocation): boolean {
  return !isGlue(invocation) && !isInstall(invocation) && !/^(?:git|test|\[\[?|exit)(?: |$)/.test(invocation.line);
}

function inFixMode(invocation: Invocation, step: LocalStep): { name: string; script: LocalScript } | null {
  for (const { tool, drop = ONLY_LOOKS, add, swap } of FIX_MODES) {
    const name = new RegExp(`(?:${tool.source})(?= |$)`).exec(invocation.line)?.[0];
    if (!name) continue;
    const { words, line } = invocation;
    const start = words.length - line.split(' ').length;
    const launcher = words.slice(0, start).map(({ raw }) => raw);
    const own = words
      .slice(start)
      .filter(({ text }) => !drop.test(text))
      .map(({ raw }) => (swap ? raw.replace(...swap) : raw).replace(/spotlessCheck$/, 'spotlessApply'));
    // Go's flags end at the first path, and Cargo's at `--`.
    const end = add === '-w' ? 1 : [...own, '--'].indexOf('--');
    const fixing = [...own.slice(0, end), ...(add ? [add] : []), ...own.slice(end)];
    // What fed `xargs` is not run, so the tool gets the folder.
    const text = (launcher.includes('xargs') ? [...fixing, '.'] : [...launcher, ...fixing]).join(' ');
    return { name, script: { ...step.script, folder: invocation.folder, text } };
  }
  return null;
}

/** Such as `node generate.js --check`, which writes the file once that flag is gone. */
function asGenerator(invocation: Invocation, step: LocalStep): { name: string; script: LocalScript } | null {
  const kept = invocation.words.filter(({ text }) => !ONLY_LOOKS.test(text));
  if (kept.length === invocation.words.length || !GENERATOR.test(invocation.line) || inFixMode(invocation, step)) {
    return null;
  }
  const text = kept.map(({ raw }) => raw).join(' ');
  return { name: text, script: { ...step.script, folder: invocation.folder, text } };
}
