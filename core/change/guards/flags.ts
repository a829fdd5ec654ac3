// What becomes of a flag once its change is pushed: it is named to the reviewer, and holds back a merge.
import { shortSha } from '../../basics/text.ts';
import { inline, link } from '../../messages/markdown.ts';
import type { Mention } from '../../model/decision.ts';
import type { Change } from '../../model/fix.ts';
import { appendBounded, type Memory } from '../../model/memory.ts';
import type { Snapshot } from '../../model/snapshot.ts';
import { standingReviews } from '../../review/feedback.ts';
import { canWrite } from '../../review/people.ts';

const MAX_FLAGS = 20;
const JOURNAL_ENTRY = /^- Flagged in \[\w+\]\(\S+\/commits\/([0-9a-f]{40})\)/gm;

export function rememberFlags({ flags: earlier }: Memory, { toSha, flags = [] }: Change): Pick<Memory, 'flags'> {
  const fresh = flags.map(({ detail }) => ({ sha: toSha, detail }));
  const others = earlier?.filter(({ sha }) => sha !== toSha) ?? [];
  return fresh.length > 0 ? { flags: appendBounded(others, fresh, MAX_FLAGS) } : {};
}

export function flagEntries(pr: Snapshot, change: Change | null): string[] {
  if (!change?.flags) return [];
  const commit = link({ text: shortSha(change.toSha), url: `${pr.url}/commits/${change.toSha}` });
  return change.flags.map(({ detail }) => `Flagged in ${commit}, for a reviewer to check: ${inline(detail, 300)}`);
}

export function mentionFlags(pr: Snapshot, { flags = [] }: Memory): Mention[] {
  return flags.map(({ sha, detail }) => ({ text: detail, url: `${pr.url}/commits/${sha}` }));
}

/** Why a flag holds back the merge, or null. An approval counts if it is a person's, and saw the last flagged commit. */
export function flagHindrance(pr: Snapshot, memory: Memory): string | null {
  // A pull request that is handed over anew starts with no memory, but still has its journal.
  const sha = memory.flags?.at(-1)?.sha ?? [...pr.body.matchAll(JOURNAL_ENTRY)].at(-1)?.[1];
  if (!sha) return null;
  const isApproved = standingReviews(pr, 'APPROVED').some(
    ({ author, commitSha }) => canWrite(author, pr) && (commitSha === sha || commitSha === pr.head.sha),
  );
  return isApproved ? null : `a guard flagged ${shortSha(sha)}, and no person has approved it since`;
}
