import type { Client, TLSConfig } from '@temporalio/client';

/** Suits both the client's `Connection` and the worker's `NativeConnection`. */
export interface ConnectionOptions {
  address: string;
  apiKey?: string;
  metadata?: Record<string, string>;
  tls?: TLSConfig | boolean;
}

export interface TemporalAccess {
  client: Client;
  namespace: string;
  connectionOptions: ConnectionOptions;
  uiUrl: string | null;
  /** An owner runs the embedded server, and a guest uses another process's. */
  role: 'external' | 'owner' | 'guest';
  /** Resolves when the embedded server or its owner is gone, unless `close` came first. Open again to take over. */
  lost: Promise<void>;
  /** Also stops an owner's server, so shut the worker down first. */
  close(): Promise<void>;
}

/** The Web UI's page with the workflow's summary and details. Null when no Web UI is known. */
export function workflowUrl(
  { uiUrl, namespace }: Pick<TemporalAccess, 'uiUrl' | 'namespace'>,
  workflowId: string,
  runId?: string,
): string | null {
  if (!uiUrl) return null;
  // That page belongs to a run. Without one, the Web UI goes to the latest run's first page.
  const path = ['namespaces', namespace, 'workflows', workflowId, ...(runId ? [runId, 'user-metadata'] : [])];
  return `${uiUrl}/${path.map(encodeURIComponent).join('/')}`;
}
