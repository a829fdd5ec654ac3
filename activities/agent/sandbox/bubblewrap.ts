import { copyFile, mkdir, mkdtemp, readdir, stat } from 'node:fs/promises';
import { basename, dirname, isAbsolute, join, relative } from 'node:path';
import { isWithin, realPaths } from '../files.ts';
import type { Command } from '../process.ts';
import { enclose, enclosureMounts } from './enclosure.ts';
import { type Mount, readOnly, reveal, writable } from './mounts.ts';
import { type Confine, type SandboxPolicy, type ProviderHome, rulesOf } from './policy.ts';

const TMP = '/tmp';
/** Each entry costs a mount, and bubblewrap takes only so many. A fuller home folder is simply read-only. */
const MAX_HOME_ENTRIES = 500;
const CACHES = [
  '.cache',
  '.npm',
  '.bun/install/cache',
  '.cargo/git',
  '.cargo/registry',
  '.gradle',
  '.local/share/pnpm/store',
  '.m2/repository',
  '.nuget/packages',
  '.yarn/berry',
  'go/pkg',
];

// Root would keep its capabilities, and with them could undo the mounts.
const ISOLATION = ['--unshare-pid', '--unshare-ipc', '--new-session', '--die-with-parent', '--cap-drop', 'ALL'];
const BASE = ['--ro-bind', '/', '/', '--dev', '/dev', '--proc', '/proc'];

export const bubblewrap: Confine = async (program, command, policy) => {
  const ruled = await policyMounts(policy);
  const [home] = await realPaths([command.env['HOME'] ?? '']);
  const { enclosure } = policy;
  const conveniences = [
    // The host's /tmp holds sockets, and many tools write there whatever TMPDIR says.
    ...(await replace(TMP, policy.temp, command, !enclosure)),
    ...(enclosure ? await enclosureMounts(enclosure, command, policy.provider) : []),
    ...(home && home !== '/' && home !== TMP ? await homeMounts(home, command, policy) : []),
    ...(policy.provider ? await providerMounts(policy.provider, policy.spare) : []),
  ].filter(({ path }) => !policy.hidden.some((hidden) => isWithin(path, hidden)));

  // One mount for each path, the last one named, and outer ones first.
  const mounts = [...new Map([...conveniences, ...ruled].map((mount) => [mount.path, mount])).values()]
    .sort((a, b) => a.path.length - b.path.length)
    .filter((mount, _, all) => mount.how[0] !== '--symlink' || isInPrivateFolder(mount, all));
  const seals = mounts.flatMap(({ path, how }) => (how[0] === '--tmpfs' ? ['--remount-ro', path] : []));
  const args = [...ISOLATION, ...BASE, ...mounts.flatMap(({ path, how }) => [...how, path]), ...seals];
  const { flags, argv } = enclosure ? enclose(enclosure, command.argv) : { flags: [], argv: command.argv };
  return { ...command, argv: [program, ...args, ...flags, '--chdir', command.cwd, '--', ...argv] };
};

/** Elsewhere the host's own link is already there. */
function isInPrivateFolder({ path }: Mount, outerFirst: Mount[]): boolean {
  const around = outerFirst.findLast((mount) => isWithin(dirname(path), mount.path));
  return around?.how[0] === '--bind' || around?.how[0] === '--tmpfs';
}

function policyMounts(policy: SandboxPolicy): Promise<Mount[]> {
  return Promise.all(
    rulesOf(policy).map(async ({ path, access }) => {
      if (access !== 'hidden') return access === 'writable' ? writable(path) : readOnly(path);
      return { path, how: (await stat(path)).isDirectory() ? ['--tmpfs'] : ['--dev-bind', '/dev/null'] };
    }),
  );
}

/** The paths in `texts`, both as written and as they really are. */
async function pathsIn(texts: string[]): Promise<string[]> {
  const paths = texts.flatMap((text) => [text, ...text.split(/[\s:='"]/)]).filter((path) => isAbsolute(path));
  return [...paths, ...(await realPaths(paths))];
}

/** Puts `source` in the place of `folder`, and shows again the entries that the command or its environment names. */
async function replace(folder: string, source: string, { argv, env }: Command, maySpare = true): Promise<Mount[]> {
  const inArgv = await pathsIn(argv);
  for (const path of await realPaths(inArgv.filter((named) => dirname(named) === folder))) {
    // The whole folder is this script's siblings.
    if (maySpare && (await stat(path)).isFile()) return [];
  }
  const entries = [...inArgv, ...(await pathsIn(Object.values(env)))]
    .filter((path) => isWithin(path, folder))
    .map((path) => join(folder, relative(folder, path).split('/')[0] ?? ''))
    .filter((entry) => dirname(entry) === folder);
  return [writable(folder, source), ...(await reveal([...new Set(entries)]))];
}

/** A throw-away home that shows the real one's entries read-only, so that tools can make their caches in it. */
async function homeMounts(home: string, command: Command, policy: SandboxPolicy): Promise<Mount[]> {
  const mirror = join(policy.spare, 'home');
  await mkdir(mirror);
  const copied = await copyState(policy.provider, home, mirror);
  if (policy.enclosure) return [writable(home, mirror)];

  const names = await readdir(home).catch(() => null);
  const cacheMounts: Mount[] = [];
  for (const cache of await realPaths(CACHES.map((name) => join(home, name)))) {
    const isFolder = (await stat(cache)).isDirectory();
    if (isFolder) cacheMounts.push(...(await replace(cache, await mkdtemp(join(policy.spare, 'cache-')), command)));
  }
  if (!names || names.length > MAX_HOME_ENTRIES) return [readOnly(home), ...cacheMounts];
  const entries = await reveal(names.filter((name) => name !== copied).map((name) => join(home, name)));
  return [writable(home, mirror), ...entries, ...cacheMounts];
}

/** The CLI gets a throw-away folder for its sessions, with the user's settings to read and the login to refresh. */
async function providerMounts(provider: ProviderHome, spare: string): Promise<Mount[]> {
  const [folder] = await realPaths([provider.folder]);
  if (!folder) return [];
  const mirror = join(spare, 'provider');
  await mkdir(mirror);
  await copyState(provider, folder, mirror);
  const login = join(folder, provider.login);
  return [
    writable(folder, mirror),
    ...(await reveal([login, ...provider.settings.map((name) => join(folder, name))])),
    ...(await realPaths([login])).map((path) => writable(path)),
  ];
}

/** If the provider's state file is in `folder`, copies it to that folder's stand-in and gives its name. */
async function copyState(provider: ProviderHome | undefined, folder: string, mirror: string): Promise<string | null> {
  const state = provider?.state;
  if (!state || !(await realPaths([dirname(state)])).includes(folder)) return null;
  return copyFile(state, join(mirror, basename(state))).then(
    () => basename(state),
    () => null,
  );
}
