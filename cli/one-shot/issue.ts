import { count, oneLine } from '../../core/basics/text.ts';
import { readByCredential } from '../../github/repository/batches.ts';
import { createGitHub } from '../../github/client.ts';
import { type Issue, type IssueComment, readIssues } from '../../github/issues/read.ts';
import { type GlobalOptions, print } from '../terminal/output.ts';
import { parseRefs } from '../target/target.ts';

const MAX_ISSUES = 100;

export async function printIssues(
  targets: string[],
  { format, scan }: GlobalOptions & { scan?: boolean },
): Promise<void> {
  if (targets.length > MAX_ISSUES)
    throw new Error(`Give at most ${MAX_ISSUES} issues at a time, not ${targets.length}.`);
  const { env } = process;
  const refs = await parseRefs(targets, { cwd: process.cwd(), env });
  const github = createGitHub({ env, writeSpacingMs: 0 });
  const issues = await readByCredential(github, refs, (client, group) => readIssues(client, group, { scan }));
  print(format, issues.length === 1 ? issues[0] : issues, () => issues.map(describe).join('\n\n\n'));
}

function describe(issue: Issue): string {
  const { markers, comments } = issue;
  const kind = issue.isPullRequest ? 'pull request' : 'issue';
  const reactions = Object.entries(issue.reactions).map(([name, amount]) => `${name.toLowerCase()} ${amount}`);
  const read = `${comments.length} of ${count(issue.totalComments, 'comment')}`;
  const heading = [
    `${issue.repo}#${issue.number} ${oneLine(issue.title, 1024)}`,
    issue.url,
    `${issue.state.toLowerCase()} ${kind} by ${byline(issue)}, updated ${issue.updatedAt}`,
    issue.labels.length > 0 && `Labels: ${issue.labels.map((label) => oneLine(label)).join(', ')}`,
    reactions.length > 0 && `Reactions: ${reactions.join(', ')}`,
    markers && `Own comment: ${markers.ownComment ? 'found' : 'not found'}`,
    markers && `Disabled marker: ${markers.disabled ? 'found' : 'not found'}`,
  ];
  return [
    heading.filter(Boolean).join('\n'),
    indent(issue.body),
    ...comments.map((comment) => `${byline(comment)} ${comment.url}\n${indent(comment.body)}`),
    `Read ${read}${issue.truncated ? ' (truncated)' : ''} in ${count(issue.fetchedPages, 'page')}, for ${count(issue.pointsSpent, 'point')}.`,
  ]
    .filter(Boolean)
    .join('\n\n');
}

function byline({ author, isBot, createdAt }: Issue | IssueComment): string {
  return `${author}${isBot ? ' (bot)' : ''} on ${createdAt}`;
}

/** So that no comment can pass itself off as the start of somebody else's. */
function indent(body: string): string {
  return body.trimEnd().replace(/^(?=.)/gm, '    ');
}
