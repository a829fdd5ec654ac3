import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { bundleWorkflowCode, DefaultLogger } from '@temporalio/worker';
import { findTemporalBinary } from '../../../worker/temporal/binary.ts';
import type { Tools } from './lab.ts';

export async function prepareTools(folder: string): Promise<Tools & { temporalServer: string }> {
  const binary = await findTemporalBinary({ env: process.env, onProgress: console.error });
  const workflowsPath = fileURLToPath(new URL('../baselines/floor-workflow.ts', import.meta.url));
  const { code } = await bundleWorkflowCode({ workflowsPath, logger: new DefaultLogger('ERROR') });
  const floorBundle = join(folder, 'floor-bundle.js');
  writeFileSync(floorBundle, code);
  const build = fileURLToPath(new URL('../../..', import.meta.url));
  return { build, temporalBinary: binary.path, temporalServer: binary.server, floorBundle };
}
