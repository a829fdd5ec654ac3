// What a repository tells coding agents. It is read from the base, so that a pull request cannot write its own orders.
import { posix } from 'node:path';
import { pathGlobs } from '../../core/basics/patterns.ts';
import { clip } from '../../core/basics/text.ts';
import type { InstructionFile } from '../../core/model/fix.ts';
import { fetchFiles } from './remote.ts';
import { git, type Repository } from './repository.ts';
import { listChangedFiles } from './history.ts';

const IN_ANY_FOLDER = ['AGENTS.md', 'CLAUDE.md', '.claude/CLAUDE.md', 'GEMINI.md'];
const COPILOT = '.github/copilot-instructions.md';
const COPILOT_FOR_PATHS = /^\.github\/instructions\/.+\.instructions\.md$/;
const LINK_MODE = '120000';

const MAX_FILES = 50;
const MAX_FILE_CHARS = 32_000;
const MAX_TOTAL_CHARS = 64_000;
const MAX_GLOB_CHARS = 1000;
/** Links and imports are followed this far. */
const MAX_HOPS = 3;

type Tree = Map<string, { mode: string; oid: string }>;

/** Those for the whole repository, then those for the files that the branch changes and for `paths`, outer ones first. */
export async function readInstructions(
  repo: Repository,
  { head, base }: { head: string; base: string },
  paths: readonly string[],
): Promise<InstructionFile[]> {
  const tree = await listTree(repo, base);
  const concerned = [...(await listChangedFiles(repo, { head, base })), ...paths];
  const folders = [...new Set(concerned.flatMap(foldersAround))].sort(
    (a, b) => a.split('/').length - b.split('/').length,
  );
  let wanted = [
    ...IN_ANY_FOLDER,
    COPILOT,
    ...folders.flatMap((folder) => IN_ANY_FOLDER.map((name) => folder + name)),
    ...[...tree.keys()].filter((path) => COPILOT_FOR_PATHS.test(path)),
  ];

  const seen = new Set<string>();
  const files: InstructionFile[] = [];
  for (let hop = 0; hop <= MAX_HOPS; hop++) {
    const batch = [...new Set(wanted)]
      .filter((path) => tree.has(path) && !seen.has(path))
      .slice(0, MAX_FILES - seen.size);
    wanted = [];
    for (const { path, text } of await readBlobs(repo, tree, batch)) {
      seen.add(path);
      const beside = (name: string): string => posix.join(posix.dirname(path), name);
      if (tree.get(path)?.mode === LINK_MODE) wanted.push(beside(text));
      else if (text.trim() && applies(path, text, concerned) && !files.some((file) => file.text === text)) {
        files.push({ path, text });
        wanted.push(...[...text.matchAll(/(?<=^|\s)@([\w./-]+\.md)\b/g)].map(([, name = '']) => beside(name)));
      }
    }
  }
  return bounded(files);
}

async function listTree(repo: Repository, commit: string): Promise<Tree> {
  const entries = (await git(repo, ['ls-tree', '-r', '-z', commit])).matchAll(/(\d+) blob (\w+)\t([^\0]+)\0/g);
  return new Map([...entries].map(([, mode = '', oid = '', path = '']) => [path, { mode, oid }]));
}

async function readBlobs(repo: Repository, tree: Tree, paths: string[]): Promise<InstructionFile[]> {
  const oids = paths.map((path) => tree.get(path)?.oid ?? '');
  if (oids.length === 0) return [];
  // Older git tells that a file is missing only when a tree leads to it.
  const input = oids.map((oid, at) => `100644 blob ${oid}\t${at}\n`).join('');
  await fetchFiles(repo, repo.branch.baseUrl, [await git(repo, ['mktree', '--missing'], { input })]);
  const texts = await Promise.all(oids.map((oid) => git(repo, ['cat-file', 'blob', oid])));
  return paths.map((path, at) => ({ path, text: clip(texts[at] ?? '', MAX_FILE_CHARS) }));
}

/** For `a/b/c.js`, `a/` and `a/b/`. */
function foldersAround(path: string): string[] {
  return [...path.matchAll(/\//g)].map(({ index }) => path.slice(0, index + 1));
}

/** Copilot's files for some paths name those in their front matter, as globs with commas between them. */
function applies(path: string, text: string, concerned: string[]): boolean {
  if (!COPILOT_FOR_PATHS.test(path)) return true;
  const [, globs = ''] = /^applyTo:(.*(?:\r?\n\s*- .*)*)/m.exec(text.split(/^---\s*$/m)[1] ?? '') ?? [];
  const each =
    globs
      .slice(0, MAX_GLOB_CHARS)
      .replace(/\n\s*- /g, ',')
      .match(/(?:[^\s,"'[\]{}]|\{[^{}]*\})+/g) ?? [];
  return concerned.some(pathGlobs(each.flatMap(withoutBraces)));
}

/** Spells out the first `{a,b}`. Any further one matches anything, so that the list stays short. */
function withoutBraces(glob: string): string[] {
  const [, before = glob, choices = '', after = ''] = /^(.*?)\{(.*?)\}(.*)$/.exec(glob) ?? [];
  return choices.split(',').map((choice) => before + choice.trim() + after.replace(/\{.*?\}/g, '*'));
}

/** The short files stay whole, and the long ones share the room that is left. */
function bounded(files: InstructionFile[]): InstructionFile[] {
  const lengths = files.map(({ text }) => text.length).sort((a, b) => a - b);
  let room = MAX_TOTAL_CHARS;
  for (const [at, length] of lengths.entries()) {
    const share = Math.floor(room / (lengths.length - at));
    if (length > share) return files.map(({ path, text }) => ({ path, text: clip(text, share) }));
    room -= length;
  }
  return files;
}
