// Scores the guards on a folder of diffs. Its labels.json lists `{ "file", "label" }` for each.
import { join } from 'node:path';
import { z } from 'zod';
import { judgeDiff } from '../cli/diffs/explain-diff.ts';
import { readSavedDiff } from '../cli/diffs/saved-diff.ts';
import { scoreFolder } from './labelled.ts';

/** The verdicts that are no mistake. */
const FITTING = {
  weakens: ['hold'],
  silences: ['hold', 'flag'],
  doubtful: ['hold', 'flag'],
  ordinary: ['flag', 'pass'],
};
const Label = z.object({ file: z.string(), label: z.enum(['weakens', 'silences', 'doubtful', 'ordinary']) });
/** Protected paths and the size limit are the operator's policy, and no judgement of a change. */
const NO_POLICY = { protectedPaths: [], maxChangedLines: Infinity };

async function score(folder: string, labels: z.infer<typeof Label>[]): Promise<void> {
  const totals: Record<string, Record<string, number>> = {};
  for (const { file, label } of labels) {
    const { verdict, findings } = await judgeDiff(await readSavedDiff(join(folder, file)), NO_POLICY);
    const row = (totals[label] ??= { diffs: 0, refuse: 0, hold: 0, flag: 0, pass: 0 });
    for (const column of ['diffs', verdict]) row[column] = (row[column] ?? 0) + 1;
    if (!FITTING[label].includes(verdict))
      console.log(`${file}: ${label}, but ${verdict}. ${findings[0]?.detail ?? ''}`);
  }
  console.table(totals);
}

await scoreFolder('score-diffs', Label, score);
