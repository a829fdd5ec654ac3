// Scores the diagnosis on a folder of labelled logs. docs/reference/ci.md describes the folder.
import { join } from 'node:path';
import { z } from 'zod';
import { openLog } from '../cli/logs/saved-log.ts';
import { DEFAULT_SETTINGS } from '../config/defaults.ts';
import { diagnoseLog } from '../core/ci/diagnosis/diagnose.ts';
import { scoreFolder } from './labelled.ts';

const Label = z.object({
  file: z.string(),
  kind: z.string(),
  alsoAcceptable: z.array(z.string()).default([]),
  mustContain: z.array(z.string()),
});

async function score(folder: string, labels: z.infer<typeof Label>[]): Promise<void> {
  const totals = { excerpts: 0, kinds: 0, realTakenForTransient: 0 };
  for (const { file, kind, alsoAcceptable, mustContain } of labels) {
    const found = await diagnoseLog(openLog(join(folder, file)), {}, DEFAULT_SETTINGS.checks);
    const missing = mustContain.filter((text) => !found.excerpt.includes(text));
    const isRightKind = [kind, ...alsoAcceptable].includes(found.kind);
    if (missing.length === 0) totals.excerpts++;
    if (isRightKind) totals.kinds++;
    else if (kind === 'actionable') totals.realTakenForTransient++;
    const faults = [...(isRightKind ? [] : [`should be ${kind}`]), ...missing.map((text) => `lacks "${text}"`)];
    console.log(`${file.padEnd(40)} ${found.kind.padEnd(15)} ${faults.join('; ') || 'ok'}`);
  }
  console.log(`\nExcerpt holds the cause: ${totals.excerpts} of ${labels.length}`);
  console.log(`Right kind: ${totals.kinds} of ${labels.length}`);
  console.log(`Real failures taken for transient: ${totals.realTakenForTransient}`);
}

await scoreFolder('score-logs', Label, score);
