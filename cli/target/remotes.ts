import type { Environment } from '../../core/api/endpoints.ts';
import type { RepoRef } from '../../core/model/refs.ts';
import { acceptsAnyHost, type Address, isOnOurHost, parseAddress, repoOf, wrongHost } from './address.ts';
import { git, type GitConfig, NAME_IT, type Surroundings, setting } from './checkout.ts';

export interface Remote {
  name: string;
  address: Address;
  /** Null when the remote is not a repository on our host. */
  repo: RepoRef | null;
}

/** `name` may also be a URL, as it may in `branch.*.remote`. */
export function remoteNamed(name: string, config: GitConfig, env: Environment): Remote {
  // Git fetches from the first of several URLs.
  const url = config.find(([key]) => key === `remote.${name}.url`)?.[1] ?? name;
  const written = parseAddress(url);
  // A rewrite of our own host leads to a mirror, whose path may be anything.
  const address = isOnOurHost(written, env) ? written : parseAddress(rewrite(url, config));
  const mayBeAlias = address.isSsh && address.hostname !== 'github.com';
  const isOurs = isOnOurHost(address, env) || acceptsAnyHost(env) || mayBeAlias;
  return { name, address, repo: isOurs ? repoOf(address.segments.slice(-2), env) : null };
}

/** Applies the longest `url.*.insteadOf` that matches, as git does. */
function rewrite(url: string, config: GitConfig): string {
  const [rule] = config
    .filter(([key, prefix]) => /^url\..*\.insteadof$/.test(key) && url.startsWith(prefix))
    .toSorted(([, a], [, b]) => b.length - a.length);
  return rule ? rule[0].slice('url.'.length, -'.insteadof'.length) + url.slice(rule[1].length) : url;
}

/** The remote that pull requests are opened against: in a fork's clone that is `upstream`. */
export async function baseRemote(config: GitConfig, place: Surroundings): Promise<Remote & { repo: RepoRef }> {
  const all = config.flatMap(([key]) => /^remote\.(.+)\.url$/.exec(key)?.[1] ?? []);
  const chosenInGh = all.filter((name) => setting(config, `remote.${name}.gh-resolved`) === 'base');
  const remotes = [...new Set([...chosenInGh, 'upstream', 'origin', ...all])]
    .filter((name) => all.includes(name))
    .map((name) => remoteNamed(name, config, place.env));

  const usable = remotes.filter((remote): remote is Remote & { repo: RepoRef } => remote.repo !== null);
  const base = usable.find(({ address }) => !looksLikeAnotherForge(address, place.env)) ?? usable[0];
  if (base) return base;

  const [first] = remotes;
  if (!first) {
    // `git config` also succeeds outside a repository. This fails there, with git's reason.
    await git(['rev-parse', '--git-dir'], place);
    throw new Error(`This repository has no remote. Add one with "git remote add origin URL". ${NAME_IT}`);
  }
  const isElsewhere = first.address.hostname && repoOf(first.address.segments.slice(-2), place.env);
  if (isElsewhere) throw wrongHost(`The remote "${first.name}"`, first.address, place.env);
  throw new Error(`The remote "${first.name}" does not name a GitHub repository. ${NAME_IT}`);
}

/** Aliases read like `work` or `github.com-work`, and not like `gitlab.com`. */
function looksLikeAnotherForge(address: Address, env: Environment): boolean {
  return !isOnOurHost(address, env) && address.hostname.includes('.') && !address.hostname.includes('github');
}
