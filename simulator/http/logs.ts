/** The second host, to which a request for a job's log is redirected. */
import { Readable } from 'node:stream';
import { logOf } from '../model/job-output.ts';
import type { CheckRun, World } from '../model/types.ts';
import { findByDatabaseId } from '../model/world.ts';
import type { Call, Incoming, SimulatedResponse } from './call.ts';

const LINK_LIFETIME_MS = 60_000;

export function logLink({ repository, databaseId }: CheckRun): string {
  return `${repository.world.logUrl}/logs?job=${databaseId}&expires=${Date.now() + LINK_LIFETIME_MS}`;
}

export function routeLog(world: World, { url, credential }: Incoming): Call {
  const job = findByDatabaseId(world, 'CheckRun', Number(url.searchParams.get('job')));
  function serve(): SimulatedResponse {
    if (credential) return { status: 401, body: 'InvalidAuthenticationInfo: the link itself is the credential.' };
    if (!job || Date.now() > Number(url.searchParams.get('expires')))
      return { status: 403, body: 'AuthenticationFailed' };
    return {
      status: 200,
      headers: { 'content-type': 'text/plain' },
      body: Readable.from(logOf(job), { objectMode: false }),
    };
  }
  return { kind: 'log', operation: 'download', repos: job ? [job.repository] : [], serve };
}
