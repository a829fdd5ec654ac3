import type { Environment } from '../../../core/api/endpoints.ts';
import { repoName } from '../../../core/model/refs.ts';
import type { Settings } from '../settings.ts';
import type { Target } from '../target.ts';
import { type Api, createApi } from './api.ts';

/** The GitHub that a run talks to. */
export interface Site {
  api: Api;
  target: Target;
  isBuiltIn: boolean;
  close(): Promise<void>;
}

export async function openSite(target: Target | undefined, settings: Settings, env: Environment): Promise<Site> {
  if (target) return { api: createApi(env, target), target, isBuiltIn: false, close: async () => {} };
  const { startSimulator } = await import('../../../simulator/index.ts');
  const github = await startSimulator({
    latencyMs: queueingLatency(settings),
    mergeabilityMs: settings.mergeabilityMs,
    webhookDelayMs: settings.webhookDelayMs,
    limits: {
      requests: settings.rateLimit,
      windowMs: settings.rateWindowMs,
      writesPerMinute: settings.writesPerMinute || undefined,
    },
  });
  const own = { host: new URL(github.url).host, owner: 'simulated', name: 'github-tax' };
  github.createRepo(repoName(own), { ciDelayMs: settings.workflowMs });
  // Its own environment, so that none of the user's credentials is read.
  return { api: createApi(github.env(), own), target: own, isBuiltIn: true, close: github.close };
}

/** Each request takes the worker that is free first, and its latency includes the wait for that worker. */
export function queueingLatency({
  latencyMs,
  jitterMs,
  capacity,
}: Pick<Settings, 'latencyMs' | 'jitterMs' | 'capacity'>): (request: { at: number }) => number {
  const freeAt = Array.from({ length: capacity }, () => 0);
  return ({ at }) => {
    const firstFreeAt = Math.min(...freeAt);
    const ms = Math.max(0, firstFreeAt - at) + latencyMs - jitterMs * Math.log(1 - Math.random());
    freeAt[freeAt.indexOf(firstFreeAt)] = at + ms;
    return ms;
  };
}
