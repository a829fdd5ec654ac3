// What the programs on the PATH need in order to run, so that the rest of the home folder can be hidden.
import { readdir, readlink, stat } from 'node:fs/promises';
import { basename, delimiter, dirname, isAbsolute, join, resolve } from 'node:path';
import { isWithin, realPaths } from '../files.ts';
import type { Command } from '../process.ts';

/** A folder with one of these is one installation: of Node, Python, conda, Java, Go, Rust, or a version manager. */
const INSTALLATION_MARKS = ['include/node', 'pyvenv.cfg', 'conda-meta', 'jmods', 'pkg/tool', 'lib/rustlib', 'shims'];
/** Of any other folder around a `bin`, such as `~/.local`, these alone are shown. */
const LIBRARIES = ['lib', 'lib64', 'libexec'];
/** What launchers need from elsewhere, by the folder around their `bin` and from there. */
const KEPT_ELSEWHERE: Record<string, string[]> = {
  '.asdf': ['../.tool-versions'],
  '.cargo': ['../.rustup'],
  '.volta': ['tools'],
};
const SCRIPT = /\.([cm]?[jt]s|py|rb|pl|sh|bash)$/;
const MAX_LINKS = 40;

/** Real paths, and the links that lead to them. */
export async function toolchainPaths({ argv, env }: Command, homes: string[]): Promise<string[]> {
  const isTooWide = (path: string): boolean => homes.some((home) => isWithin(home, path));
  const found = new Set<string>();
  const seen = new Set<string>();

  async function show(paths: string[]): Promise<void> {
    for (const path of await withLinksOnTheWay(paths)) if (!isTooWide(path)) found.add(path);
  }

  async function showFolder(folder: string): Promise<void> {
    if (seen.has(folder) || isTooWide(folder)) return;
    seen.add(folder);
    await show([folder, ...(await belongingTo(folder, homes))]);
    // The system's own folders hold thousands of links, which lead nowhere near a home folder.
    if (/^\/(usr\/)?s?bin$/.test(folder)) return;
    const entries = await readdir(folder, { withFileTypes: true }).catch(() => []);
    await Promise.all(entries.filter((one) => one.isSymbolicLink()).map(({ name }) => showProgram(join(folder, name))));
  }

  async function showProgram(path: string): Promise<void> {
    const [file] = await realPaths([path]);
    if (!file || !(await stat(file)).isFile()) return;
    const packages = /^.*?\/node_modules(?=\/)/.exec(file)?.[0];
    await show(packages ? [path, packages] : [path]);
    if (!packages && basename(dirname(file)) === 'bin') await showFolder(dirname(file));
  }

  const script = argv.slice(1).find((word) => !word.startsWith('-') && SCRIPT.test(word));
  const programs = [process.execPath, argv[0] ?? '', script ?? ''].filter((path) => isAbsolute(path));
  const folders = (env['PATH'] ?? '').split(delimiter).filter((path) => isAbsolute(path));
  await Promise.all([...programs.map(showProgram), ...folders.map(showFolder)]);
  return [...found];
}

async function belongingTo(folder: string, homes: string[]): Promise<string[]> {
  const around = dirname(folder);
  if (homes.includes(around) || !/^(s?bin|shims)$/.test(basename(folder))) return [];
  const isShared = homes.some((home) => around === join(home, '.local'));
  const marks = isShared ? [] : await realPaths(INSTALLATION_MARKS.map((mark) => join(around, mark)));
  return [...(marks.length > 0 ? ['.'] : LIBRARIES), ...(KEPT_ELSEWHERE[basename(around)] ?? [])].map((name) =>
    join(around, name),
  );
}

/** For each path that exists: every link that is followed on the way, and where it ends. */
export async function withLinksOnTheWay(paths: string[]): Promise<string[]> {
  return (await Promise.all(paths.filter((path) => isAbsolute(path)).map(follow))).flat();
}

async function follow(path: string): Promise<string[]> {
  const [real] = await realPaths([path]);
  if (!real) return [];
  const links: string[] = [];
  const rest = real === path ? [] : path.split('/');
  for (let at = '/'; rest.length > 0 && links.length < MAX_LINKS;) {
    const next = resolve(at, rest.shift() ?? '');
    const target = await readlink(next).catch(() => null);
    if (target === null) at = next;
    else {
      links.push(next);
      rest.unshift(...target.split('/'));
      if (isAbsolute(target)) at = '/';
    }
  }
  return [...links, real];
}
