// `commit-suggestions`: one commit, made on GitHub, for several reviewers' suggestions.
import { messageOf } from '../../../core/basics/errors.ts';
import { commitMessage } from '../../../core/change/guards/message.ts';
import { houseRulesOf } from '../../../core/change/house/rules.ts';
import { repoName } from '../../../core/model/refs.ts';
import type { Situation } from '../../../core/situation/situation.ts';
import { applySuggestions, coAuthorTrailer, suggestionsHeadline } from '../../../core/review/suggestions.ts';
import { readFiles } from '../../../github/repository/contents.ts';
import { readHabits } from '../../../github/repository/habits.ts';
import { type CommitRequest, createCommit } from '../../../github/pull-request/writes.ts';
import { warn } from '../../terminal/output.ts';
import { ADVICE } from '../advice.ts';
import { hasChanges, remoteFor } from '../checkout.ts';
import type { OneShotOptions } from '../flags.ts';
import { factLine, paragraphs, plainHeading, sections } from '../outline.ts';
import { readSituation } from '../read.ts';
import { closeItems } from '../resolve/close.ts';
import { openSession, report, type Session } from '../session.ts';
import { type Eligible, judgeThread, type Refused, requireOpen, textOf } from './eligible.ts';

export interface CommitOptions extends OneShotOptions {
  threadIds: string[];
}

interface CommitResult {
  pr: number;
  repo: string;
  newHeadSha: string | null;
  commitUrl: string | null;
  applied: boolean;
  threads: {
    id: string;
    status: 'applied' | 'skipped';
    reason?: string | undefined;
    path?: string | undefined;
    author?: string | undefined;
  }[];
  postActionInstruction: string;
}

interface CommitPlan {
  files: CommitRequest['files'];
  /** In the order asked for. */
  threads: (Eligible | Refused)[];
}

const PLAIN_FILE = '100644';

export async function commitSuggestions(argument: string | undefined, options: CommitOptions): Promise<void> {
  const { threadIds } = options;
  const repeated = threadIds.find((id, index) => threadIds.indexOf(id) < index);
  if (repeated) throw new Error(`--thread-ids has the duplicate ${repeated}. Give each id once.`);
  if (threadIds.length === 0) throw new Error('--thread-ids needs at least one id. `resolve --fetch` lists them.');

  const session = await openSession(argument, options);
  if ((await remoteFor(session.ref, session.place)) && (await hasChanges(session.place))) {
    throw new Error('The working tree has uncommitted changes, and could not pull the commit. Commit or stash them.');
  }
  const situation = await readSituation(session);
  requireOpen(situation);
  const { files, threads } = await plan(session, situation, threadIds);
  const applied = threads.filter((thread): thread is Eligible => !('reason' in thread));
  const commit = applied.length > 0 ? await commitFiles(session, situation, files, applied) : null;
  const { resolvedThreads, errors } = await closeItems(session, { threads: applied.map(({ id }) => id) }).catch(
    // The commit is made, and the caller must hear of it whatever follows.
    (error: unknown) => ({ resolvedThreads: [] as string[], errors: [messageOf(error)] }),
  );
  errors.forEach(warn);

  const result: CommitResult = {
    pr: situation.pr.ref.number,
    repo: repoName(situation.pr.ref),
    newHeadSha: commit?.sha ?? null,
    commitUrl: commit?.url ?? null,
    applied: commit !== null,
    threads: threads.map((thread) => {
      const { id, path, author } = thread;
      const unresolved = resolvedThreads.includes(id) ? undefined : 'its thread could not be resolved';
      const status = 'reason' in thread ? 'skipped' : 'applied';
      return { id, status, reason: 'reason' in thread ? thread.reason : unresolved, path, author: author?.login };
    }),
    postActionInstruction: commit ? ADVICE.pull : 'Nothing was committed. Deal with these threads by hand.',
  };
  report(session, result, commitText);
  process.exitCode = result.applied ? 0 : 1;
}

async function plan({ client }: Session, situation: Situation, ids: string[]): Promise<CommitPlan> {
  const { pr } = situation;
  const judged = ids.map((id) => judgeThread(situation, id));
  const eligible = judged.filter((thread): thread is Eligible => !('reason' in thread));
  const paths = eligible.map(({ path }) => path);
  const reasons = new Map<string, string>();
  const files: { path: string; text: string }[] = [];
  for (const [path, contents] of await readFiles(client, pr.ref, pr.head.sha, paths)) {
    const edits = eligible.filter((edit) => edit.path === path);
    const file = textOf(contents);
    if ('reason' in file || file.mode !== PLAIN_FILE) {
      const reason = 'reason' in file ? file.reason : "its file is executable, which GitHub's API would undo";
      for (const { id } of edits) reasons.set(id, reason);
      continue;
    }
    const { text, applied, skipped } = applySuggestions(file.text, edits);
    for (const { id, reason } of skipped) reasons.set(id, reason);
    if (applied.length > 0) files.push({ path, text });
  }
  const threads = judged.map((thread) => {
    const reason = reasons.get(thread.id);
    return reason ? { ...thread, reason } : thread;
  });
  return { files, threads };
}

async function commitFiles(
  { github, client }: Session,
  { pr, settings }: Situation,
  files: CommitPlan['files'],
  applied: Eligible[],
): Promise<{ sha: string; url: string }> {
  const { head } = pr;
  if (!head.repository || !head.acceptsPushes) {
    throw new Error('The branch is in a fork that takes no commit from this account. Ask its owner to allow edits.');
  }
  const rules = houseRulesOf(pr, await readHabits(client, pr), settings);
  if (rules.signOffDemand && !rules.signOff) {
    throw new Error(
      `A commit here needs a sign-off, because ${rules.signOffDemand}. Set commits.signOff in your own config, or commit the patch from \`commit-suggestion\` yourself.`,
    );
  }
  const manner = { ...rules, committer: (await client.identity()).committer, paths: files.map(({ path }) => path) };
  const credits = [...new Set(applied.map(({ author }) => coAuthorTrailer(author)))];
  const message = commitMessage(suggestionsHeadline(applied.length, rules.style), null, credits, manner);
  const [headline = '', ...body] = message.split('\n');
  return createCommit(github.for(head.repository), {
    repo: head.repository,
    branch: head.name,
    expectedHeadSha: head.sha,
    headline,
    body: body.join('\n').trim(),
    files,
  });
}

function commitText({ pr, threads, postActionInstruction, ...facts }: CommitResult): string {
  return paragraphs(
    `PR #${pr} suggestions\n${factLine(facts)}`,
    sections({ threads }, plainHeading),
    postActionInstruction,
  );
}
