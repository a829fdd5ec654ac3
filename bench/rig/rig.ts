// The built product as real processes, between the simulator and a Temporal server with a database. All on loopback.
import { randomBytes } from 'node:crypto';
import { cpSync, mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Client, WorkflowHandle } from '@temporalio/client';
import { githubHost } from '../../core/api/endpoints.ts';
import type { PullRequestState } from '../../core/model/state.ts';
import { startSimulator, type SimulatedPullRequest, type Simulator } from '../../simulator/index.ts';
import { connect } from '../../worker/temporal/connect.ts';
import { stateQuery } from '../../workflows/contract.ts';
import { ROOT } from './builds.ts';
import { listenAsChat } from './chat.ts';
import { onSmallDisk } from './machine.ts';
import { startService, type Service } from './service.ts';
import { startDevServer, type RigTemporal } from './temporal.ts';

const QUERY_TIMEOUT_MS = 10_000;

export interface RigOptions {
  /** Sections of the operator's config file. Each replaces the keys that it names. */
  config?: Record<string, object>;
  repositories?: string[];
  heapMegabytes?: number;
  /** Gets the rig's folder. The dev server unless set. */
  startTemporal?: ((folder: string) => Promise<RigTemporal>) | undefined;
  /** Gets the folder with this run's own copy of `dist/`. */
  tamper?: ((dist: string) => void) | undefined;
}

export interface Launch {
  /** The folder of another build. */
  build?: string;
  /** Puts its state folder and its temporary files on a small disk of its own. */
  hasSmallDisk?: boolean;
}

export interface Rig {
  /** Holds `logs/`, `agent/` and each worker's home. */
  folder: string;
  github: Simulator;
  temporal: RigTemporal;
  client: Client;
  /** What `notify.url` was told. */
  posts: string[];
  webhookSecret: string;
  services: Service[];
  /** The same name gives the same home and state folder. */
  startWorker(name: string, launch?: Launch): Promise<Service>;
  wipeCheckouts(name: string): void;
  /** Starts a receiver, and points the simulator's webhooks at it. */
  startReceiver(launch?: Launch): Promise<ReturnType<Simulator['addWebhook']>>;
  /** While it is held, no agent run ends. */
  holdAgents(isHeld: boolean): void;
  workflowOf(subject: SimulatedPullRequest | string): WorkflowHandle;
  /** Null when there is no such workflow, or no worker answers. */
  stateOf(pr: SimulatedPullRequest): Promise<PullRequestState | null>;
}

/** Everything ends with `use`. The folder stays behind if `use` throws. */
export async function withRig<Result>(options: RigOptions, use: (rig: Rig) => Promise<Result>): Promise<Result> {
  const folder = prepareFolder(options);
  const temporal = await (options.startTemporal ?? startDevServer)(folder);
  const { address, namespace } = temporal;
  const connected = await connect({ address }, namespace);
  const { client } = connected;
  const chat = await listenAsChat();
  writeConfig(folder, options, chat.url);
  const github = await startSimulator();
  const webhookSecret = randomBytes(20).toString('hex');
  const services: Service[] = [];

  function start(name: string, args: string[], { build = folder, hasSmallDisk }: Launch = {}): Service {
    const HOME = join(folder, name);
    const state = join(HOME, 'state');
    mkdirSync(state, { recursive: true });
    const env = {
      ...github.env(),
      HOME,
      PATH: [dirname(process.execPath), '/usr/bin', '/bin'].join(delimiter),
      TEMPORAL_ADDRESS: address,
      TEMPORAL_NAMESPACE: namespace,
      GITHUB_WEBHOOK_SECRET: webhookSecret,
      PR_SHEPHERD_STATE_DIR: state,
      ...(hasSmallDisk && { TMPDIR: state }),
      PR_SHEPHERD_DEBUG: '1',
      // Git otherwise waits two minutes on a hung connection, which is longer than a run waits for a stuck one.
      GIT_HTTP_LOW_SPEED_TIME: '15',
    };
    const cap = options.heapMegabytes ? [`--max-old-space-size=${options.heapMegabytes}`] : [];
    const node = [...(hasSmallDisk ? onSmallDisk(state) : []), process.execPath, ...cap];
    const command = [...node, join(build, 'dist/main.js'), ...args, '--config', join(folder, 'config.yml')];
    const service = startService(command, env, join(folder, 'logs', name));
    services.push(service);
    return service;
  }

  const workflowOf: Rig['workflowOf'] = (subject) =>
    client.workflow.getHandle(`${githubHost(github.env())}/${typeof subject === 'string' ? subject : subject.ref}`);

  let result: Result;
  try {
    result = await use({
      folder,
      github,
      temporal,
      client,
      posts: chat.posts,
      webhookSecret,
      services,
      workflowOf,
      async startWorker(name, launch) {
        const worker = start(name, ['worker'], launch);
        await worker.started;
        return worker;
      },
      wipeCheckouts: (name) => remove(join(folder, name, 'state/checkouts')),
      async startReceiver(launch) {
        const { webhookUrl } = await start('receiver', ['webhooks', '--port', '0'], launch).started;
        return github.addWebhook({ url: webhookUrl ?? '', secret: webhookSecret });
      },
      holdAgents: (isHeld) =>
        isHeld ? writeFileSync(join(folder, 'agent/hold'), '') : remove(join(folder, 'agent/hold')),
      stateOf: (pr) =>
        client.withDeadline(Date.now() + QUERY_TIMEOUT_MS, () => workflowOf(pr).query(stateQuery)).catch(() => null),
    });
  } finally {
    await Promise.all(services.map((service) => service.kill()));
    await connected.close();
    chat.close();
    await Promise.all([temporal.stop(), github.close()]);
  }
  remove(folder);
  return result;
}

function prepareFolder({ tamper }: RigOptions): string {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'pr-shepherd-chaos-')));
  for (const name of ['logs', 'agent']) mkdirSync(join(folder, name));
  for (const name of ['dist', 'package.json']) cpSync(join(ROOT, name), join(folder, name), { recursive: true });
  symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'));
  tamper?.(join(folder, 'dist'));
  return folder;
}

function writeConfig(folder: string, { config = {}, repositories = [] }: RigOptions, url: string): void {
  const command = [process.execPath, fileURLToPath(new URL('agent.js', import.meta.url)), join(folder, 'agent')];
  const quick = {
    iterate: { cooldownSeconds: 0 },
    watch: { interval: '3s', pollInterval: '1s', readyDelayMinutes: 0 },
    agent: { kind: 'command', command, sandbox: 'off', debounce: '300ms', concurrency: 4 },
    github: { writeSpacing: '0ms' },
    notify: { url },
  };
  const sections = Object.entries(quick).map(([name, keys]) => [name, { ...keys, ...config[name] }]);
  writeFileSync(
    join(folder, 'config.yml'),
    JSON.stringify({ ...config, ...Object.fromEntries(sections), repositories }),
  );
}

function remove(path: string): void {
  rmSync(path, { recursive: true, force: true, maxRetries: 10 });
}
