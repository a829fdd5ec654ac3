import { mkdir } from 'node:fs/promises';
import { basename, delimiter, dirname, isAbsolute, join } from 'node:path';
import { MINUTE } from '../../../core/basics/duration.ts';
import { oneLine } from '../../../core/basics/text.ts';
import type { AgentSettings } from '../../../core/model/settings.ts';
import { allowedEnv, type Env } from '../environment.ts';
import { findExecutable, isWithin, realPaths, withScratch } from '../files.ts';
import { startProxy } from '../network/proxy.ts';
import { allowOnly } from '../network/rule.ts';
import { type Command, runTree } from '../process.ts';
import { bubblewrap } from './bubblewrap.ts';
import { credentialPaths, type SandboxPolicy } from './policy.ts';
import { seatbelt } from './seatbelt.ts';

const BUBBLEWRAP = {
  name: 'bubblewrap',
  executable: 'bwrap',
  confine: bubblewrap,
  mend: 'Install the bubblewrap package, and allow it unprivileged user namespaces.',
};
const SEATBELT = {
  name: 'Seatbelt',
  executable: '/usr/bin/sandbox-exec',
  confine: seatbelt,
  mend: 'Start the worker outside any other sandbox.',
};

export interface Sandbox {
  name: string;
  /** Hides the state folder and the credentials as well as what `wishes` hides. Paths need not exist. */
  confine(command: Command, wishes: SandboxPolicy): Promise<Command>;
}

/** A sandbox that was just seen to work with that network, or why there is none and how to get one. */
export async function findSandbox(
  stateDir: string,
  env: Env,
  network: AgentSettings['network'],
): Promise<Sandbox | { missing: string }> {
  if (network === 'restricted' && process.platform !== 'linux') {
    return { missing: 'only bubblewrap can close the network. Run the worker on Linux.' };
  }
  const { name, executable, confine, mend } = process.platform === 'darwin' ? SEATBELT : BUBBLEWRAP;
  const program = await findExecutable(executable, env['PATH']);
  if (!program) return { missing: `${executable} was not found. ${mend}` };

  const sandbox: Sandbox = {
    name,
    async confine(command, wishes) {
      await mkdir(wishes.spare, { recursive: true });
      const policy = await settle(wishes, command, stateDir, env);
      return confine(program, await withRealFolders(command), policy);
    },
  };
  const exit = await withScratch(stateDir, MINUTE, async (temp) => {
    const wishes = { hidden: [], readOnly: [], writable: [], temp, spare: join(temp, 'spare'), provider: undefined };
    const nothing = { argv: ['/bin/sh', '-c', ':'], cwd: '/', env: allowedEnv(env, []) };
    const proxy = network === 'restricted' ? await startProxy(allowOnly([]), temp, env) : undefined;
    try {
      const enclosure = proxy && { socket: proxy.socket, loopback: [], allowPaths: [] };
      return await runTree(
        await sandbox.confine(nothing, { ...wishes, enclosure }),
        '',
        MINUTE,
        new AbortController().signal,
      );
    } finally {
      await proxy?.close();
    }
  });
  return exit.code === 0
    ? sandbox
    : { missing: `${name} does not work here: ${oneLine(exit.stderr) || exit.ending}. ${mend}` };
}

/** Version managers put links on the PATH that live in the hidden runtime folder. */
async function withRealFolders({ argv: [program = '', ...args], cwd, env }: Command): Promise<Command> {
  const folders = await realPaths((env['PATH'] ?? '').split(delimiter).filter((path) => isAbsolute(path)));
  const [folder] = await realPaths(isAbsolute(program) ? [dirname(program)] : []);
  const argv = [folder ? join(folder, basename(program)) : program, ...args];
  return { argv, cwd, env: { ...env, PATH: folders.join(delimiter) } };
}

async function settle(wishes: SandboxPolicy, { argv }: Command, stateDir: string, env: Env): Promise<SandboxPolicy> {
  const [state = stateDir] = await realPaths([stateDir]);
  // The operator's script may be kept in the state folder.
  const scripts = (await realPaths(argv.filter((word) => isAbsolute(word)))).filter((path) => isWithin(path, state));
  const given = await realPaths([...wishes.readOnly, ...wishes.writable]);
  const shown = scripts
    .filter((path) => !given.some((folder) => isWithin(path, folder)))
    .map((path) => (dirname(path) === state ? path : dirname(path)));
  // Where the runtime folder is /tmp or the home folder, hiding it would hide everything.
  const tooWide = await realPaths(['/', '/tmp', env['HOME'] ?? '/']);
  const credentials = (await realPaths(credentialPaths(env))).filter((path) => !tooWide.includes(path));
  return {
    ...wishes,
    hidden: [state, ...credentials, ...(await realPaths(wishes.hidden))],
    readOnly: await realPaths([...wishes.readOnly, ...shown]),
    writable: await realPaths([...wishes.writable, wishes.temp]),
  };
}
