import { join } from 'node:path';
import { findTemporalBinary } from '../../worker/temporal/binary.ts';
import { startServer } from '../../worker/temporal/server.ts';

/** A Temporal server that keeps its data in the rig's folder. */
export interface RigTemporal {
  address: string;
  namespace: string;
  pid(): number;
  restart(): Promise<void>;
  /** Absent where the database is a file. */
  restartDatabase?(): Promise<void>;
  stop(): Promise<void>;
}

/** Such a server is short-lived and shares its cores: it should neither collect garbage often nor spin idle threads. */
export const THRIFTY_SERVER = { GOGC: '400', GOMAXPROCS: '1' };

export async function startDevServer(folder: string, extraArgs: string[] = []): Promise<RigTemporal> {
  const { path: binary } = await findTemporalBinary({ env: process.env });
  const options = {
    binary,
    extraArgs,
    env: THRIFTY_SERVER,
    database: join(folder, 'temporal.db'),
    logFile: join(folder, 'logs/temporal'),
  };
  let server = await startServer(options);
  return {
    address: server.address,
    namespace: 'default',
    pid: () => server.pid,
    async restart() {
      await server.stop();
      server = await startServer({ ...options, port: server.port });
    },
    stop: () => server.stop(),
  };
}
