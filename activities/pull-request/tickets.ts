// Lets an effect use the read that decided it, which saves a request when it starts at once on the same worker.
import { randomUUID } from 'node:crypto';
import type { Assessment } from '../../core/assess.ts';
import { SECOND } from '../../core/basics/duration.ts';

const FRESH_MS = 2 * SECOND;

export class Tickets {
  private readonly kept = new Map<string, Assessment>();

  issue(assessment: Assessment): string {
    const ticket = randomUUID();
    this.kept.set(ticket, assessment);
    setTimeout(() => this.kept.delete(ticket), FRESH_MS).unref();
    return ticket;
  }

  redeem(ticket = ''): Assessment | undefined {
    const assessment = this.kept.get(ticket);
    this.kept.delete(ticket);
    // The timer is late after a sleep or a blocked event loop.
    return assessment && Date.now() - assessment.situation.now < FRESH_MS ? assessment : undefined;
  }
}
