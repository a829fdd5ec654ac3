import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import type { Environment } from '../../../core/api/endpoints.ts';
import type { ChildMessage, Order } from './child.ts';

/** Starts and stops the dashboard's runs. There is one at a time, since two would disturb each other's times. */
export class Runner {
  readonly #env: Environment;
  #active: { child: ChildProcess; closed: Promise<unknown>; id?: number } | undefined;

  constructor(env: Environment) {
    this.#env = env;
  }

  get isBusy(): boolean {
    return this.#active !== undefined;
  }

  get runId(): number | null {
    return this.#active?.id ?? null;
  }

  /** Gives the run's id as soon as it has one. */
  async start(order: Order): Promise<number> {
    const execArgv = ['--import', new URL('../loader.js', import.meta.url).href];
    const child = fork(new URL('child.ts', import.meta.url), [JSON.stringify(order)], { execArgv, env: this.#env });
    const closed = once(child, 'close')
      .catch(() => {})
      .finally(() => (this.#active = undefined));
    const active = (this.#active = { child, closed, id: undefined as number | undefined });
    const answer = await Promise.race([
      once(child, 'message').then(([message]) => message as ChildMessage),
      closed.then((): ChildMessage => ({ error: "The run ended before it began. See the dashboard's terminal." })),
    ]);
    if ('id' in answer) return (active.id = answer.id);
    await closed;
    throw new Error(answer.error);
  }

  /** Resolves when the run has cleaned up. */
  async stop(): Promise<void> {
    this.#active?.child.kill('SIGTERM');
    await this.#active?.closed;
  }
}
