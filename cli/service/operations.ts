import type { Client } from '@temporalio/client';
import { SECOND } from '../../core/basics/duration.ts';
import type { Routes } from '../../webhooks/server.ts';
import type { Metrics } from '../../worker/metrics.ts';
import type { Backend } from './backend.ts';

const PROBE_MS = 2 * SECOND;

/** Health says nothing about Temporal, because restarting this process would not mend that. */
export function operationsRoutes(backend: Backend, { registry }: Metrics): Routes {
  return {
    '/healthz': { method: 'GET', answer: async () => ({ status: 200, body: 'ok' }) },
    '/readyz': {
      method: 'GET',
      answer: async () =>
        (await answers(backend.client()))
          ? { status: 200, body: 'ready' }
          : { status: 503, body: 'Temporal does not answer.' },
    },
    '/metrics': {
      method: 'GET',
      answer: async () => ({
        status: 200,
        body: await registry.metrics(),
        headers: { 'content-type': registry.contentType },
      }),
    },
  };
}

async function answers(client: Client | null): Promise<boolean> {
  if (!client) return false;
  const { namespace } = client.options;
  return client
    .withDeadline(Date.now() + PROBE_MS, () => client.workflowService.describeNamespace({ namespace }))
    .then(
      () => true,
      () => false,
    );
}
