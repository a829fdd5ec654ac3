import { existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { cleanEnv, findProgram, tempDir } from '../support/machine.ts';

/** A machine whose PATH holds only git, what is named in `real`, and made-up agents that note how they are run. */
export function newMachine({ agents = [] as string[], real = [] as string[], env: more = {}, config = null } = {}) {
  const bin = tempDir();
  const env = cleanEnv({ PATH: bin, ...more });
  for (const name of ['git', ...real]) symlinkSync(findProgram(name), join(bin, name));
  const log = join(bin, 'runs');
  for (const name of agents)
    writeFileSync(join(bin, name), `#!/bin/sh\necho "${name} $1" >> ${log}; echo 99.0.0\n`, { mode: 0o755 });
  const file = join(env['HOME'], '.config/pr-shepherd/config.yml');
  if (config !== null) {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, config);
  }
  return {
    env,
    file,
    config: () => readFileSync(file, 'utf8'),
    /** Each time that an agent was started for more than its version. */
    agentRuns: () => (existsSync(log) ? readFileSync(log, 'utf8') : '').match(/^\w+ (?!--version$).*/gm) ?? [],
  };
}
