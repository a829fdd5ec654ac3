import { collectDefaultMetrics, Counter, Histogram, Registry } from 'prom-client';
import type { Observer } from '../activities/context.ts';
import { SECOND } from '../core/basics/duration.ts';
import type { RequestReport } from '../github/client.ts';

export interface Metrics {
  registry: Registry;
  observer: Observer;
  onRequest: (report: RequestReport) => void;
  onDelivery: (event: string, outcome: string, ms: number) => void;
}

const BUCKETS_SECONDS = [0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60];

/** No label names a repository or a pull request, so the number of series is fixed. */
export function createMetrics(): Metrics {
  const registry = new Registry();
  collectDefaultMetrics({ register: registry });
  const counter = (name: string, help: string, labelNames: string[] = []): Counter =>
    new Counter({ name: `pr_shepherd_${name}_total`, help, labelNames, registers: [registry] });
  const timer = (name: string, help: string): Histogram =>
    new Histogram({ name: `pr_shepherd_${name}_seconds`, help, buckets: BUCKETS_SECONDS, registers: [registry] });

  const deliveries = counter('webhook_events', 'Webhook deliveries.', ['event', 'outcome']);
  const deliveryTime = timer('webhook_answer', "From a delivery's arrival to its answer.");
  const reactionTime = timer('reaction', "From an event's arrival to the decision that followed it.");
  const requests = counter('github_requests', 'Requests to GitHub.', ['kind', 'operation', 'outcome']);
  const requestTime = timer('github_request', 'How long GitHub took to answer.');
  const points = counter('github_points', 'GraphQL points spent on queries.', ['operation']);
  const actions = counter('actions', 'Actions taken on pull requests.', ['action']);
  const agentRuns = counter('agent_runs', 'Runs of a coding agent.');
  const agentCost = counter('agent_cost_usd', 'What agents reported as their cost, in US dollars.');

  return {
    registry,
    observer: {
      acted: (action) => actions.inc({ action }),
      // The receiver's clock may be ahead of this one.
      reacted: (ms) => reactionTime.observe(Math.max(0, ms) / SECOND),
      agentRan(runs, costUsd) {
        agentRuns.inc(runs);
        agentCost.inc(costUsd);
      },
    },
    onRequest({ kind, name: operation, ms, points: spent, failure }) {
      requests.inc({ kind, operation, outcome: failure ?? 'ok' });
      requestTime.observe(ms / SECOND);
      if (spent > 0) points.inc({ operation }, spent);
    },
    onDelivery(event, outcome, ms) {
      deliveries.inc({ event, outcome });
      deliveryTime.observe(ms / SECOND);
    },
  };
}
