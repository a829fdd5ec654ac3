// The only place that starts set-up and steps: in the sandbox, on a closed network, with no key and with limits.
import { mkdir, writeFile } from 'node:fs/promises';
import { networkInterfaces } from 'node:os';
import { isAbsolute, join } from 'node:path';
import { formatDuration } from '../../core/basics/duration.ts';
import type { LocalScript } from '../../core/ci/reproduce/types.ts';
import { withScratch } from '../agent/files.ts';
import { type Host, launch } from '../agent/host.ts';
import { allowOnly } from '../agent/network/rule.ts';
import type { Transcript } from '../agent/transcripts.ts';
import { providerLogins } from '../agent/verify.ts';
import { GB, untilTooFull } from './disk.ts';
import { setupNetwork } from './network.ts';
import { CACHE_PARTS, launcherFor, machineVariables, type Places, standardVariables } from './variables.ts';

const MAX_DISK_BYTES = 15 * GB;
const MAX_FILE_BYTES = 2 * GB;

export interface ScriptLimits {
  /** `setup` reaches other hosts, and `step` only `agent.allowHosts`. */
  network: 'setup' | 'step';
  timeoutMs: number;
  gitDir?: string;
  maxDiskBytes?: number;
}

export interface ScriptRun {
  /** Null when it did not end by itself. */
  code: number | null;
  /** To follow its name. */
  ending: string;
  /** The end of it, without secrets. */
  output: string;
  refusedHosts: string[];
}

export type RunScript = (script: LocalScript, limits: ScriptLimits) => Promise<ScriptRun>;

export function createRunner(host: Host, places: Places, transcript: Transcript): RunScript {
  const { allowHosts, setup, autofix } = host.settings;
  const machine = machineVariables(host.env, host.settings.env);
  const operatorsPaths = [setup, autofix].flat(2).filter((word) => isAbsolute(word));
  // The host's proxy logs in to the machine's own. Nothing in the sandbox needs to.
  const proxies = Object.keys(host.env).filter((name) => /_proxy$/i.test(name));

  return (script, { network, timeoutMs, gitDir, maxDiskBytes = MAX_DISK_BYTES }) =>
    withScratch(host.stateDir, timeoutMs, async (scratch) => {
      const folder = join(scratch, 'step');
      const [launcher, file] = [join(folder, 'launcher'), join(folder, 'script')];
      const env = { ...machine, ...standardVariables(places, network === 'step' && allowHosts.length === 0) };
      await mkdir(folder);
      await writeFile(file, `${script.text}\n`);
      await writeFile(launcher, launcherFor({ script, file, env, maxFileBytes: MAX_FILE_BYTES }));
      await transcript.add({ [`${network} in ${script.folder}`]: script.text });

      const [tooFull, ended] = [new AbortController(), new AbortController()];
      untilTooFull([places.workdir, places.cache, places.tools, scratch], maxDiskBytes, ended.signal).then(
        () => tooFull.abort(),
        () => {},
      );
      const strict = {
        ...host,
        settings: { ...host.settings, env: [], timeoutMs },
        signal: AbortSignal.any([host.signal, tooFull.signal]),
      };
      const exit = await launch(strict, {
        argv: ['/bin/sh', launcher],
        env: Object.fromEntries(proxies.map((name) => [name, ''])),
        network: network === 'setup' ? setupNetwork(allowHosts, ownAddresses()) : allowOnly(allowHosts),
        hidden: providerLogins(host.env),
        readOnly: [folder, ...operatorsPaths],
        writable: [...CACHE_PARTS.map((part) => join(places.cache, part)), places.tools, ...(gitDir ? [gitDir] : [])],
        scratch,
        transcript,
      }).finally(() => ended.abort());
      host.signal.throwIfAborted();

      const timedOut = exit.ending.startsWith('timed out') && `timed out after ${formatDuration(timeoutMs)}`;
      const ending = tooFull.signal.aborted ? 'wrote too much to the disk' : timedOut || exit.ending;
      const output = host.redact(exit.stdout + exit.stderr).replaceAll(`${places.workdir}/`, '');
      return { code: exit.started ? exit.code : null, ending, output, refusedHosts: exit.refusedHosts };
    });
}

function ownAddresses(): string[] {
  return Object.values(networkInterfaces()).flatMap((entries = []) => entries.map(({ address }) => address));
}
