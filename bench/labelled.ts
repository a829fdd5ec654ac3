// What the scripts that score a folder of labelled samples share.
import { readFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { z } from 'zod';
import { messageOf } from '../core/basics/errors.ts';

/** Runs `score` on the folder that the command line names, with the entries of its labels.json. */
export async function scoreFolder<Label>(
  script: string,
  label: z.ZodType<Label>,
  score: (folder: string, labels: Label[]) => Promise<void>,
): Promise<void> {
  try {
    const [named] = process.argv.slice(2);
    if (!named) throw new Error(`Name a folder that holds labels.json: npm run ${script} -- FOLDER`);
    // npm runs scripts in the project's root, and says here where the user stands.
    const folder = resolve(process.env['INIT_CWD'] ?? '.', named);
    await score(folder, z.array(label).parse(JSON.parse(await readFile(join(folder, 'labels.json'), 'utf8'))));
  } catch (error) {
    console.error(messageOf(error));
    process.exitCode = 1;
  }
}
