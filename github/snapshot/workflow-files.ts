// The files of `.github/workflows`. Each content is fetched and parsed once.
import * as z from 'zod/mini';
import { unreadFile, WORKFLOW_FOLDER, type WorkflowFile, type WorkflowFolder } from '../../core/ci/actions/model.ts';
import { maybe, within } from '../parsing/shapes.ts';
import { createMemo } from '../transport/memo.ts';
import { askAt, atRepository } from './places.ts';
import type { HeadRequests } from './requests.ts';
import { type Shelf, shelved } from './shelf.ts';

const MAX_FILES = 200;
const MAX_FILE_KB = 256;
const MAX_FOLDER_KB = 2048;
const FILES_PER_QUERY = 50;

/** For a commit. A tree's id changes with anything in it, so this is all that a quiet read needs. */
export const FOLDER = `workflowFolder: file(path: "${WORKFLOW_FOLDER}") { oid }`;
export const folderOid = within(['oid'], z.string());

export interface ListedFile {
  path: string;
  oid: string;
  byteSize: number;
}

/** Gives each file's text, or null where it has none. */
type ReadTexts = (files: ListedFile[]) => Promise<(string | null)[]>;

const entry = z.object({ name: z.string(), oid: z.string(), object: within(['byteSize'], z.number()) });

let parser: Promise<typeof import('../../core/ci/actions/parse.ts')> | undefined;

/** Most reads find every file on the shelf, and never load it. */
export function loadWorkflowParser(): NonNullable<typeof parser> {
  return (parser ??= import('../../core/ci/actions/parse.ts'));
}

type ReadFolder = (requests: HeadRequests, oid: string | null) => Promise<WorkflowFolder>;

export function createFolderReader(shelf: Shelf): ReadFolder {
  // Only so that the pull requests of one repository, woken together, share a read.
  const underWay = createMemo<WorkflowFolder>({ ttlMs: 0 });
  return async (requests, oid) => {
    if (oid === null) return { files: [], problem: null };
    const load = async (): Promise<WorkflowFolder> =>
      readFolder(await listFolder(requests, oid), (files) => readTexts(requests, files), shelf);
    return shelved(shelf, `folder ${oid}`, () => underWay.get(oid, load));
  };
}

export async function readFolder(listed: ListedFile[], read: ReadTexts, shelf: Shelf): Promise<WorkflowFolder> {
  const wanted = listed.filter(({ path }) => /\.ya?ml$/.test(path));
  if (wanted.length > MAX_FILES) return { files: [], problem: `it has more than ${MAX_FILES} files` };
  const small = wanted.filter(({ byteSize }) => byteSize <= MAX_FILE_KB * 1024);
  if (small.reduce((sum, { byteSize }) => sum + byteSize, 0) > MAX_FOLDER_KB * 1024) {
    return { files: [], problem: `its files are larger than ${MAX_FOLDER_KB} KB together` };
  }

  const keyOf = ({ path, oid }: ListedFile): string => `file ${oid} ${path}`;
  const parsed = new Map(small.map((file) => [file, shelf.read<WorkflowFile>(keyOf(file))]));
  const unread = small.filter((file) => !parsed.get(file));
  while (unread.length > 0) {
    const batch = unread.splice(0, FILES_PER_QUERY);
    const [texts, { parseWorkflowFile }] = await Promise.all([read(batch), loadWorkflowParser()]);
    for (const [index, file] of batch.entries()) {
      const { path, oid } = file;
      const text = texts[index] ?? null;
      parsed.set(
        file,
        text === null ? unreadFile(path, oid, 'it is not text') : await parseWorkflowFile(path, oid, text),
      );
      shelf.write(keyOf(file), parsed.get(file));
    }
  }
  const tooLarge = `it is larger than ${MAX_FILE_KB} KB`;
  return { files: wanted.map((file) => parsed.get(file) ?? unreadFile(file.path, file.oid, tooLarge)), problem: null };
}

async function listFolder(requests: HeadRequests, oid: string): Promise<ListedFile[]> {
  const { object: entries } = await askAt(requests, {
    name: 'WorkflowFolder',
    place: atRepository({ oid: ['GitObjectID!', oid] }),
    select: () => 'object(oid: $oid) { ... on Tree { entries { name oid object { ... on Blob { byteSize } } } } }',
    schema: z.object({ object: within(['entries'], z.array(entry)) }),
  });
  return (entries ?? []).flatMap(({ name, oid, object: byteSize }) =>
    byteSize === null ? [] : [{ path: `${WORKFLOW_FOLDER}/${name}`, oid, byteSize }],
  );
}

async function readTexts(requests: HeadRequests, files: ListedFile[]): Promise<(string | null)[]> {
  const keys = files.map((_, index) => `file${index}`);
  const found = await askAt(requests, {
    name: 'WorkflowFiles',
    place: atRepository(Object.fromEntries(keys.map((key, index) => [key, ['GitObjectID!', files[index]?.oid]]))),
    select: () => keys.map((key) => `${key}: object(oid: $${key}) { ... on Blob { text } }`).join('\n'),
    schema: z.record(z.string(), maybe(z.object({ text: maybe(z.string()) }))),
  });
  return keys.map((key) => found[key]?.text ?? null);
}
