// Reads URLs and remotes. The host in them is only ever compared: requests go to the host of the environment.
import { type Environment, githubHost, variable } from '../../core/api/endpoints.ts';
import type { RepoRef } from '../../core/model/refs.ts';

export interface Address {
  isSsh: boolean;
  /** Empty for a path on this machine. */
  hostname: string;
  segments: string[];
}

export function parseAddress(text: string): Address {
  if (text.includes('://') && URL.canParse(text)) {
    const { protocol, hostname, pathname } = new URL(text);
    return address(protocol.includes('ssh'), hostname, pathname);
  }
  const [, hostname, path] = /^(?:[^@/]+@)?([^:/]+):(?!\/\/)(.*)$/.exec(text) ?? [];
  return hostname && path !== undefined ? address(true, hostname, path) : address(false, '', text);
}

function address(isSsh: boolean, hostname: string, path: string): Address {
  return { isSsh, hostname: hostname.toLowerCase(), segments: path.split('/').filter(Boolean) };
}

export function isOnOurHost({ hostname }: Address, env: Environment): boolean {
  const ours = githubHost(env).replace(/:\d+$/, '');
  return [ours, `www.${ours}`, `ssh.${ours}`].includes(hostname);
}

/** Behind a proxy, the name of the API says nothing about the names in links and remotes. */
export function acceptsAnyHost(env: Environment): boolean {
  return variable(env, 'GITHUB_API_URL') !== undefined;
}

export function wrongHost(subject: string, { hostname }: Address, env: Environment): Error {
  return new Error(
    `${subject} is on ${hostname}, but pr-shepherd is set up for ${githubHost(env)}. ` +
      `If ${hostname} is a GitHub server that you trust with your token, set GH_HOST=${hostname}.`,
  );
}

/** Null unless these are exactly a valid owner and name. */
export function repoOf(segments: string[], env: Environment): RepoRef | null {
  const [, owner, name] = /^(\w[\w-]{0,99})\/([\w.-]{1,100}?)(?:\.git)?$/.exec(segments.join('/')) ?? [];
  return owner && name && !/^\.\.?$/.test(name) ? { host: githubHost(env), owner, name } : null;
}
