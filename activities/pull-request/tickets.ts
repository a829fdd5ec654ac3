// Lets the next step use the read before it, which saves a request when it runs on the same worker.
import { randomUUID } from 'node:crypto';
import { MINUTE, SECOND } from '../../core/basics/duration.ts';
import type { AssessedSnapshot } from './read.ts';

const FRESH_MS = 2 * SECOND;
/** A snapshot can be large, so none is kept through a long wait. */
const LONGEST_WAIT_MS = MINUTE;

export class Tickets {
  private readonly kept = new Map<string, { assessed: AssessedSnapshot; until: number }>();

  /** It holds for a moment, after `waitMs`. */
  issue(assessed: AssessedSnapshot, waitMs = 0): string {
    const ticket = randomUUID();
    const keepMs = Math.min(waitMs, LONGEST_WAIT_MS) + FRESH_MS;
    this.kept.set(ticket, { assessed, until: assessed.situation.now + keepMs });
    setTimeout(() => this.kept.delete(ticket), keepMs).unref();
    return ticket;
  }

  redeem(ticket = ''): AssessedSnapshot | undefined {
    const entry = this.kept.get(ticket);
    // The timer is late after a sleep or a blocked event loop.
    return entry && Date.now() < entry.until ? entry.assessed : undefined;
  }
}
