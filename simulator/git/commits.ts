import type { ObjectStore } from './objects.ts';
import { type Entry, findEntry } from './trees.ts';

export interface Signature {
  name: string;
  email: string;
  date: string;
}

export interface Commit {
  oid: string;
  tree: string;
  parents: string[];
  author: Signature;
  committer: Signature;
  message: string;
}

export function readCommit(objects: ObjectStore, oid: string): Commit {
  return objects.remember(`commit ${oid}`, () => {
    const text = objects.read(oid).toString();
    const gap = text.indexOf('\n\n');
    const headers = text.slice(0, gap).split('\n');
    const values = (name: string): string[] =>
      headers.filter((line) => line.startsWith(`${name} `)).map((line) => line.slice(name.length + 1));
    return {
      oid,
      tree: values('tree').join(),
      parents: values('parent'),
      author: parseSignature(values('author').join()),
      committer: parseSignature(values('committer').join()),
      message: text.slice(gap + 2).trimEnd(),
    };
  });
}

export function writeCommit(objects: ObjectStore, commit: Omit<Commit, 'oid'>, isSigned = false): string {
  const lines = [
    `tree ${commit.tree}`,
    ...commit.parents.map((parent) => `parent ${parent}`),
    `author ${formatSignature(commit.author)}`,
    `committer ${formatSignature(commit.committer)}`,
    // Only its presence is modelled.
    ...(isSigned ? ['gpgsig -----BEGIN PGP SIGNATURE-----\n -----END PGP SIGNATURE-----'] : []),
    '',
    `${commit.message.trimEnd()}\n`,
  ];
  return objects.write('commit', Buffer.from(lines.join('\n')));
}

function parseSignature(line: string): Signature {
  const [, name = '', email = '', seconds = 0] = /^(.*) <(.*)> (\d+)/.exec(line) ?? [];
  return { name, email, date: new Date(Number(seconds) * 1000).toISOString().replace('.000', '') };
}

function formatSignature({ name, email, date }: Signature): string {
  return `${name} <${email}> ${Math.floor(Date.parse(date) / 1000)} +0000`;
}

export function entryAt(objects: ObjectStore, commit: string, path: string): Entry | undefined {
  return findEntry(objects, readCommit(objects, commit).tree, path);
}

/** A commit and all that it descends from, parents before children. */
export function ancestry(objects: ObjectStore, tip: string): Set<string> {
  const done = new Set<string>();
  const path = [tip];
  for (let oid = path.at(-1); oid; oid = path.at(-1)) {
    const parent = readCommit(objects, oid).parents.find((candidate) => !done.has(candidate));
    if (parent) {
      path.push(parent);
    } else {
      done.add(oid);
      path.pop();
    }
  }
  return done;
}

/** What `git log base..head` lists, oldest first. */
export function commitsBetween(objects: ObjectStore, base: string, head: string): string[] {
  return objects.remember(`between ${base} ${head}`, () => {
    const inBase = ancestry(objects, base);
    return [...ancestry(objects, head)].filter((oid) => !inBase.has(oid));
  });
}

export function isAncestor(objects: ObjectStore, ancestor: string, descendant: string): boolean {
  return commitsBetween(objects, descendant, ancestor).length === 0;
}

export function mergeBase(objects: ObjectStore, one: string, other: string): string | undefined {
  const inOther = ancestry(objects, other);
  return [...ancestry(objects, one)].findLast((oid) => inOther.has(oid));
}
