import { randomBytes } from 'node:crypto';
import { EventEmitter, once } from 'node:events';
import { Webhooks } from '@octokit/webhooks';
import { formatDuration } from '../../../core/basics/duration.ts';
import { type Listener, listenOnLoopback, readBody } from '../loopback.ts';

const MAX_BODY_BYTES = 1024 * 1024;
export const HOOK_EVENTS = ['workflow_run', 'check_run', 'status', 'pull_request'];

export type Subject = 'ping' | 'workflow' | 'check' | 'mergeable';

/** Receives a run's webhooks. It remembers them, since one may come before the answer to the write that caused it. */
export interface Inbox extends Listener {
  secret: string;
  arrival(subject: Subject, name: string, timeoutMs: number, signal: AbortSignal): Promise<void>;
}

interface Payload {
  action?: string;
  workflow_run?: { display_title: string };
  check_run?: { name: string };
  pull_request?: { title: string };
  state?: string;
  context?: string;
}

export async function openInbox(port: number): Promise<Inbox> {
  const secret = randomBytes(32).toString('hex');
  const signatures = new Webhooks({ secret });
  const seen = new Set<string>();
  const arrivals = new EventEmitter();

  const listener = await listenOnLoopback(port, '--webhook-port', async (request, response) => {
    const body = await readBody(request, MAX_BODY_BYTES);
    const signature = String(request.headers['x-hub-signature-256']);
    if (!body || !(await signatures.verify(body, signature))) return void response.writeHead(401).end();
    const key = newsIn(String(request.headers['x-github-event']), JSON.parse(body) as Payload)?.join(' ');
    response.writeHead(204).end();
    if (key === undefined) return;
    seen.add(key);
    arrivals.emit(key);
  });

  async function arrival(subject: Subject, name: string, timeoutMs: number, signal: AbortSignal): Promise<void> {
    const key = `${subject} ${name}`;
    if (seen.has(key)) return;
    const late = new AbortController();
    const timer = setTimeout(() => late.abort(), timeoutMs);
    try {
      await once(arrivals, key, { signal: AbortSignal.any([signal, late.signal]) });
    } catch {
      signal.throwIfAborted();
      const mend = `Check that GitHub can reach --webhook-url, and that it leads to 127.0.0.1:${listener.port}.`;
      throw new Error(`No ${subject} webhook came in ${formatDuration(timeoutMs)}. ${mend}`);
    } finally {
      clearTimeout(timer);
    }
  }

  return { ...listener, secret, arrival };
}

function newsIn(event: string, payload: Payload): [Subject, name: string | undefined] | undefined {
  switch (`${event} ${payload.action ?? payload.state ?? ''}`.trim()) {
    case 'ping':
      return ['ping', ''];
    case 'workflow_run completed':
      return ['workflow', payload.workflow_run?.display_title];
    case 'check_run completed':
      return ['check', payload.check_run?.name];
    case 'status success':
      return ['check', payload.context];
    // GitHub has no event for mergeability. This is the nearest, and polling may have to follow it.
    case 'pull_request opened':
      return ['mergeable', payload.pull_request?.title];
    default:
      return undefined;
  }
}
