import { userInfo } from 'node:os';
import { join } from 'node:path';
import type { Env } from '../environment.ts';
import type { Destination } from '../network/rule.ts';
import type { Command } from '../process.ts';

/** Where a provider's CLI keeps the user's own files. */
export interface ProviderHome {
  folder: string;
  /** The file in it that the CLI rewrites when it refreshes its login. */
  login: string;
  /** Entries that it may read. Changing them would plant code for the user's next session. */
  settings: string[];
  /** A file that it rewrites on every run, and that can name programs too. */
  state?: string;
}

/** A network namespace of the command's own, and a home folder that shows next to nothing. */
export interface Enclosure {
  /** Of the host's proxy, which is the only way out. */
  socket: string;
  loopback: Destination[];
  /** Shown read-only, beside the toolchains and the provider's folder. Credentials in them stay hidden. */
  allowPaths: string[];
}

/** What one command may see and change. Paths are real and exist. Where they nest, the innermost decides. */
export interface SandboxPolicy {
  hidden: string[];
  readOnly: string[];
  writable: string[];
  /** The command's own temp folder. */
  temp: string;
  /** An empty folder that the sandbox may fill, and that is removed after the run. */
  spare: string;
  provider: ProviderHome | undefined;
  enclosure?: Enclosure;
}

export type Confine = (program: string, command: Command, policy: SandboxPolicy) => Promise<Command>;

const IN_HOME = [
  '.git-credential-cache',
  '.git-credentials',
  '.gitconfig',
  '.gnupg',
  '.netrc',
  '.ssh',
  '.1password',
  '.cache/git',
  '.docker/desktop',
  '.docker/run',
  '.gcm',
  '.local/share/keyrings',
  'Library/Application Support/temporalio',
];
const IN_CONFIG = ['gh', 'git', 'github-copilot', 'hub', 'pr-shepherd/app', 'temporalio'];
const NAMES_A_CREDENTIAL =
  /^(GITHUB_APP_PRIVATE_KEY_PATH|GH_CONFIG_DIR|GIT_CONFIG_GLOBAL|GNUPGHOME|NETRC|SSH_AUTH_SOCK|XDG_RUNTIME_DIR|TEMPORAL_CONFIG_FILE|TEMPORAL_TLS.*)$/;
/** Whoever reaches one of these can start a process outside the sandbox. */
const ENGINE_SOCKETS = ['/var/run/docker.sock', '/run/containerd', '/run/podman', '/run/dbus', '/run/systemd/private'];

/** Where the user's and the worker's credentials, and the sockets that hand them out, may be. */
export function credentialPaths(env: Env): string[] {
  const homes = [env['HOME'], accountHome()].flatMap((home) => home || []);
  const configs = [env['XDG_CONFIG_HOME'], ...homes.map((home) => join(home, '.config'))].flatMap((path) => path || []);
  const named = Object.entries(env).flatMap(([name, path]) => {
    // Temporal may be told to trust the system's own certificates, which the agent needs as well.
    const isSystemBundle = name.includes('_CA') && /^\/etc\/(ssl|pki)\//.test(path ?? '');
    return path && NAMES_A_CREDENTIAL.test(name) && !isSystemBundle ? [path] : [];
  });
  return [
    ...homes.flatMap((home) => IN_HOME.map((name) => join(home, name))),
    ...configs.flatMap((config) => IN_CONFIG.map((name) => join(config, name))),
    ...named,
    `/run/user/${process.getuid?.()}`,
    ...ENGINE_SOCKETS,
  ];
}

/** SSH looks here whatever HOME says. A container's user may have no account. */
export function accountHome(): string | undefined {
  try {
    return userInfo().homedir;
  } catch {
    return undefined;
  }
}

export type PathAccess = 'hidden' | 'readOnly' | 'writable';

/** Outermost first, so that each rule can override those before it. On one path, the strictest comes last. */
export function rulesOf(policy: SandboxPolicy): { path: string; access: PathAccess }[] {
  return (['writable', 'readOnly', 'hidden'] as const)
    .flatMap((access) => policy[access].map((path) => ({ path, access })))
    .sort((a, b) => a.path.length - b.path.length);
}
