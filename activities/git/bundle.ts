// A change travels as a git bundle that holds only what the remote does not have.
import type { Change } from '../../core/model/fix.ts';
import { git, type Repository } from './repository.ts';
import { runGit } from './run.ts';

export type Span = Pick<Change, 'fromSha' | 'toSha' | 'baseSha'>;

/** `rewritten` are the commits of the branch that an update may have copied. */
export async function createBundle(
  repo: Repository,
  { fromSha, toSha, baseSha }: Span,
  rewritten: string[],
): Promise<string> {
  const needed = baseSha ? [fromSha, baseSha] : [fromSha];
  const known = baseSha ? [...needed, ...rewritten] : needed;
  // `git bundle` would carry a rebased branch's files again. `--shallow` leaves out those of every known commit.
  const args = [
    'pack-objects',
    '-q',
    '--stdout',
    '--revs',
    '--thin',
    '--shallow',
    '--no-sparse',
    '--delta-base-offset',
  ];
  const { stdout: pack } = await runGit(repo, args, {
    input: [toSha, ...known.map((sha) => `^${sha}`), ''].join('\n'),
  });
  const prerequisites = needed.map((sha) => `-${sha}\n`).join('');
  return Buffer.concat([Buffer.from(`# v2 git bundle\n${prerequisites}${toSha} HEAD\n\n`), pack]).toString('base64');
}

export async function openBundle(repo: Repository, change: Change): Promise<void> {
  const bundle = Buffer.from(change.bundle, 'base64');
  await git(repo, ['index-pack', '--stdin', '--fix-thin'], { input: bundle.subarray(bundle.indexOf('\n\n') + 2) });
}
