// Checks taken out of CI's config, a package script or a Makefile, or left in and allowed to fail.
import { anyOf } from '../../../basics/regexps.ts';
import { baseName } from '../../../basics/paths.ts';
import type { Revision } from '../code/revision.ts';
import type { Weakening } from '../weakening.ts';
import { changedEntries, type Entry } from './entries.ts';
import { narrowings, valuesOf } from './matrix.ts';
import { checkerIn, familyIn, type Family } from './tools.ts';

const PIPELINE = anyOf([
  /(?:^|\/)(?:\.github\/(?:workflows|actions)|\.circleci|\.buildkite|\.?azure-pipelines|\.gitlab|\.woodpecker|\.husky|\.?ci)\//,
  /(?:^|\/)\.?(?:travis|circle|gitlab-ci|cirrus|drone|appveyor|azure-pipelines|bitbucket-pipelines|pre-commit-config|Taskfile|cloudbuild)[\w.-]*\.ya?ml$/,
  /(?:^|\/)(?:Jenkinsfile|(?:GNU)?[mM]akefile(?:\.am)?|[jJ]ustfile|Rakefile|tox\.ini|noxfile\.py|(?:package|composer)\.json)$|\.mk$/,
  /(?:^|\/)(?:scripts?|bin|hack)\/(?:run[_-])?(?:ci|check|lint|test|verify)[\w-]*(?:\.sh)?$/,
]);
const RUNS_SCRIPT =
  /\b(?:npm|pnpm|yarn|bun|make|rake|just|composer|nox|run-[sp]|npm-run-all|MAKE\)) (?:run |-\w )?([\w:. -]+)|(?:scripts?|bin)\/([\w-]+)/g;
const NAMES_ONLY =
  /\b(?:install|add|go get|echo|printf|apt|brew|upload|codecov|pip3?|rm|cp|mv|mkdir)\b|^\.PHONY|[~>=]= ?\d|^- ["']?[\w./*-]+\.\w+["']?$/;
const NOT_COMMANDS =
  /^(?:name|displayName|description|key|paths?|repo|rev|image|needs|if|version|stage|files|exclude|label|url|.*[dD]ependencies|deps|require(?:-dev)?|env|cache|keywords|after_\w+|(?:before_)?deploy|lint-staged)$/;
const TOLERATES = anyOf([
  /\|\| ?(?:true|:|exit 0|echo)(?![\w-])|; ?(?:true|exit 0)\b|--exit-zero|--passWithNoTests|--issues-exit-code[= ]0/,
  /^(?:- )?(?:continue-on-error|continueOnError|allow_failures?|soft_fail|ignore_(?:errors|outcome)) ?[:=] ?(?!false| )/i,
  /^(?:- )?(?:if|condition|only_if): ["']?(?:\$\{\{ ?)?false|^(?:- )?when: (?:never|manual)|^set \+e/,
]);
/** Among this many new lines, a check that seems gone has usually moved into one that we cannot read. */
const MIN_OVERHAUL_LINES = 20;
const JOB = /^(?:run )?(?:lint|test|check(?! ?out)|type-?check|coverage|clippy)/i;

export const isPipeline = (path: string): boolean => PIPELINE.test(path);

const titleOf = ({ key, value, text }: Entry): string => (text.startsWith('- name:') ? value : value ? '' : key);

interface Run {
  /** The tool or the script. */
  name: string;
  family: Family;
  entry: Entry;
}

function runsIn(entry: Entry, path: string): Run[] {
  const runs = commandsIn(entry, path);
  if (runs.length > 0) return runs;
  // What a job or a script is called says what it is, when its command does not.
  const { key, value, under } = entry;
  const isScript =
    path.endsWith('.json') && /^(?:test|lint|typecheck)/.test(key) && /^"(?!echo|true|exit|[\^~<>\d]).* /.test(value);
  const isJob = entry.text.startsWith('- ') && !(key && value) && /^(?:jobs|workflows)$/.test(under[0] ?? '');
  const name = isScript ? key : isJob ? key || value : '';
  const family = familyIn(name) ?? (isJob && !/deploy|release|publish|docs/.test(name) ? 'tests' : undefined);
  return family && family !== 'compiler' ? [{ name, family, entry }] : [];
}

function commandsIn(entry: Entry, path: string): Run[] {
  const { key, value, under } = entry;
  const keys = [key, ...under];
  // Some actions run the script that they are given.
  const isInput = keys.includes('with') && !keys.some((one) => /^(?:run|script|command)$/.test(one));
  const installs = /\.install\(/.test(entry.text) || /^(?=.*\\$).*\binstall\b/.test(under[0] ?? '');
  if (isInput || installs || keys.some((one) => NOT_COMMANDS.test(one))) return [];
  // A hunk in the middle of package.json does not show whether it is among the scripts or the dependencies.
  if (
    path.endsWith('.json') &&
    (/^["']?(?:[\^~<>=*]|\d|workspace:|catalog:|npm:|\.\/.*\.\w+"$)/.test(value) || !value.startsWith('"'))
  )
    return [];
  const isTarget =
    /^(?:(?:GNU)?makefile|justfile|rakefile)|\.mk$/i.test(baseName(path)) &&
    /^(?:task :?)?[\w-]+(?::| =>) /.test(entry.text);
  // A Makefile names its tools through variables, such as `$(GO) vet`.
  const spelled = entry.text.replace(/^@?\$[({]([A-Z_]+)[)}]/, (all, tool: string) =>
    tool === 'MAKE' ? all : tool.toLowerCase(),
  );
  const commands = spelled === entry.text ? value || entry.text : spelled;
  return (isTarget ? entry.text.replace(/^.*?(?::| =>) /, '') : commands)
    .split(key === 'envlist' ? ',' : /&&|;|\|\|/)
    .flatMap((command): Run[] => {
      if (NAMES_ONLY.test(command)) return [];
      const scripts = isTarget
        ? [command]
        : Array.from(command.matchAll(RUNS_SCRIPT), (match) => match[1] ?? match[2] ?? '');
      const names = scripts.flatMap((text) => text.match(/(?<![\w-])\w[\w:.-]*/g) ?? []);
      const called = names.flatMap((name) => {
        const family =
          familyIn(name) ?? checkerIn(name)?.family ?? (/check|vet|verify/.test(name) ? 'lint' : undefined);
        return family && family !== 'compiler' ? [{ name, family, entry }] : [];
      });
      const checker = checkerIn(command.replace(/\s--?cov\S*|\b(?:nyc|c8|coverage run)\b/g, ''));
      const name = checker?.called.exec(command)?.[0].replace(/ .* /, ' ');
      return called.length > 0 || !checker || !name || checker.family === 'compiler'
        ? called
        : [{ name, family: checker.family, entry }];
    });
}

export function removedChecks(revisions: Revision[]): Weakening[] {
  const files = revisions
    .filter(({ file }) => isPipeline(file.oldPath))
    .map((revision) => ({ file: revision.file, ...changedEntries(revision) }));
  // Checks move between files, as when one CI takes over from another.
  const gained = files.flatMap(({ file, added }) => added.flatMap((entry) => runsIn(entry, file.path)));
  const spare = new Map<string, number>();
  for (const { name } of gained) spare.set(name, (spare.get(name) ?? 0) + 1);
  const isOverhaul = files.flatMap(({ added }) => added).length >= MIN_OVERHAUL_LINES;
  const families = new Set(gained.map(({ family }) => family));

  return files.flatMap(({ file, removed, added, kept }) => {
    const found = (verdict: Weakening['verdict'], { line }: Entry, what: string, names: string[] = []): Weakening => ({
      kind: 'check-removed',
      verdict,
      path: file.oldPath,
      line,
      what,
      names,
    });
    const lost = removed.flatMap((entry) => runsIn(entry, file.oldPath));
    const lostNames = new Set(lost.map(({ name }) => name));
    const gone = lost.flatMap(({ name, family, entry }) => {
      const left = spare.get(name) ?? 0;
      spare.set(name, left - 1);
      if (left > 0) return [];
      const isReplaced =
        families.has(family) &&
        gained.some(
          (run) =>
            run.family === family && (run.name === name || !lostNames.has(run.name) || !added.includes(run.entry)),
        );
      return [
        found(
          isReplaced || isOverhaul ? 'flag' : 'hold',
          entry,
          `${name} ${isReplaced ? 'is replaced' : 'no longer runs'}`,
          [name],
        ),
      ];
    });

    const tolerates = (entry: Entry): boolean => {
      const isCommand = runsIn({ ...entry, value: entry.value.replace(/^-/, '') }, file.path).length > 0;
      if (/^@?-@?[\w$.]/.test(entry.text) && /makefile|\.mk$/i.test(file.path)) return isCommand;
      if (entry.under.slice(0, 1).includes('allow_failures')) return true;
      return TOLERATES.test(entry.text) && (isCommand || !/\|\||;/.test(entry.text));
    };
    const tolerated =
      added.filter(tolerates)[removed.filter(tolerates).length] ??
      added.find(
        ({ key, value, under }) => under[0] === 'allow_failures' && key && !removed.some((old) => old.value === value),
      );
    const steps = (entries: Entry[]): number => entries.filter(({ key }) => /^(?:run|script|uses)$/.test(key)).length;
    const isNewJob = steps(added) > steps(removed);
    const isNewCell =
      tolerated?.under[0] === 'allow_failures' &&
      added.some(
        (entry) => !entry.under.includes('allow_failures') && valuesOf(entry).join() === valuesOf(tolerated).join(),
      );

    // A step that is split in two may still run everywhere.
    const checks = gained.length > 0 ? [] : kept.filter((entry) => commandsIn(entry, file.path).length > 0);

    // The name of a job or a step may be all that says what its commands do.
    const job = added.length === 0 && lost.length === 0 && removed.find((entry) => JOB.test(titleOf(entry)));
    return [
      ...gone,
      ...(tolerated && !file.created
        ? [found(isNewJob || isNewCell ? 'flag' : 'hold', tolerated, 'a check may fail or stay out unnoticed')]
        : []),
      ...narrowings(
        { file, removed, added },
        { isAlone: revisions.length === 1, isNewJob, losesChecks: gone.length > 0, checks },
      ).map(({ verdict, entry, what }) => found(verdict, entry, what)),
      ...(file.deleted && removed[0] && !job && lost.length === 0 && /^[^/]*\.ya?ml$/.test(file.path)
        ? [found('flag', removed[0], "a CI's config is deleted")]
        : []),
      ...(job ? [found('flag', job, `${titleOf(job)} is taken out`, [titleOf(job)])] : []),
    ];
  });
}
