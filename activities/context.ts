import type { Client } from '@temporalio/client';
import type { Logger } from 'pino';
import type { Environment } from '../core/api/endpoints.ts';
import type { Settings } from '../core/model/settings.ts';
import type { GitHub } from '../github/client.ts';

/** What the metrics are told. */
export interface Observer {
  acted(effect: string): void;
  /** From an event's arrival to the decision that followed it. */
  reacted(ms: number): void;
  agentRan(runs: number, costUsd: number): void;
}

/** What a worker lends its activities. There is one for each process. */
export interface ActivityContext {
  env: Environment;
  /** The operator's, before a repository's own file is applied. */
  settings: Settings;
  github: GitHub;
  temporal: Client;
  log: Logger;
  observer?: Observer | undefined;
  /** True for `serve` and `worker`. The worker inside a `watch` shepherds only what it is handed. */
  isService: boolean;
  /** Workflows that an activity starts or signals stay on its own queue. */
  taskQueue: string;
}
