// What a repository asks of a commit, worked out from its history, its config files and its checks.
import { list } from '../../basics/text.ts';
import type { Settings } from '../../model/settings.ts';
import type { Snapshot } from '../../model/snapshot.ts';
import { TRAILER } from '../guards/message.ts';
import { readCommitlint, type LintRules } from './commitlint.ts';
import { inferStyle, type CommitStyle } from './style.ts';

export interface LoggedCommit {
  message: string;
  /** As git writes it: `name <email>`. */
  author: string;
  isMerge: boolean;
}

/** Commits are newest first. */
export interface RepositoryHabits {
  base: LoggedCommit[];
  branch: LoggedCommit[];
  /** The text of commitlint's config files, by name. */
  files: Record<string, string>;
}

export interface HouseRules extends Pick<Settings['commits'], 'signOff' | 'signingKey'> {
  style: CommitStyle;
  /** What shows that a commit needs a sign-off, to go after "because". Null when nothing does. */
  signOffDemand: string | null;
  requiresSignatures: boolean;
}

const SIGN_OFF_CHECK = /(?<![a-z])dco(?![a-z])|sign(?:ed)?[ _-]?off|certificate of origin/i;
/** Where a sign-off is a person's approval. */
const APPROVAL_CHECK = /\bqa\b|design|product|release|security|approv|manual/i;
const BOT = /\bbot\b|dependabot|renovate|github-actions/i;
const GENERATED = /^(?:Merge |Revert "|fixup! |squash! |Initial commit$)/;

export const isOurCommit = ({ message }: LoggedCommit): boolean => message.includes(`\n${TRAILER}: `);

const subjectLine = ({ message }: LoggedCommit): string => message.split('\n', 1)[0] ?? '';

/** Bots, git and we write the same way everywhere, which says nothing about the house. */
function writtenByPeople(commits: LoggedCommit[]): LoggedCommit[] {
  return commits.filter(
    (one) => !one.isMerge && !isOurCommit(one) && !BOT.test(one.author) && !GENERATED.test(subjectLine(one)),
  );
}

export function houseRulesOf(pr: Snapshot, habits: RepositoryHabits, { commits }: Settings): HouseRules {
  const lint = readCommitlint(habits.files);
  const [base, branch] = [writtenByPeople(habits.base), writtenByPeople(habits.branch)];
  const evidence = {
    base: base.map(subjectLine),
    branch: branch.map(subjectLine),
    pr: { number: pr.ref.number, title: pr.title, branchName: pr.head.name },
    lint,
  };
  return {
    style: inferStyle(evidence, commits.style),
    signOff: commits.signOff,
    signingKey: commits.signingKey,
    signOffDemand: demandForSignOff(pr, lint, [...branch, ...base]),
    requiresSignatures: pr.protection.requiresSignatures === true,
  };
}

function demandForSignOff(pr: Snapshot, lint: LintRules | null, commits: LoggedCommit[]): string | null {
  const trailer = lint?.['trailer-exists'];
  const isLinted = trailer?.when === 'always' && /^signed-off-by/i.test(trailer.values[0] ?? '');
  if (isLinted || lint?.['signed-off-by']?.when === 'always') return "commitlint's config asks for one";
  const names = [...pr.protection.requiredChecks, ...pr.checks.map(({ name }) => name)];
  const checks = names.filter((name) => SIGN_OFF_CHECK.test(name) && !APPROVAL_CHECK.test(name));
  // The DCO app exempts bots.
  if (pr.viewer.endsWith('[bot]') && checks.every((name) => name === 'DCO')) return null;
  if (checks.length > 0) return `the check ${list(checks, 1)} asks for one`;
  const signed = commits.filter(({ message }) => /^Signed-off-by: /im.test(message));
  return signed.length >= Math.max(3, 0.8 * commits.length) ? 'nearly every commit here has one' : null;
}
