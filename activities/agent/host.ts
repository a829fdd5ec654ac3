import { mkdir } from 'node:fs/promises';
import { isAbsolute, join } from 'node:path';
import type { AgentSettings } from '../../core/model/settings.ts';
import { allowedEnv, type Env, type Redact } from './environment.ts';
import { findExecutable, realPaths } from './files.ts';
import { startProxy } from './network/proxy.ts';
import { allowOnly, type NetworkRule } from './network/rule.ts';
import { type Command, type Dialogue, type Exit, runTree } from './process.ts';
import type { Sandbox } from './sandbox/index.ts';
import type { Enclosure, SandboxPolicy } from './sandbox/policy.ts';
import type { Transcript } from './transcripts.ts';

/** Where set-up has put dependencies, beside the checkout. */
export interface Dependencies {
  env: Record<string, string>;
  readOnly: string[];
  writable: string[];
}

/** What every process of one piece of work runs with. */
export interface Host {
  settings: AgentSettings;
  stateDir: string;
  env: Env;
  redact: Redact;
  sandbox: Sandbox | null;
  workdir: string;
  hiddenPaths: string[];
  readOnlyPaths: string[];
  dependencies?: Dependencies;
  label: string;
  signal: AbortSignal;
}

interface Launch extends Partial<Pick<SandboxPolicy, 'hidden' | 'readOnly' | 'writable' | 'provider'>> {
  argv: string[];
  /** Added to the allow-listed environment. */
  env?: Record<string, string>;
  input?: string;
  /** Takes the place of `input`, which still goes into the transcript. */
  dialogue?: Dialogue;
  /** With a rule, the command reaches only what that allows, and the home folder is hidden. It needs a sandbox. */
  network: NetworkRule | null;
  scratch: string;
  transcript: Transcript;
}

export interface Launched extends Exit {
  refusedHosts: string[];
}

/** Such as `./gradlew`: it is looked for in the checkout, and only when it runs. */
export function isInCheckout(program: string): boolean {
  return program.includes('/') && !isAbsolute(program);
}

/** What `agent.network` asks for. Null is an open network. */
export function configuredNetwork({ network, allowHosts }: AgentSettings, more: string[] = []): NetworkRule | null {
  return network === 'restricted' ? allowOnly([...allowHosts, ...more]) : null;
}

/** Runs a command in the checkout with the allow-listed environment, in the sandbox if there is one. */
export async function launch(host: Host, launching: Launch): Promise<Launched> {
  const { argv, network, scratch, transcript, input = '' } = launching;
  if (network && !host.sandbox) throw new Error('Only a sandbox can close the network.');
  const confinement = `${host.sandbox?.name ?? 'none'}${network ? ', with a closed network' : ''}`;
  await transcript.add({ command: `${JSON.stringify(argv)}\nSandbox: ${confinement}`, prompt: input });

  const proxy = network && (await startProxy(network, scratch, host.env));
  let exit: Exit;
  try {
    const allowPaths = host.settings.allowPaths.map((path) => path.replace(/^~/, () => host.env['HOME'] ?? '~'));
    const enclosure = proxy ? { socket: proxy.socket, loopback: network.loopback, allowPaths } : undefined;
    const command = await confine(host, launching, enclosure);
    exit = await runTree(command, launching.dialogue ?? input, host.settings.timeoutMs, host.signal);
  } finally {
    await proxy?.close();
  }

  const refusedHosts = proxy?.refusedHosts().map(host.redact) ?? [];
  const { stdout, stderr, code } = exit;
  await transcript.add({ stdout, stderr, 'refused hosts': refusedHosts.join('\n'), end: `It ${exit.ending}.` });
  const sandboxFailed = host.sandbox && code !== 0 && /^(bwrap|bridge|sandbox-exec): .*\n?$/.test(stderr);
  const unstarted = sandboxFailed && { started: false, ending: `could not be started (${stderr.trim()})` };
  return { ...exit, ...unstarted, refusedHosts };
}

async function confine(host: Host, launching: Launch, enclosure: Enclosure | undefined): Promise<Command> {
  const { argv, scratch, hidden = [], readOnly = [], writable = [], provider } = launching;
  const [name = '', ...args] = argv;
  const temp = join(scratch, 'tmp');
  await mkdir(temp);
  const env = { ...allowedEnv(host.env, host.settings.env), ...host.dependencies?.env, ...launching.env, TMPDIR: temp };
  const found = isInCheckout(name) ? null : await findExecutable(name, host.env['PATH']);
  const command = { argv: [found ?? name, ...args], cwd: host.workdir, env };
  if (!host.sandbox) return command;

  // If an earlier run had made `.git` a link, showing it would show whatever it points to.
  const git = join(host.workdir, '.git');
  const ownGit = (await realPaths([git])).filter((path) => path === git);
  return host.sandbox.confine(command, {
    hidden: [...host.hiddenPaths, ...hidden],
    readOnly: [...host.readOnlyPaths, ...(host.dependencies?.readOnly ?? []), ...ownGit, ...readOnly],
    writable: [host.workdir, ...(host.dependencies?.writable ?? []), ...writable],
    temp,
    spare: join(scratch, 'sandbox'),
    provider,
    enclosure,
  });
}
