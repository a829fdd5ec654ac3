// What to install before a fix: what the workflow's steps install, and then what the lock files call for.
import { baseName } from '../../basics/paths.ts';
import { folderOf, isUnder, within } from './invocations.ts';
import { MANAGERS, type PackageManager } from './managers.ts';
import type { Invocation, LocalScript, LocalStep } from './types.ts';

export interface Install extends LocalScript {
  /** Null for a tool, and for what the operator wrote. */
  language: PackageManager['language'] | null;
}

const MAX_INSTALLS = 12;
const NOT_A_PROJECT = /(?:^|\/)(?:node_modules|vendor|third_party|(?:__)?fixtures?(?:__)?|testdata|examples?)\//;
/** The variable that set-up and steps find their own Python in. */
export const VENV_VARIABLE = 'PR_SHEPHERD_VENV';

export function plainScript(text: string, folder = '.'): LocalScript {
  return { text, folder, shell: ['sh', '-e'], env: {} };
}

export function filesIn(paths: ReadonlySet<string>, folder: string): (name: string) => boolean {
  return (name) => paths.has(within(folder, name) ?? '');
}

export function planSetup(paths: readonly string[], changedFiles: readonly string[], steps: LocalStep[]): Install[] {
  const written = steps.flatMap(({ installs }) => installs).map(fromWorkflow);
  const concerned = [...steps.flatMap(({ invocations }) => invocations.map(({ folder }) => folder)), ...changedFiles];
  const fromLocks = projectsFor(paths, concerned).filter(
    (one) => !written.some(({ language, folder }) => language === one.language && folder === one.folder),
  );
  const distinct = new Map([...written, ...fromLocks].map((one) => [`${one.folder}\n${one.text}`, one]));
  const installs = [...distinct.values()].slice(0, MAX_INSTALLS);

  // CI's Python is the job's own to install into, and answers to `python`.
  const usesPip = installs.some(({ text }) => /\bpip3? install/.test(text));
  if (!usesPip && !steps.some(({ needsPython }) => needsPython)) return installs;
  const venv = `python3 -m venv --clear --system-site-packages ${usesPip ? '' : '--without-pip '}"$${VENV_VARIABLE}"`;
  return [{ ...plainScript(venv), language: null }, ...installs];
}

function fromWorkflow({ words, line, folder }: Invocation): Install {
  const [program, ...args] = line.replace(/^uv pip|^pip3/, 'pip').split(' ');
  const language = MANAGERS.find((one) => one.program === program)?.language ?? null;
  const namesPackages = args.slice(1).some((word) => !word.startsWith('-'));
  const isProject = {
    pip: args.some((word) => /^(?:-r|-e|--requirement|--group|\.)/.test(word)),
    npm: !namesPackages,
    go: args[0] === 'mod',
    cargo: args[0] === 'fetch',
    uv: args[0] === 'sync',
  }[program ?? ''];
  const text = words.map(({ raw }) => raw).join(' ');
  return { ...plainScript(text, folder), language: (isProject ?? !args.includes('add')) ? language : null };
}

/** The root's projects, and the nearest around each path. If that finds none, those one or two folders down. */
function projectsFor(paths: readonly string[], concerned: string[]): Install[] {
  const all = new Set(paths);
  const projects = new Map<string, Install>();
  for (const { sign, language, install } of MANAGERS) {
    for (const folder of paths.filter((path) => baseName(path) === sign && !NOT_A_PROJECT.test(path)).map(folderOf)) {
      const key = `${language} ${folder}`;
      if (!projects.has(key)) projects.set(key, { ...plainScript(install(filesIn(all, folder)), folder), language });
    }
  }
  const known = [...projects.values()];
  // A Cargo workspace and a Maven or Gradle build take in the projects below them.
  const isMember = ({ language, folder }: Install): boolean =>
    (language === 'rust' || language === 'java') &&
    known.some((outer) => outer.language === language && outer.folder !== folder && isUnder(folder, outer.folder));
  const own = known.filter((one) => !isMember(one)).sort((a, b) => a.folder.length - b.folder.length);
  const nearest = new Set(concerned.map((path) => own.findLast(({ folder }) => isUnder(path, folder))?.folder));
  const chosen = own.filter(({ folder }) => folder === '.' || nearest.has(folder));
  return chosen.length > 0 ? chosen : own.filter(({ folder }) => folder.split('/').length <= 2);
}
