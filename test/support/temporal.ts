import { afterAll } from '@jest/globals';
import { THRIFTY_SERVER } from '../../bench/rig/temporal.ts';
import { connect } from '../../worker/temporal/connect.ts';
import { startServer } from '../../worker/temporal/server.ts';

const stops: (() => Promise<void>)[] = [];
afterAll(() => Promise.all(stops.map((stop) => stop())));

export { THRIFTY_SERVER };

/** The path of the pinned Temporal CLI, for `TEMPORAL_CLI_PATH`. */
export function temporalBinary() {
  const path = process.env['PR_SHEPHERD_TEST_TEMPORAL'];
  if (!path) throw new Error("Jest's global set-up has not run.");
  return path;
}

/** A real server, in memory, with the search attributes registered. It stops with the test file at the latest. */
export async function startTemporal({ ui = false, extraArgs = [] as string[] } = {}) {
  const server = await startServer({ binary: temporalBinary(), env: THRIFTY_SERVER, ui, extraArgs });
  const { address, uiUrl } = server;
  const connected = await connect({ address }, 'default');
  async function stop() {
    await connected.close();
    await server.stop();
  }
  stops.push(stop);
  /** Points the CLI or `openTemporal` at this server. */
  const env: Record<string, string> = { TEMPORAL_ADDRESS: address, ...(uiUrl && { TEMPORAL_UI_URL: uiUrl }) };
  return { address, client: connected.client, env, uiUrl, stop };
}
