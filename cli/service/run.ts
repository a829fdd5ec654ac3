// `serve`, `worker` and `webhooks`: check what can be checked, listen, and then run until told to stop.
import { webhookSecret } from '../../config/environment.ts';
import { loadConfig } from '../../config/load.ts';
import { withStoredApp } from '../../config/stored-app.ts';
import { githubHost, type Environment } from '../../core/api/endpoints.ts';
import type { Settings } from '../../core/model/settings.ts';
import { list } from '../../core/basics/text.ts';
import { createGitHub } from '../../github/client.ts';
import { createReceiver } from '../../webhooks/receiver.ts';
import { listen } from '../../webhooks/server.ts';
import { createLog } from '../../worker/log.ts';
import { createMetrics } from '../../worker/metrics.ts';
import { onInterruption } from '../terminal/interruption.ts';
import { print, warn, type GlobalOptions } from '../terminal/output.ts';
import { createBackend } from './backend.ts';
import { operationsRoutes } from './operations.ts';

export type ServiceRole = 'serve' | 'worker' | 'webhooks';

export interface ServiceOptions extends GlobalOptions {
  host: string;
  port?: number;
}

interface Started {
  role: ServiceRole;
  url: string | null;
  webhookUrl: string | null;
  uiUrl: string | null;
  repositories: string[];
}

export async function runService(role: ServiceRole, { format, config, host, port }: ServiceOptions): Promise<void> {
  const env = withStoredApp(process.env);
  const secret = webhookSecret(env);
  if (role === 'webhooks' && !secret) {
    throw new Error(
      "GITHUB_WEBHOOK_SECRET is not set, so no webhook could be accepted. Set it to the webhook's secret.",
    );
  }
  const interruption = onInterruption();
  const settings = role === 'webhooks' ? null : await prepareWorker(config, env);
  const log = createLog({ env, to: 'stderr' });
  const metrics = createMetrics();
  const backend = createBackend({ env, settings, log, metrics });

  const routes = operationsRoutes(backend, metrics);
  if (role !== 'worker') {
    const { onDelivery } = metrics;
    const answer = createReceiver({ secret, host: githubHost(env), client: backend.client, log, onDelivery });
    routes['/webhooks'] = { method: 'POST', answer };
  }
  // First, so that a port in use is told before Temporal has been started.
  const server = port === undefined ? null : await listen({ host, port }, routes, log);
  try {
    const { uiUrl } = await backend.start();
    const url = server?.url ?? null;
    const webhookUrl = url && secret && role !== 'worker' ? `${url}/webhooks` : null;
    const started = { role, url, webhookUrl, uiUrl, repositories: settings?.repositories ?? [] };
    print(format, started, describeStart);
    await backend.runUntil(interruption.exitCode);
    log.info('Shutting down');
  } finally {
    // In this order, because the deliveries that are under way still need Temporal.
    await server?.close();
    await backend.stop();
  }
}

async function prepareWorker(file: string | undefined, env: Environment): Promise<Settings> {
  const { settings, warnings } = await loadConfig({ file, cwd: process.cwd(), env });
  warnings.forEach(warn);
  await createGitHub({ env, writeSpacingMs: 0 }).checkCredentials();
  return settings;
}

function describeStart({ role, url, webhookUrl, uiUrl, repositories }: Started): string {
  const isPolling = role === 'serve' && !webhookUrl;
  const listed = repositories.length;
  return [
    url ? `Listening on ${url}` : 'The worker is running.',
    webhookUrl && `Webhooks: POST ${webhookUrl}`,
    uiUrl && `Web UI: ${uiUrl}`,
    listed > 0 && `Sweeping ${list(repositories)}`,
    isPolling && 'GITHUB_WEBHOOK_SECRET is not set, so it accepts no webhooks and is polling GitHub.',
    isPolling && listed === 0 && 'It enrols nothing until "repositories" in the config file names one.',
  ]
    .filter(Boolean)
    .join('\n');
}
