// What a script runs, followed through package.json, Makefiles and the project's shell scripts.
import { splitCommands, type ShellWord } from './shell.ts';
import type { Invocation, Project } from './types.ts';

const MAX_DEPTH = 4;
const MAX_SCRIPTS = 40;
const KEYWORD = /^(?:if|then|elif|else|do|while|until|time|exec|!|\{|\})$/;
const LAUNCHER =
  /^(?:\w+=\S*|env|cross-env|xargs(?: -\S+)*|timeout \S+|(?:npx|bunx|uvx|(?:npm|pnpm|yarn|bundle) exec|(?:uv|poetry|pdm|pipenv|pipx) run)(?: --?(?:with|group|extra|python|package|p) \S+| -\S+)*|python[\d.]* -m) /;
const PACKAGE_SCRIPT = /^(?:npm|pnpm|yarn|bun|node(?= --run))(?: -\S+)*(?: run(?:-script)?)?(?: -\S+)* ([\w:.-]+)/;

/** Null when the path leaves the checkout, or is not known before the run. */
export function within(folder: string, path: string): string | null {
  if (/^[/~]|[$`]/.test(path)) return null;
  const parts: string[] = [];
  for (const part of `${folder}/${path}`.split('/')) {
    if (part === '..' && parts.pop() === undefined) return null;
    if (part !== '..' && part !== '.' && part !== '') parts.push(part);
  }
  return parts.join('/') || '.';
}

export const folderOf = (path: string): string => within(path, '..') ?? '.';
export const isUnder = (path: string, folder: string): boolean => folder === '.' || `${path}/`.startsWith(`${folder}/`);

export function invocationsIn(script: string, start: string): Invocation[] {
  let folder = start;
  return splitCommands(script).flatMap((all) => {
    const first = all.findIndex(({ raw }) => !KEYWORD.test(raw));
    const words = first < 0 ? [] : all.slice(first);
    const [program, target] = words.map(({ text }) => text);
    if (program === 'cd') folder = within(folder, target ?? '') ?? folder;
    return program ? [{ folder, words, line: lineOf(words) }] : [];
  });
}

function lineOf(words: ShellWord[]): string {
  // A space inside a word must not pass for the end of it.
  let line = words.map(({ text }) => text.replace(/\s/g, '_')).join(' ');
  for (let launcher; (launcher = LAUNCHER.exec(line));) line = line.slice(launcher[0].length);
  return line.replace(/^\S*\/\.?bin\/|^\.\/(?=gradlew|mvnw)/, '').replace(/^([\w-]+)@\S+/, '$1');
}

/** Each invocation, followed by those that it stands for. */
export async function followScripts(script: string, folder: string, project: Project): Promise<Invocation[]> {
  const seen = new Set<string>();
  async function follow(text: string, at: string, depth: number): Promise<Invocation[]> {
    const key = `${at}\n${text}`;
    if (seen.has(key) || seen.size >= MAX_SCRIPTS || depth > MAX_DEPTH) return [];
    seen.add(key);
    const found: Invocation[] = [];
    for (const invocation of invocationsIn(text, at)) {
      found.push(invocation);
      for (const inner of await scriptsBehind(invocation, project)) {
        found.push(...(await follow(inner, invocation.folder, depth + 1)));
      }
    }
    return found;
  }
  return follow(script, folder, 0);
}

async function scriptsBehind({ folder, line }: Invocation, project: Project): Promise<string[]> {
  const read = async (name: string): Promise<string> => (await project.read(within(folder, name) ?? '')) ?? '';
  const [program = '', ...args] = line.split(' ');
  const targets = args.filter((word) => !/^-|=/.test(word));
  if (program === 'make') return recipes(await read('Makefile'), targets);
  if (/^(?:run-[sp]|npm-run-all2?)$/.test(program)) return packageScripts(await read('package.json'), targets);

  const [called, name] = PACKAGE_SCRIPT.exec(line) ?? [];
  if (called && name) {
    const scripts = packageScripts(await read('package.json'), [`pre${name}`, name, `post${name}`]);
    const rest = line.slice(called.length).replace(/^ --(?= )/, '');
    if (scripts.length === 1) return [`${scripts[0]}${rest}`];
    // Yarn and pnpm also start a dependency's program by its name.
    return scripts.length > 0 || !/^(?:yarn|pnpm)$/.test(program) ? scripts : [name + rest];
  }
  const file = /^(?:ba)?sh$/.test(program) ? targets[0] : program.includes('/') && program;
  const text = file ? await read(file) : '';
  return file && (file.endsWith('.sh') || /^#!.*\b(?:ba)?sh\b/.test(text)) ? [text] : [];
}

/** A name may end in `*`. */
function packageScripts(manifest: string, names: string[]): string[] {
  try {
    const { scripts = {} } = JSON.parse(manifest) as { scripts?: Record<string, unknown> };
    const matches = (name: string, key: string): boolean =>
      name.endsWith('*') ? key.startsWith(name.replace(/\*+$/, '')) : key === name;
    return names.flatMap((name) =>
      Object.entries(scripts).flatMap(([key, text]) => (matches(name, key) && typeof text === 'string' ? [text] : [])),
    );
  } catch {
    return [];
  }
}

function recipes(makefile: string, targets: string[]): string[] {
  const text = makefile.replaceAll('\\\n', ' ');
  const assigned = [...text.matchAll(/^(\w+) *[:?]?= *(.*)$/gm)].map(
    ([, name = '', value = '']) => [name, value] as const,
  );
  const variables = new Map([['MAKE', 'make'], ...assigned]);
  return [...text.matchAll(/^(\w[\w./-]*) *:(?!=)([^\n#]*).*((?:\n\t.*)*)/gm)]
    .filter(([, target = ''], index) => (targets.length > 0 ? targets.includes(target) : index === 0))
    .map(([, , needs = '', recipe = '']) =>
      `${needs.trim() && `make ${needs}`}${recipe.replace(/^\t[@+-]*/gm, '')}`.replace(
        /\$\$|\$[({](\w+)[)}]/g,
        (_, name?: string) => (name ? (variables.get(name) ?? '') : '$'),
      ),
    );
}
