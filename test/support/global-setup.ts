import { findTemporalBinary } from '../../worker/temporal/binary.ts';

/** Fetches the Temporal CLI once for all test files. */
export default async function globalSetup() {
  const onProgress = (text: string) => process.stderr.write(`${text}\n`);
  const { path } = await findTemporalBinary({ env: process.env, onProgress });
  process.env['PR_SHEPHERD_TEST_TEMPORAL'] = path;
}
