// Only a measure that counts is run here. Those that time belong to `npm run bench`.
import { fileURLToPath } from 'node:url';
import { expect, it } from '@jest/globals';
import { runCli } from '../support/cli.ts';
import { cleanEnv } from '../support/machine.ts';
import { temporalBinary } from '../support/temporal.ts';

const root = fileURLToPath(new URL('../..', import.meta.url));

it('measures a wake-up beside the floor, and prints a table and JSON', async () => {
  const program = ['--import', 'tsx', 'bench/speed/main.ts'];
  const env = cleanEnv({ TEMPORAL_CLI_PATH: temporalBinary() });
  const { code, stdout, stderr } = await runCli(['--only=history'], { env, program, cwd: root });

  expect({ code, stderr }).toMatchObject({ code: 0 });
  expect(stdout).toMatch(/^\| History for a wake-up.*\| met +\|$/m);
  const { figures } = JSON.parse(stdout.trim().split('\n').at(-1)!);
  expect(figures).toMatchObject([{ value: 8, baseline: { value: 12 } }]);
});
