// A storm of deliveries. Each pull request's last one is the end of its last check.
import { createHmac, randomUUID } from 'node:crypto';
import { MINUTE, SECOND } from '../../../core/basics/duration.ts';
import type { SimulatedPullRequest } from '../../../simulator/index.ts';
import { percentile } from '../../statistics.ts';
import { atMost, figure, type Figure } from '../harness/figure.ts';
import * as fleet from '../harness/fleet.ts';
import { WEBHOOK_SECRET, type Lab } from '../harness/lab.ts';
import { inParallel, within } from '../harness/waiting.ts';

const AT_ONCE = 50;

export async function receiver(lab: Lab, { count = 100, rounds = 50 } = {}): Promise<Figure[]> {
  const drafts = fleet.openDrafts(lab, 'storm', count);
  const readyAt = fleet.followReadiness(lab);
  await fleet.watchByPolling(lab, drafts);
  const url = `${(await lab.service()).url}/webhooks`;
  // The simulator only makes the payloads. They are sent from here, to time the answers and set how many go at once.
  let latest = { event: '', payload: {} };
  lab.github.onDelivery((delivery) => (latest = delivery));
  for (const repo of drafts.repos)
    repo.addWebhook({ url, events: ['check_run', 'pull_request'] }).misbehave({ drop: 1 });
  await lab.github.delivered();

  const answerMs: number[] = [];
  const storm = Array.from({ length: rounds }, (_, round) => drafts.prs.map((pr) => ({ pr, left: rounds - round })));
  await inParallel(storm.flat(), AT_ONCE, async ({ pr, left }) => {
    change(pr, left);
    answerMs.push(await deliver(url, latest.event, JSON.stringify(latest.payload)));
  });

  // A sweep would find them too, so only those that are ready before the next one count.
  const sweeps = (): number => drafts.repos.flatMap((repo) => repo.requests({ operation: 'Sweep' })).length;
  const sweepsBefore = sweeps();
  const unseen = (): number => drafts.prs.filter(({ ref }) => !readyAt.has(ref)).length;
  await within(MINUTE, () => unseen() === 0 || sweeps() > sweepsBefore);
  const name = `Receiver under ${answerMs.length.toLocaleString('en')} deliveries`;
  return [
    figure({ name: `${name}: slowest answer`, unit: 'ms', value: percentile(answerMs, 100) }, atMost(10 * SECOND)),
    figure({ name: `${name}: last event unseen`, unit: 'PRs', value: unseen() }, atMost(0)),
  ];
}

function change(pr: SimulatedPullRequest, eventsLeft: number): void {
  if (eventsLeft === 1) fleet.passLastCheck(pr);
  else if (eventsLeft % 2 === 0) pr.edit({ title: `${eventsLeft} events to go` });
  else pr.setCheck(`scan ${eventsLeft}`, 'success', { app: 'scanner' });
}

/** The time until it was acknowledged, which is for ever if it was refused. */
async function deliver(url: string, event: string, body: string): Promise<number> {
  const signature = `sha256=${createHmac('sha256', WEBHOOK_SECRET).update(body).digest('hex')}`;
  const headers = { 'x-github-event': event, 'x-github-delivery': randomUUID(), 'x-hub-signature-256': signature };
  const sentAt = performance.now();
  const response = await fetch(url, { method: 'POST', headers, body });
  await response.text();
  return response.ok ? performance.now() - sentAt : Infinity;
}
