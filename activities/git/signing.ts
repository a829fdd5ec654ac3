// Signs our commits with the operator's SSH key, and finds what a repository would not accept without a signature.
import { list, oneLine, shortSha } from '../../core/basics/text.ts';
import type { Change } from '../../core/model/fix.ts';
import { canRemake } from './remake.ts';
import { listCommits, type BranchCommit } from './history.ts';
import { git, runAsCommitter, signingFlags, type Repository } from './repository.ts';
import type { Update } from './types.ts';

const EMPTY_TREE = '4b825dc642cb6eb9a060e54bf8d69288fbee4904';

/** Why the key cannot sign, or null. Asked first, so that no agent is paid for work that cannot be committed. */
export async function findKeyProblem(repo: Repository): Promise<string | null> {
  const flags = signingFlags(repo);
  if (flags.length === 0) return null;
  const probe = ['commit-tree', ...flags, '-m', 'Probe', EMPTY_TREE];
  const { code, stderr } = await runAsCommitter(repo, probe, { allow: [1, 128] });
  const mend = 'It must be a private SSH key with no passphrase that only this user can read.';
  return code === 0 ? null : `commits.signingKey cannot sign. ${mend} ${oneLine(stderr.replace(/@{3,}/g, ''), 400)}`;
}

/** The commits with a signature that a copy would lose for good, whether or not it verifies. */
export async function irreplaceablySigned(repo: Repository, commits: BranchCommit[]): Promise<string[]> {
  const { committer, rules } = repo.branch;
  const theirs = commits.filter((one) => !rules?.signingKey || one.committerEmail !== committer.email);
  if (theirs.length === 0) return [];
  const input = theirs.map(({ sha }) => `${sha}\n`).join('');
  const records = (await git(repo, ['rev-list', '--no-walk', '--header', '--stdin'], { input })).split('\0');
  // The lines of a message are indented, so none can pass for a header.
  return records.filter((record) => /\ngpgsig(?:-sha256)? /.test(record)).map((record) => record.slice(0, 40));
}

/** Leaves the signing to GitHub where it can, and holds what the repository would reject or an author would miss. */
export async function withSigningRules(repo: Repository, change: Change, update: Update | null): Promise<Change> {
  const { fromSha, toSha, baseSha } = change;
  const { rules } = repo.branch;
  const base = baseSha ? [baseSha] : [];
  const holds = [...change.holds];

  if (rules?.signOffDemand && !rules.signOff) {
    const made = await listCommits(repo, toSha, [fromSha, ...base]);
    if (made.some(({ startedFrom, parents }) => startedFrom === fromSha && parents.length < 2)) {
      const detail = `needs a sign-off, because ${rules.signOffDemand}. Set commits.signOff to add Signed-off-by`;
      holds.push({ guard: 'sign-off', detail });
    }
  }
  const lacksKey = rules?.requiresSignatures && !rules.signingKey;
  const viaApi = lacksKey && (await canRemake(repo, change));
  if (lacksKey && !viaApi) {
    const detail =
      'is not signed, and the base requires signatures, so it would block the merge. Set commits.signingKey';
    holds.push({ guard: 'signature', detail });
  }
  const left = baseSha && update?.dropThrough ? await listCommits(repo, fromSha, [toSha, update.dropThrough]) : [];
  const signed = await irreplaceablySigned(repo, left);
  if (signed.length > 0) {
    const detail = `moves the branch off its old parent, which drops the signatures of ${list(signed.map(shortSha))}`;
    holds.push({ guard: 'signature', detail });
  }
  return { ...change, holds, ...(viaApi && { viaApi }) };
}
