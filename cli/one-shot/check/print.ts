import type { FullCheck } from '../check-shapes.ts';
import { factLine, paragraphs, plainHeading, sections, steps } from '../outline.ts';
import type { CheckResult } from './result.ts';

export function checkText(result: CheckResult, verbose = false): string {
  const { pr, status, repo, nodeId, headSha, baseBranch, cacheAgeSeconds, mergeStatus, ...rest } = result;
  const { checks, threads, comments, instructions, ...reviews } = rest;
  const brief = (list: FullCheck[]): object => (verbose ? list : { names: list.map(({ name }) => name) });
  return paragraphs(
    `PR #${pr} [${status}]\n${factLine({ repo, baseBranch, headSha, nodeId, cacheAgeSeconds })}`,
    sections(
      {
        mergeStatus: { ...mergeStatus, blockedByFilteredCheck: checks.blockedByFilteredCheck },
        failingChecks: checks.failing,
        checksInProgress: checks.inProgress,
        missingChecks: checks.missing,
        notesOnCi: checks.notes ?? [],
        passingChecks: brief(checks.passing),
        skippedChecks: brief(checks.skipped),
        filteredChecks: brief(checks.filtered),
        actionableThreads: threads.actionable,
        actionableComments: comments.actionable,
        firstLookThreads: threads.firstLook,
        firstLookComments: comments.firstLook,
        ...reviews,
      },
      plainHeading,
    ),
    steps(instructions, plainHeading),
  );
}
