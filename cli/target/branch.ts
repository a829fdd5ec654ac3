import type { RepoRef } from '../../core/model/refs.ts';
import { git, type GitConfig, type Surroundings, setting } from './checkout.ts';
import { type Remote, remoteNamed } from './remotes.ts';

export interface HeadBranch {
  /** Its name on GitHub, which may differ from the local one. */
  name: string;
  headOwner: string;
}

interface Checkout {
  config: GitConfig;
  base: Remote & { repo: RepoRef };
  place: Surroundings;
}

/** Where a local branch lives on GitHub: a branch, or the pull request whose head it tracks. */
export async function publishedAs(
  local: string,
  checkout: Checkout,
): Promise<HeadBranch | { repo: RepoRef; pull: string }> {
  const { config, base, place } = checkout;
  const repoAt = (remote: string): RepoRef => remoteNamed(remote, config, place.env).repo ?? base.repo;
  const remote = setting(config, `branch.${local}.remote`) ?? '.';
  const pushRemote = setting(config, `branch.${local}.pushremote`) ?? setting(config, 'remote.pushdefault');
  const merge = setting(config, `branch.${local}.merge`) ?? '';

  const pull = /^refs\/pull\/(\d+)\/(?:head|merge)$/.exec(merge)?.[1];
  if (pull) return { repo: repoAt(remote), pull };

  const tracked = remote === '.' ? undefined : /^refs\/heads\/(.+)/.exec(merge)?.[1];
  const pushesWhereItTracks = tracked !== undefined && (pushRemote ?? remote) === remote;
  if (pushesWhereItTracks && (tracked === local || !(await isStartingPoint({ local, remote, tracked }, checkout)))) {
    return { name: tracked, headOwner: repoAt(remote).owner };
  }
  return { name: local, headOwner: repoAt(pushRemote ?? 'origin').owner };
}

/** `git switch -c fix origin/main` also tracks a branch of another name, but that one is not the PR's head. */
async function isStartingPoint(
  { local, remote, tracked }: { local: string; remote: string; tracked: string },
  { base, place }: Checkout,
): Promise<boolean> {
  if (remote !== base.name && remote !== 'origin') return false;
  const ownName = `refs/remotes/origin/${local}`;
  const remoteHead = `refs/remotes/${remote}/HEAD`;
  const output = await git(['for-each-ref', '--format=%(refname) %(symref)', ownName, remoteHead], place);
  const refs = new Map(output.split('\n').map((line) => [line.split(' ')[0], line.split(' ')[1]]));
  if (refs.has(ownName)) return true;
  const defaultBranch = refs.get(remoteHead)?.slice(`refs/remotes/${remote}/`.length);
  return (defaultBranch ? [defaultBranch] : ['main', 'master']).includes(tracked);
}
