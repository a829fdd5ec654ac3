import { existsSync } from 'node:fs';
import type { Environment } from '../../core/api/endpoints.ts';
import { plain } from '../../core/basics/text.ts';
import { appendCapped } from '../capped-log.ts';
import { freePort, LOOPBACK } from './ports.ts';
import { spawnTethered } from './tether.ts';
import { cliEnvironment } from './version.ts';

interface Ports {
  port: number;
  uiPort: number | null;
}

interface ServerOptions {
  binary: string;
  env?: Environment;
  /** Without one, everything is kept in memory. */
  database?: string;
  /** This port or none. */
  port?: number;
  /** Tried in order, before any free port. */
  preferredPorts?: readonly Ports[];
  ui?: boolean;
  logFile?: string;
  extraArgs?: readonly string[];
  /** A descriptor that the server keeps open for as long as it lives. */
  holdFd?: number;
  /** The moment for other work: the server has been spawned and is not ready yet. */
  onSpawn?: () => void;
}

export interface Server extends Ports {
  pid: number;
  address: string;
  uiUrl: string | null;
  exited: Promise<void>;
  stop(): Promise<void>;
}

export const START_TIMEOUT_MS = 60_000;
const ATTEMPTS = 4;
const KEPT_OUTPUT = 8000;
const STACK_LINES = /^(\t.*|goroutine .*|\S+\(.*\))\n/gm;
const NO_NEWS = '--ui-disable-news-fetch';
// Unlike an answer on the port, these cannot come from somebody else's server. The banner comes 0.3 s after the log
// line, and is for versions that word that line differently.
const READY = /Starting to serve on frontend listener|^(Temporal )?Server: +\S+:\d+/m;

/** Starts Temporal's dev server on loopback, and resolves when it serves. It ends with this process at the latest. */
export async function startServer(options: ServerOptions): Promise<Server> {
  const attributes = await searchAttributeArguments(options.database);
  let knowsNews = true;
  for (let attempt = 1; ;) {
    // Whoever won a race for the preferred ports may be about to race for the next ones too.
    const ports = await choosePorts(options, attempt === 1 ? (options.preferredPorts ?? []) : []);
    const args = [...serverArguments(options, ports), ...attributes].filter((arg) => knowsNews || arg !== NO_NEWS);
    const outcome = await launch(options, args, ports);
    if ('server' in outcome) return outcome.server;

    const { output } = outcome;
    if (knowsNews && output.includes(`unknown flag: ${NO_NEWS}`)) knowsNews = false;
    else if (attempt++ >= ATTEMPTS || !output.includes('address already in use')) {
      const lastLines = plain(output)
        .trim()
        .split('\n')
        .filter((line) => !line.includes('level=INFO'))
        .slice(-5)
        .join('\n');
      const log = options.logFile ? ` Its log is ${options.logFile}.` : '';
      throw new Error(`The Temporal server did not start.${log}\n${lastLines}`.trim());
    }
  }
}

async function choosePorts({ port, ui }: ServerOptions, preferred: readonly Ports[]): Promise<Ports> {
  return {
    port: port ?? (await freePort(preferred.map((ports) => ports.port))),
    uiPort: ui ? await freePort(preferred.flatMap((ports) => ports.uiPort ?? [])) : null,
  };
}

function serverArguments({ database, extraArgs = [] }: ServerOptions, { port, uiPort }: Ports): string[] {
  return [
    'server',
    'start-dev',
    `--ip=${LOOPBACK}`,
    `--port=${port}`,
    ...(uiPort === null ? ['--headless'] : [`--ui-port=${uiPort}`, NO_NEWS]),
    // WAL halves the time from a signal to its activity.
    ...(database ? [`--db-filename=${database}`, '--sqlite-pragma=journal_mode=wal'] : []),
    '--log-level=info',
    // The server would otherwise report to Temporal's version service.
    '--dynamic-config-value=frontend.enableServerVersionCheck=false',
    // One process gains nothing from partitions, and a task would wait in one while the worker polls another.
    ...['Read', 'Write'].map((side) => `--dynamic-config-value=matching.numTaskqueue${side}Partitions=1`),
    ...extraArgs,
  ];
}

/** They count only in a new database, so a warm start need not wait for the SDK that defines them to load. */
async function searchAttributeArguments(database: string | undefined): Promise<string[]> {
  if (database && existsSync(database)) return [];
  const { SEARCH_ATTRIBUTE_NAMES } = await import('./search-attributes.ts');
  return SEARCH_ATTRIBUTE_NAMES.map((name) => `--search-attribute=${name}=Keyword`);
}

/** Gives the running server, or the last output of one that has exited. */
async function launch(
  { binary, env = {}, logFile, holdFd, onSpawn }: ServerOptions,
  args: string[],
  { port, uiPort }: Ports,
): Promise<{ server: Server } | { output: string }> {
  const child = spawnTethered([binary, ...args], { env: cliEnvironment(env), holdFd });
  let output = '';
  child.on('error', (error) => (output += error.message));
  const exited = new Promise<void>((resolve) => child.once('close', () => resolve()));
  const ready = new Promise<true>((resolve) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream?.setEncoding('utf8').on('data', (text: string) => {
        if (logFile) appendCapped(logFile, text);
        // A panic's stack is long enough to push out its cause.
        const all = (output + text).replace(STACK_LINES, '');
        if (READY.test(all)) resolve(true);
        output = all.slice(-KEPT_OUTPUT);
      });
    }
  });

  onSpawn?.();
  const timeout = setTimeout(() => {
    output += `\nIt was not ready after ${START_TIMEOUT_MS / 1000} s.`;
    child.kill('SIGKILL');
  }, START_TIMEOUT_MS);
  const started = await Promise.race([ready, exited]);
  clearTimeout(timeout);
  if (!started || child.pid === undefined) return { output };

  // Whatever the server has acknowledged is committed. A polite signal adds nothing to that but a second's pause.
  function stop(): Promise<void> {
    child.kill('SIGKILL');
    return exited;
  }
  const uiUrl = uiPort === null ? null : `http://${LOOPBACK}:${uiPort}`;
  return { server: { pid: child.pid, port, uiPort, address: `${LOOPBACK}:${port}`, uiUrl, exited, stop } };
}
