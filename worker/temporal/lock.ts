// Who may open the database. Node has no `flock`, and a pid or a timestamp can only guess that its holder is dead.
// So the lock is a folder with a named pipe in it, which the holder keeps open: the kernel knows whether anybody does.
//
// Taking the lock renames a prepared folder into place, which works only while the place is empty. Every holder's
// files have names of their own, so clearing away a dead holder's can never remove those of the next.
//
// Never `stat` or `rmSync` a pipe. Node's module loader looks at the result of the last `stat`, whoever asked, and stops
// following symlinks if that was a pipe: the next import from a linked node_modules then comes out empty.

import { execFileSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import {
  closeSync,
  constants,
  type Dirent,
  mkdtempSync,
  openSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmdirSync,
  unlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { codeOf } from '../../core/basics/errors.ts';

export interface Lock {
  /** The lock is held until every process that inherited this has closed it or ended. */
  fd: number;
  /** Leaves a note for those who find the lock taken. */
  announce(note: string): void;
  release(): void;
}

export interface Holder {
  isAlive(): boolean;
  /** Null before the holder has announced anything, and once it is dead. */
  note(): string | null;
}

const PIPE = '.pipe';
const noteOf = (pipe: string): string => `${pipe.slice(0, -PIPE.length)}.json`;

export function findHolder(folder: string): Holder | null {
  const pipe = heldPipe(folder, entriesOf(folder));
  if (!pipe) return null;
  return {
    isAlive: () => isHeld(pipe),
    note: () => (isHeld(pipe) ? unlessMissing(() => readFileSync(noteOf(pipe), 'utf8')) : null),
  };
}

/** Null when somebody else holds it. */
export function tryLock(folder: string): Lock | null {
  const entries = entriesOf(folder);
  if (heldPipe(folder, entries)) return null;
  for (const entry of entries) remove(join(folder, entry.name));

  const name = randomUUID() + PIPE;
  const fd = moveInWithOpenPipe(folder, name);
  if (fd === null) return null;
  const pipe = join(folder, name);
  return {
    fd,
    announce(note) {
      writeFileSync(`${pipe}.tmp`, note);
      renameSync(`${pipe}.tmp`, noteOf(pipe));
    },
    release() {
      closeSync(fd);
      for (const file of [noteOf(pipe), pipe]) remove(file);
    },
  };
}

function moveInWithOpenPipe(folder: string, name: string): number | null {
  const prepared = mkdtempSync(`${folder}-`);
  let fd: number | undefined;
  try {
    execFileSync('/bin/sh', ['-c', 'command -p mkfifo "$0" || mkfifo "$0"', join(prepared, name)], { stdio: 'pipe' });
    fd = openSync(join(prepared, name), constants.O_RDONLY | constants.O_NONBLOCK);
    renameSync(prepared, folder);
    return fd;
  } catch (error) {
    if (fd !== undefined) closeSync(fd);
    remove(join(prepared, name));
    rmdirSync(prepared);
    if (codeOf(error) === 'ENOTEMPTY' || codeOf(error) === 'EEXIST') return null;
    throw error;
  }
}

function heldPipe(folder: string, entries: Dirent[]): string | undefined {
  // A restored backup may have a plain file where a pipe was.
  const pipes = entries.filter((entry) => entry.isFIFO());
  return pipes.map(({ name }) => join(folder, name)).find(isHeld);
}

function isHeld(pipe: string): boolean {
  // Opening a pipe to write, without waiting, fails with ENXIO when nobody has it open to read.
  const fd = unlessMissing(() => openSync(pipe, constants.O_WRONLY | constants.O_NONBLOCK));
  if (fd !== null) closeSync(fd);
  return fd !== null;
}

function entriesOf(folder: string): Dirent[] {
  return unlessMissing(() => readdirSync(folder, { withFileTypes: true })) ?? [];
}

function remove(file: string): void {
  unlessMissing(() => unlinkSync(file));
}

function unlessMissing<T>(attempt: () => T): T | null {
  try {
    return attempt();
  } catch (error) {
    if (codeOf(error) === 'ENOENT' || codeOf(error) === 'ENXIO') return null;
    throw error;
  }
}
