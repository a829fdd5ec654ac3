// `commit-suggestion`: one suggestion as a patch, with the steps by which the caller commits it.
import { repoName } from '../../../core/model/refs.ts';
import type { Snapshot } from '../../../core/model/snapshot.ts';
import { applySuggestions, coAuthorTrailer } from '../../../core/review/suggestions.ts';
import { plain, shortSha } from '../../../core/basics/text.ts';
import { readFiles } from '../../../github/repository/contents.ts';
import { type Surroundings, readGitConfig, setting } from '../../target/checkout.ts';
import { applicable } from '../advice.ts';
import { hasChanges, readLocalHead } from '../checkout.ts';
import type { OneShotOptions } from '../flags.ts';
import { factLine, fenced, markdownHeading, paragraphs, sections, steps } from '../outline.ts';
import { readSituation } from '../read.ts';
import { openSession, report } from '../session.ts';
import { HEAD_SHA, inlineCommand, shellLine } from '../shell.ts';
import { judgeThread, requireOpen, textOf } from './eligible.ts';
import { unifiedDiff } from './unified-diff.ts';

export interface PatchOptions extends OneShotOptions {
  threadId: string;
  message: string;
  description?: string;
}

interface PatchResult {
  pr: number;
  repo: string;
  threadId: string;
  path: string;
  startLine: number;
  endLine: number;
  author: string;
  patch: string;
  commitMessage: string;
  commitBody: string;
  filesToStage: string[];
  postActionInstructions: string[];
}

export async function printPatch(argument: string | undefined, options: PatchOptions): Promise<void> {
  const { threadId, description = '' } = options;
  const commitMessage = options.message.trim();
  if (!commitMessage) throw new Error("--message needs the commit's subject.");
  const refusal = (reason: string): Error => new Error(`There is no patch for ${threadId}, because ${reason}.`);

  const session = await openSession(argument, options);
  const situation = await readSituation(session);
  const { pr } = situation;
  requireOpen(situation);
  await requireCheckedOut(pr, session.place);
  const edit = judgeThread(situation, threadId);
  if ('reason' in edit) throw refusal(edit.reason);
  const { path, startLine, endLine, author } = edit;
  if (await hasChanges(session.place, path)) throw refusal(`${path} has uncommitted changes. Commit or stash them`);
  const file = textOf((await readFiles(session.client, pr.ref, pr.head.sha, [path])).get(path));
  if ('reason' in file) throw refusal(file.reason);
  const { text, skipped } = applySuggestions(file.text, [edit]);
  if (skipped[0]) throw refusal(skipped[0].reason);

  const patch = unifiedDiff(path, file.text, text);
  const commitBody = [description.trim(), coAuthorTrailer(author)].filter(Boolean).join('\n\n');
  // A step is one line, and each `-m` is one paragraph.
  const messageFlags = [commitMessage, ...commitBody.split(/\n\s*\n/)].flatMap((part) => [
    '-m',
    part.replace(/\s+/g, ' '),
  ]);
  const commit = shellLine(['git', '--literal-pathspecs', 'commit', ...messageFlags, '--', path]);
  const resolve = inlineCommand(session, 'resolve', '--resolve-thread-ids', threadId, '--require-sha', HEAD_SHA);
  const result: PatchResult = {
    pr: pr.ref.number,
    repo: repoName(pr.ref),
    threadId,
    path,
    startLine,
    endLine,
    author: author.login,
    patch,
    commitMessage,
    commitBody,
    filesToStage: [path],
    postActionInstructions: applicable(
      plain(patch) !== patch &&
        'Take the patch from --format json: text drops its carriage returns and other controls.',
      "In the repository's top folder, pass the patch to `git apply`.",
      `Commit it with \`${commit}\`, and push.`,
      `Set HEAD_SHA to the output of \`git rev-parse HEAD\`, and run ${resolve}.`,
    ),
  };
  report(session, result, patchText);
}

async function requireCheckedOut({ head }: Snapshot, place: Surroundings): Promise<void> {
  const local = await readLocalHead(place);
  const tracked = local?.branch && setting(await readGitConfig(place), `branch.${local.branch}.merge`);
  if (!local || (local.branch !== head.name && tracked !== `refs/heads/${head.name}`)) {
    throw new Error(`The patch is for the branch ${head.name}. Check that out, and run this there.`);
  }
  if (local.sha !== head.sha) {
    throw new Error(
      `HEAD is ${shortSha(local.sha)}, but the pull request's is ${shortSha(head.sha)}. Pull or push first.`,
    );
  }
}

function patchText({ pr, patch, commitMessage, commitBody, postActionInstructions, ...facts }: PatchResult): string {
  return paragraphs(
    `# PR #${pr} suggestion`,
    factLine(facts),
    fenced('diff', patch),
    sections({ commit: { commitMessage, commitBody } }, markdownHeading),
    steps(postActionInstructions, markdownHeading),
  );
}
