// The shell script with which the caller brings in the base.
import type { Situation } from '../../../core/situation/situation.ts';
import { shortSha } from '../../../core/basics/text.ts';
import { remoteFor } from '../checkout.ts';
import type { Session } from '../session.ts';
import { shellLine } from '../shell.ts';

export interface GitCommands {
  update: string;
  /** Its lease names the head that was judged, so a fetch in between cannot cost anybody a commit. */
  push: string;
}

export async function gitCommands({ place }: Session, { pr, settings }: Situation): Promise<GitCommands> {
  const { head, base } = pr;
  const baseRemote = await remoteFor(pr.ref, place);
  const headRemote = head.repository && ((await remoteFor(head.repository, place)) ?? head.repository.url);
  const tip = baseRemote ? `refs/remotes/${baseRemote}/${base.name}` : 'FETCH_HEAD';
  const fetch = [
    'git',
    'fetch',
    baseRemote ?? pr.repository.url,
    `+refs/heads/${base.name}${baseRemote ? `:${tip}` : ''}`,
  ];
  const onto = tip.replace('refs/remotes/', '');
  const plain = settings.actions.updateBranch === 'merge' ? ['merge', '--no-edit', onto] : ['rebase', onto];
  const bringIn = pr.stack.dropThrough ? ['rebase', '--onto', onto, pr.stack.dropThrough] : plain;
  const branch = `refs/heads/${head.name}`;
  const lease = `--force-with-lease=${branch}:${head.sha}`;
  return {
    update: `${shellLine(fetch)} && ${shellLine(['git', ...bringIn])}`,
    push: shellLine(['git', 'push', lease, headRemote ?? 'origin', `HEAD:${branch}`]),
  };
}

/** It never calls `exit`, because an agent may paste it into a shell that it goes on using. */
export function updateScript({ update, push }: GitCommands, headSha: string): string {
  return [
    'if [ -n "$(git status --porcelain --untracked-files=no)" ]; then',
    "  echo 'The working tree has uncommitted changes. Commit or stash them first.' >&2; false",
    `elif [ "$(git rev-parse HEAD)" != ${shellLine([headSha])} ]; then`,
    `  ${shellLine(['echo', `HEAD is not ${shortSha(headSha)}, the head of the pull request. Pull or push first.`])} >&2; false`,
    'else',
    `  ${update} &&`,
    `    ${push}`,
    'fi',
  ].join('\n');
}
