// An App's manifest, and what GitHub refuses in one.
import { Refusal } from './refusal.ts';

export interface Manifest {
  name?: string;
  url?: string;
  redirect_url?: string;
  public?: boolean;
  hook_attributes?: { url?: string; active?: boolean };
  default_permissions?: Record<string, string>;
  default_events?: string[];
}

const MAX_NAME_LENGTH = 34;

/** The permission that subscribing takes. `installation` and `ping` come unasked, and may not be asked for. */
const EVENT_NEEDS: Record<string, string> = {
  check_run: 'checks',
  check_suite: 'checks',
  issue_comment: 'issues',
  issues: 'issues',
  merge_group: 'merge_queues',
  pull_request: 'pull_requests',
  pull_request_review: 'pull_requests',
  pull_request_review_comment: 'pull_requests',
  pull_request_review_thread: 'pull_requests',
  push: 'contents',
  repository: 'metadata',
  status: 'statuses',
  workflow_job: 'actions',
  workflow_run: 'actions',
};
const PERMISSIONS = new Set([...Object.values(EVENT_NEEDS), 'administration', 'members', 'workflows']);

export function readManifest(text: string | null): Manifest {
  const manifest = JSON.parse(text ?? '{}') as Manifest;
  const fault = faultIn(manifest);
  if (fault) throw new Refusal('UNPROCESSABLE', `Invalid GitHub App configuration: ${fault}`);
  return manifest;
}

function faultIn(manifest: Manifest): string | null {
  const { name = '', hook_attributes: hook, default_permissions: granted = {}, default_events: events = [] } = manifest;
  if (!manifest.url || (hook && !hook.url)) return `"url" wasn't supplied.`;
  if (name.length > MAX_NAME_LENGTH) return 'The name is too long.';
  if (events.length > 0 && !hook) return 'Hook url cannot be blank.';
  if (/^https?:\/\/(localhost|127\.)/.test(hook?.url ?? ''))
    return 'Hook url is not reachable over the public Internet.';
  const unknown = Object.keys(granted).filter((permission) => !PERMISSIONS.has(permission));
  if (unknown.length > 0) return `Unknown permissions: ${unknown.join(', ')}`;
  const unsupported = events.filter((event) => !granted[EVENT_NEEDS[event] ?? '']);
  return unsupported.length > 0 ? `Default events unsupported: ${unsupported.join(', ')}` : null;
}
