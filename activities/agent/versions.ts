import { SECOND } from '../../core/basics/duration.ts';
import type { Agent } from './choice.ts';
import { allowedEnv, type Env } from './environment.ts';
import { withScratch } from './files.ts';
import { isInCheckout } from './host.ts';
import { runTree } from './process.ts';

const TIMEOUT_MS = 30 * SECOND;

/** A warning if this is a provider's CLI, and it tells a version that is older than the tested one. */
export async function warnOfAge({ argv, adapter }: Agent, stateDir: string, env: Env): Promise<string | null> {
  const { testedVersion } = adapter;
  const [program = ''] = argv;
  if (!testedVersion || isInCheckout(program)) return null;
  // A home of its own, because a CLI writes there whatever it is asked.
  const { code, stdout } = await withScratch(stateDir, TIMEOUT_MS, (home) => {
    const command = { argv: [...argv, '--version'], cwd: home, env: { ...allowedEnv(env, []), HOME: home } };
    return runTree(command, '', TIMEOUT_MS, new AbortController().signal);
  });
  const version = code === 0 && /\d+\.\d+\.\d+/.exec(stdout)?.[0];
  const isOlder = version && version.localeCompare(testedVersion, 'en', { numeric: true }) < 0;
  return isOlder ? `${program} ${version} is older than the tested ${testedVersion}, and may fail. Update it.` : null;
}
