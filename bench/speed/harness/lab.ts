// Everything that one measure runs on. Each part starts when it is first asked for.
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Client } from '@temporalio/client';
import { startSimulator, type Simulator } from '../../../simulator/index.ts';
import { connect } from '../../../worker/temporal/connect.ts';
import { freePort } from '../../../worker/temporal/ports.ts';
import { startServer } from '../../../worker/temporal/server.ts';
import { sum } from '../../statistics.ts';
import { startNode, type Running } from './processes.ts';

export const WEBHOOK_SECRET = 'benchmark';

const pathOf = (relative: string): string => fileURLToPath(new URL(relative, import.meta.url));

/** The defaults, but for an agent and for write pacing, which would be all that a burst measures. */
function serviceConfig(agentLog: string, isPaced: boolean): object {
  return {
    ...(!isPaced && { github: { writeSpacing: '0s' } }),
    agent: { kind: 'command', command: [process.execPath, pathOf('agent.js'), agentLog], sandbox: 'off' },
  };
}

interface AgentRun {
  pr: string;
  startedAt: number;
  endedAt: number;
}

/** What all measures share. */
export interface Tools {
  temporalBinary: string;
  floorBundle: string;
  /** The folder of the build that is measured. */
  build: string;
}

export interface Listener {
  pid: number;
  url: string;
}

export interface Lab extends Tools {
  github: Simulator;
  /** A new HOME, the simulator's address and token, and nothing of this machine's. */
  env(): Record<string, string>;
  folder(): string;
  cli(args: string[], env: Record<string, string>): Running;
  baseline(script: string, args: string[], env: Record<string, string>): Running;
  /** A server on a file, with the embedded one's options. The service and the floor share it. */
  temporal(): Promise<{ pid: number; address: string; client: Client }>;
  /** The server's `action` metric so far, for the types of Action that match. */
  actions(type?: RegExp): Promise<number>;
  /** `pr-shepherd serve`. The first call's options hold. */
  service(options?: { isPaced: boolean }): Promise<Listener>;
  agentRuns(pr: string): AgentRun[];
  floor(): Promise<Listener>;
  close(): Promise<void>;
}

export async function openLab(tools: Tools): Promise<Lab> {
  const root = mkdtempSync(join(tmpdir(), 'lab-'));
  const github = await startSimulator();
  const endings: (() => Promise<unknown>)[] = [github.close];
  const folder = (): string => mkdtempSync(join(root, 'part-'));

  const env: Lab['env'] = () => ({
    PATH: [dirname(process.execPath), '/usr/bin', '/bin'].join(delimiter),
    HOME: folder(),
    TEMPORAL_CLI_PATH: tools.temporalBinary,
    ...github.env(),
  });

  function node(args: string[], given: Record<string, string>): Running {
    const running = startNode(args, given);
    endings.push(() => running.kill());
    return running;
  }
  const cli: Lab['cli'] = (args, given) => node([join(tools.build, 'dist/main.js'), ...args], given);
  const baseline: Lab['baseline'] = (script, args, given) => node([pathOf(`../baselines/${script}`), ...args], given);

  const metricsPort = lazily(() => freePort([]));
  const temporal = lazily(async () => {
    const extraArgs = [`--metrics-port=${await metricsPort()}`];
    const server = await startServer({
      binary: tools.temporalBinary,
      database: join(folder(), 'temporal.db'),
      extraArgs,
    });
    endings.push(() => server.stop());
    const connected = await connect({ address: server.address }, 'default');
    endings.push(() => connected.close());
    return { pid: server.pid, address: server.address, client: connected.client };
  });

  async function listener(start: (given: Record<string, string>) => Running): Promise<Listener> {
    const { address } = await temporal();
    const running = start({ ...env(), TEMPORAL_ADDRESS: address, GITHUB_WEBHOOK_SECRET: WEBHOOK_SECRET });
    return { pid: running.pid, url: (await running.printed(/^Listening on /)).replace('Listening on ', '') };
  }

  const config = join(root, 'service.yml');
  const agentLog = join(root, 'agent-runs.jsonl');
  writeFileSync(agentLog, '');
  const service = lazily(() => listener((given) => cli(['serve', '--port=0', `--config=${config}`], given)));
  return {
    ...tools,
    github,
    env,
    folder,
    cli,
    baseline,
    temporal,
    async actions(type = /./) {
      const metrics = await (await fetch(`http://127.0.0.1:${await metricsPort()}/metrics`)).text();
      const lines = metrics.split('\n').filter((line) => /^action\{.*namespace="default"/.test(line));
      if (lines.length === 0) throw new Error('The server reports no `action` metric.');
      return sum(lines.filter((line) => type.test(line)).map((line) => Number(line.split(' ').at(-1))));
    },
    service({ isPaced } = { isPaced: false }) {
      if (!existsSync(config)) writeFileSync(config, JSON.stringify(serviceConfig(agentLog, isPaced)));
      return service();
    },
    agentRuns: (pr) =>
      readFileSync(agentLog, 'utf8')
        .split('\n')
        .flatMap((line) => (line ? [JSON.parse(line) as AgentRun] : []))
        .filter((run) => run.pr === pr),
    floor: lazily(() => listener((given) => baseline('floor.js', [tools.floorBundle], given))),
    async close() {
      for (const end of endings.toReversed()) await end();
      rmSync(root, { recursive: true, force: true, maxRetries: 5 });
      if (github.problems.length > 0) throw new Error(`The simulator had problems: ${github.problems.join('\n')}`);
    },
  };
}

function lazily<Value>(make: () => Promise<Value>): () => Promise<Value> {
  let made: Promise<Value> | undefined;
  return () => (made ??= make());
}
