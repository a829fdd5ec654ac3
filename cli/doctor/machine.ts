import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { stateDir } from '../../config/environment.ts';
import type { Environment } from '../../core/api/endpoints.ts';
import { embeddedServerVersion, openTemporal } from '../../worker/temporal/index.ts';
import { hasService } from '../instance/queues.ts';
import { note } from '../terminal/output.ts';
import type { Health } from './examination.ts';

/** The first that can be told to ignore the user's config. */
const OLDEST_GIT = '2.32';

export async function checkGit(env: Environment): Promise<Health> {
  const mend = `Install git ${OLDEST_GIT} or later.`;
  const printed = await promisify(execFile)('git', ['--version'], { env }).catch(() => null);
  const version = /\d+(\.\d+)+/.exec(printed?.stdout ?? '')?.[0];
  if (!version) return { status: 'fail', detail: `There is no working git on the PATH. ${mend}` };
  const isTooOld = version.localeCompare(OLDEST_GIT, 'en', { numeric: true }) < 0;
  return isTooOld
    ? { status: 'fail', detail: `git ${version} is too old. ${mend}` }
    : { status: 'ok', detail: `git ${version}.` };
}

/** Starts the embedded server if need be, but no worker, so no pull request moves on. */
export async function checkTemporal(env: Environment): Promise<Health> {
  const access = await openTemporal({ env, onProgress: note });
  try {
    const { role, namespace, connectionOptions, uiUrl } = access;
    if (role === 'owner') {
      const detail = `The embedded server starts, in ${stateDir(env)}. Its version is ${embeddedServerVersion(env)}.`;
      return { status: 'ok', detail };
    }
    if (role === 'guest') return { status: 'ok', detail: `The embedded server is running. Web UI: ${uiUrl}` };
    const service = (await hasService(access)) ? 'A service is' : 'No service is';
    return { status: 'ok', detail: `${connectionOptions.address}, namespace ${namespace}. ${service} working there.` };
  } finally {
    await access.close();
  }
}
