import { mkdtempSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createGraphqlEndpoint } from './graphql/endpoint.ts';
import type { Call, Incoming } from './http/call.ts';
import type { Rule } from './http/faults.ts';
import { routeGit } from './http/git.ts';
import { Meter } from './http/limits.ts';
import { routeLog } from './http/logs.ts';
import { listen } from './http/server.ts';
import { accountOf, issueToken } from './model/accounts.ts';
import type { Settings, World } from './model/types.ts';
import { createWorld } from './model/world.ts';
import { routeRest } from './rest/router.ts';
import { Simulator } from './scenario/simulator.ts';
import { Webhooks } from './hooks/webhooks.ts';
import { createManifestFlow } from './web/manifest-flow.ts';

export type { CiScript } from './model/options.ts';
export type { RequestRecord, WriteRecord } from './model/records.ts';
export type { RepoOptions } from './model/repos.ts';
export type { SimulatedThread } from './scenario/conversation.ts';
export type { SimulatedPullRequest } from './scenario/pull-request.ts';
export type { SimulatedRepo } from './scenario/repository.ts';
export type { Simulator };

interface SimulatorOptions extends Settings {
  login?: string;
  enterprise?: boolean;
}

/** Starts a local GitHub in this process, on loopback. docs/develop/contributing.md describes what it can do. */
export async function startSimulator(options: SimulatorOptions = {}): Promise<Simulator> {
  const { login = 'shepherd', enterprise = false, ...settings } = options;
  const folder = mkdtempSync(join(tmpdir(), 'github-simulator-'));
  const world = createWorld(folder, settings, (event) => webhooks.send(event));
  const webhooks: Webhooks = new Webhooks(world);
  const site = { world, webhooks, rules: new Set<Rule>(), meter: new Meter(world) };
  accountOf(world, 'contributor').permission = 'read';

  const routeGraphql = createGraphqlEndpoint(world);
  const routeManifest = createManifestFlow(world, login, enterprise);
  const route = (incoming: Incoming): Call =>
    /^(\/api)?\/graphql$/.test(incoming.url.pathname)
      ? routeGraphql(incoming)
      : (routeGit(world, incoming) ?? routeManifest(incoming) ?? routeRest(site, incoming));
  const api = await listen({ ...site, route });
  const logs = await listen({ ...site, route: (incoming) => routeLog(world, incoming) });
  world.url = api.url;
  world.logUrl = logs.url;

  return new Simulator({ ...site, token: standingTokens(world, login) }, enterprise, async () => {
    webhooks.close();
    await Promise.all([api.close(), logs.close()]);
    for (const timer of world.timers) clearTimeout(timer);
    await rm(folder, { recursive: true, force: true, maxRetries: 3 });
  });
}

function standingTokens(world: World, defaultLogin: string): (login?: string) => string {
  const tokens = new Map<string, string>();
  return (login = defaultLogin) => {
    const token = tokens.get(login) ?? issueToken(world, accountOf(world, login));
    tokens.set(login, token);
    return token;
  };
}
