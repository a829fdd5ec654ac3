// One delivery, from its signature to its answer. GitHub never sends one again, so 2xx must mean that it is safe.
import type { IncomingMessage } from 'node:http';
import { Webhooks } from '@octokit/webhooks';
import type { Client } from '@temporalio/client';
import type { Logger } from 'pino';
import { SECOND } from '../core/basics/duration.ts';
import { messageOf } from '../core/basics/errors.ts';
import { createBodyReader, declaresTooMuch } from './body.ts';
import { createDispatch } from './dispatch.ts';
import { isUsedEvent, readHints, type Hint } from './events.ts';
import type { RouteResponse, Route } from './server.ts';

/** GitHub waits for ten seconds. */
const DEADLINE_MS = 8 * SECOND;

const REPLIES = {
  accepted: { status: 202, body: 'Accepted.' },
  ignored: { status: 200, body: 'Nothing to do.' },
  malformed: {
    status: 400,
    body: "The body is not this event's payload, as JSON or as a form with the field payload.",
  },
  unsigned: { status: 401, body: 'X-Hub-Signature-256 is missing or wrong. Give the webhook GITHUB_WEBHOOK_SECRET.' },
  'no-secret': { status: 401, body: 'GITHUB_WEBHOOK_SECRET is not set here, so no webhook is accepted.' },
  'too-large': { status: 413, body: 'The body is over 25 MB.' },
  busy: { status: 503, body: 'Too many large deliveries at once. The next sweep makes up for this one.' },
  unavailable: { status: 503, body: 'Temporal did not take the event. The next sweep makes up for it.' },
} satisfies Record<string, RouteResponse>;

type Reception = keyof typeof REPLIES;

interface ReceiverOptions {
  secret: string | null;
  /** GitHub's, as in a workflow's id. */
  host: string;
  /** Null while there is no Temporal. */
  client(): Client | null;
  log: Logger;
  /** `event` is `other` unless it is one that we use, so that a sender cannot invent labels for a metric. */
  onDelivery?(event: string, outcome: string, ms: number): void;
}

export function createReceiver(options: ReceiverOptions): Route {
  const { secret, log } = options;
  const verifier = secret ? new Webhooks({ secret }) : null;
  const readBody = createBodyReader();
  const dispatch = createDispatch(options.host);

  async function receive(request: IncomingMessage, event: string, arrivedAt: number): Promise<Reception> {
    if (declaresTooMuch(request)) return 'too-large';
    if (!verifier) return 'no-secret';
    const signature = header(request, 'x-hub-signature-256');
    if (!signature) return 'unsigned';
    const body = await readBody(request);
    if (typeof body === 'string') return body;
    if (body.length === 0) return 'malformed';
    const text = body.toString();
    if (!(await verifier.verify(text, signature))) return 'unsigned';

    const hints = hintsIn(event, text);
    if (!hints) return 'malformed';
    if (hints.length === 0) return 'ignored';
    const client = options.client();
    if (!client) return 'unavailable';
    try {
      await client.withDeadline(arrivedAt + DEADLINE_MS, () => dispatch(client, hints, arrivedAt));
      return hints.some(({ subject }) => subject.kind !== 'delivery') ? 'accepted' : 'ignored';
    } catch (error) {
      log.error({ event, reason: messageOf(error) }, 'Could not signal Temporal');
      return 'unavailable';
    }
  }

  return async (request) => {
    const arrivedAt = Date.now();
    const named = header(request, 'x-github-event');
    const outcome = await receive(request, named, arrivedAt);
    const event = isUsedEvent(named) ? named : 'other';
    const reply = REPLIES[outcome];
    const delivery = header(request, 'x-github-delivery').slice(0, 64);
    log[reply.status < 300 ? 'debug' : 'warn']({ event, delivery, outcome }, 'Answered a delivery');
    options.onDelivery?.(event, outcome, Date.now() - arrivedAt);
    return reply;
  };
}

function header(request: IncomingMessage, name: string): string {
  return String(request.headers[name] ?? '');
}

/** Null when it is malformed. The text itself tells JSON from a form, whatever a proxy has made of the content type. */
function hintsIn(event: string, text: string): Hint[] | null {
  try {
    const json = text.trimStart().startsWith('{') ? text.trimStart() : new URLSearchParams(text).get('payload');
    const payload: unknown = JSON.parse(json ?? '');
    if (!event) return null;
    return isUsedEvent(event) ? readHints(event, payload) : [];
  } catch {
    return null;
  }
}
