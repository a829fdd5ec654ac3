// What bubblewrap adds for a closed network: a namespace with one way out, and a home folder that is hidden.
import { dirname, join } from 'node:path';
import { isWithin, realPaths } from '../files.ts';
import { BRIDGE } from '../network/bridge.ts';
import type { Command } from '../process.ts';
import { type Mount, reveal } from './mounts.ts';
import { accountHome, type Enclosure, type ProviderHome } from './policy.ts';
import { toolchainPaths, withLinksOnTheWay } from './toolchains.ts';

/** Bubblewrap makes /dev anew, so a mount point can be made there. */
const INNER_SOCKET = '/dev/pr-shepherd-proxy';
/** A network namespace does not cut off Unix sockets, and the machine's services keep theirs here. */
const SERVICES = '/run';
/** A service's account may have one of these for its home. */
const SHARED_FOLDER = /^\/(usr|(usr\/)?s?bin|dev|tmp|var)?$/;
const NAMES_A_NEEDED_FILE =
  /^(SSL_CERT_(FILE|DIR)|NODE_EXTRA_CA_CERTS|(REQUESTS|CURL)_CA_BUNDLE|GOOGLE_APPLICATION_CREDENTIALS)$/;

/** Bubblewrap's further arguments, and what it starts. */
export function enclose({ socket, loopback }: Enclosure, argv: string[]): { flags: string[]; argv: string[] } {
  return {
    flags: ['--unshare-net', '--bind', socket, INNER_SOCKET],
    argv: [process.execPath, '-e', BRIDGE, '--', INNER_SOCKET, JSON.stringify(loopback), ...argv],
  };
}

/** Empties the folders that an enclosure hides, and shows again what the command needs from them. */
export async function enclosureMounts(
  { allowPaths }: Enclosure,
  command: Command,
  provider: ProviderHome | undefined,
): Promise<Mount[]> {
  const homes = await realPaths([command.env['HOME'] ?? '', accountHome() ?? ''].filter(Boolean));
  const emptied = [...homes.filter((home) => !SHARED_FOLDER.test(home)), ...(await realPaths([SERVICES]))];
  const named = Object.entries(command.env).flatMap(([name, path]) => (NAMES_A_NEEDED_FILE.test(name) ? [path] : []));
  // The provider's own files have mounts already, but may be links into a folder of dotfiles.
  const providers = provider ? [provider.login, ...provider.settings].map((name) => join(provider.folder, name)) : [];

  const wanted = await withLinksOnTheWay([...allowPaths, ...named, ...providers]);
  const paths = [...new Set([...wanted, ...(await toolchainPaths(command, homes))])].filter((path) =>
    [...emptied, '/tmp'].some((folder) => isWithin(dirname(path), folder)),
  );
  return [...(await reveal(paths)), ...emptied.map((path) => ({ path, how: ['--tmpfs'] }))];
}
