import { join } from 'node:path';
import { describeRefusedHosts } from '../../core/messages/agent.ts';
import { ADAPTERS } from './choice.ts';
import { withScratch } from './files.ts';
import { configuredNetwork, type Host, launch } from './host.ts';
import type { Transcript } from './transcripts.ts';
import type { Env } from './environment.ts';

const MAX_STREAM_CHARS = 6000;

export type Verification = { ok: true } | { ok: false; output: string; refusedHosts?: string[] };

export function providerLogins(env: Env): string[] {
  return Object.values(ADAPTERS)
    .flatMap((adapter) => adapter.home?.(env) ?? [])
    .map(({ folder, login }) => join(folder, login));
}

/** This runs the branch's code and needs no model, so it gets no provider's key, login or address. */
export async function runVerify(host: Host, argv: string[], transcript: Transcript): Promise<Verification> {
  const hidden = providerLogins(host.env);
  const exit = await withScratch(host.stateDir, host.settings.timeoutMs, (scratch) =>
    launch(host, { argv, hidden, network: configuredNetwork(host.settings), scratch, transcript }),
  );
  host.signal.throwIfAborted();
  if (exit.code === 0) return { ok: true };
  const parts = [exit.stdout, exit.stderr, `${argv.join(' ')} ${exit.ending}.`];
  const ends = parts.map((part) => host.redact(part).trim().slice(-MAX_STREAM_CHARS));
  const { refusedHosts } = exit;
  const output = ends.filter(Boolean).join('\n');
  if (refusedHosts.length === 0) return { ok: false, output };
  return { ok: false, output: `${output}\n${describeRefusedHosts(refusedHosts)}`, refusedHosts };
}
