// What docker-compose.yml runs, without Docker: PostgreSQL, the scripts in deploy/, and Temporal's real server.
import { execFile } from 'node:child_process';
import { randomBytes, randomInt } from 'node:crypto';
import { createWriteStream, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { parse } from 'yaml';
import { z } from 'zod';
import { MINUTE } from '../../core/basics/duration.ts';
import { findTemporalBinary } from '../../worker/temporal/binary.ts';
import { freePort, LOOPBACK } from '../../worker/temporal/ports.ts';
import { spawnTethered } from '../../worker/temporal/tether.ts';
import { ROOT } from './builds.ts';
import { THRIFTY_SERVER, type RigTemporal } from './temporal.ts';
import { until } from './wait.ts';

type Variables = Record<string, string>;

interface Daemon {
  pid(): number;
  restart(): Promise<void>;
  stop(): Promise<void>;
}

interface DaemonOptions {
  command: string[];
  env: Variables;
  logFile: string;
  /** Ends it as a crash would. */
  signal: NodeJS.Signals;
  /** Rejects until it serves. */
  probe(): Promise<unknown>;
}

const NAMESPACE = 'pr-shepherd';
const SERVER_PORTS = ['FRONTEND', 'HISTORY', 'MATCHING', 'WORKER']
  .flatMap((service) => [`${service}_GRPC_PORT`, `${service}_MEMBERSHIP_PORT`])
  .concat('FRONTEND_HTTP_PORT');
/** PostgreSQL refuses to run as root. */
const UNPRIVILEGED = process.getuid?.() === 0 ? ['unshare', '--map-user=1000', '--map-group=1000'] : [];

const composeFile = z.object({
  services: z.object({ temporal: z.object({ environment: z.record(z.string(), z.string()) }) }),
});

/** `programs` is the folder that holds Temporal's `server` and `sql`. */
export async function startOnPostgres(folder: string, programs: string): Promise<RigTemporal> {
  const [password, databasePort, ports] = [randomBytes(12).toString('hex'), await freePort(), await serverPorts()];
  const address = `${LOOPBACK}:${ports['FRONTEND_GRPC_PORT']}`;
  const env = {
    ...composeVariables(),
    ...ports,
    ...THRIFTY_SERVER,
    PATH: await pathWithTools(folder, programs),
    HOME: folder,
    BIND_ON_IP: LOOPBACK,
    POSTGRES_SEEDS: LOOPBACK,
    DB_PORT: String(databasePort),
    POSTGRES_PWD: password,
    SQL_PASSWORD: password,
    DYNAMIC_CONFIG_FILE_PATH: join(ROOT, 'deploy/temporal-dynamic-config.yml'),
    // The server would otherwise report to Temporal's version service.
    TEMPORAL_VERSION_CHECK_DISABLED: '1',
    TEMPORAL_ADDRESS: address,
    TEMPORAL_NAMESPACE: NAMESPACE,
  };
  const run = (...[program = '', ...args]: string[]): Promise<unknown> => promisify(execFile)(program, args, { env });

  const [data, passwordFile] = [join(folder, 'postgres'), join(folder, 'postgres-password')];
  writeFileSync(passwordFile, password);
  await run(...UNPRIVILEGED, 'initdb', '-D', data, '-U', 'temporal', '-A', 'scram-sha-256', '--pwfile', passwordFile);
  const database = await startDaemon({
    command: [...UNPRIVILEGED, 'postgres', '-D', data, '-h', LOOPBACK, '-p', env.DB_PORT, '-k', ''],
    env,
    logFile: join(folder, 'logs/postgres'),
    signal: 'SIGQUIT',
    probe: () => run('pg_isready', '-h', LOOPBACK, '-p', env.DB_PORT, '-U', 'temporal'),
  });
  const daemons = [database];
  async function stop(): Promise<void> {
    for (const daemon of daemons) await daemon.stop();
  }

  try {
    await run('sh', join(ROOT, 'deploy/temporal-schema.sh'));
    const server = await startDaemon({
      command: [resolve(programs, 'server'), '--allow-no-auth', 'start'],
      env,
      logFile: join(folder, 'logs/temporal'),
      signal: 'SIGKILL',
      probe: () => run('temporal', 'operator', 'cluster', 'health'),
    });
    daemons.unshift(server);
    await run('sh', join(ROOT, 'deploy/temporal-namespace.sh'));
    return { ...server, address, namespace: NAMESPACE, restartDatabase: () => database.restart(), stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

/** The server's settings in docker-compose.yml, with the default of each variable. */
function composeVariables(): Variables {
  const text = readFileSync(join(ROOT, 'docker-compose.yml'), 'utf8').replace(/\$\{\w+:-([^}]*)\}/g, "'$1'");
  return composeFile.parse(parse(text, { merge: true })).services.temporal.environment;
}

/** Temporal's schema keeps a member's port in a `smallint`, and the ports that the system hands out are too high. */
async function serverPorts(): Promise<Variables> {
  const ports: Variables = {};
  let port = randomInt(10_000, 30_000);
  for (const name of SERVER_PORTS) {
    port = await freePort(Array.from({ length: 100 }, (_, index) => port + index + 1));
    ports[name] = String(port);
  }
  return ports;
}

/** With the names that Temporal's image gives them. Debian keeps PostgreSQL's programs off the path. */
async function pathWithTools(folder: string, programs: string): Promise<string> {
  const bin = join(folder, 'bin');
  mkdirSync(bin);
  symlinkSync(resolve(programs, 'sql'), join(bin, 'temporal-sql-tool'));
  symlinkSync((await findTemporalBinary({ env: process.env })).path, join(bin, 'temporal'));
  const { stdout } = await promisify(execFile)('pg_config', ['--bindir']).catch((cause: unknown) => {
    throw new Error('This needs PostgreSQL. Install it, and put its pg_config on PATH.', { cause });
  });
  return [bin, stdout.trim(), '/usr/bin', '/bin'].join(delimiter);
}

async function startDaemon(options: DaemonOptions): Promise<Daemon> {
  const { command, env, logFile, signal } = options;
  async function launch(): Promise<Omit<Daemon, 'restart'>> {
    const child = spawnTethered(command, { env, holdFd: undefined });
    for (const output of [child.stdout, child.stderr]) output?.pipe(createWriteStream(logFile, { flags: 'a' }));
    const closed = new Promise<void>((done) => child.once('close', () => done()));
    const stop = (): Promise<void> => (child.kill(signal), closed);
    function serves(): Promise<boolean> {
      if (child.exitCode !== null) throw new Error(`${command.join(' ')} has ended. Its log is ${logFile}.`);
      return options.probe().then(
        () => true,
        () => false,
      );
    }
    await until(`${command.join(' ')} serves`, serves, 3 * MINUTE, 500).catch(async (error: unknown) => {
      await stop();
      throw error;
    });
    return { pid: () => child.pid ?? 0, stop };
  }

  let current = await launch();
  return {
    pid: () => current.pid(),
    stop: () => current.stop(),
    async restart() {
      await current.stop();
      current = await launch();
    },
  };
}
