import type { AgentOutcome, AgentUsage, FixResult, ItemVerdict } from '../../core/model/fix.ts';
import { secretScanner, type SecretScanner } from '../../core/change/guards/secrets.ts';
import { list } from '../../core/basics/text.ts';
import { listChangedFiles, loadBranch, readCommit } from './history.ts';
import { inspect, type Draft } from './inspect.ts';
import { readInstructions } from './instructions.ts';
import { fetchTips } from './remote.ts';
import { checkOut, withRepository, type GitJob, type Repository } from './repository.ts';
import { GitError } from './run.ts';
import { findKeyProblem, withSigningRules } from './signing.ts';
import { setStage, type Stage } from './stage.ts';
import { commitSuggestions } from './suggestions.ts';
import type { Checkpoints, EditFiles, FixRequest, StoredFiles } from './types.ts';
import { createCheckpoints } from './checkpoints.ts';

type Finished = Extract<AgentOutcome, { outcome: 'finished' }>;

const CONFLICT_ID = 'conflict';

const noUsage = (): AgentUsage => ({ runs: 0, costUsd: 0, transcripts: [] });
const fixed = (id: string, note: string): ItemVerdict => ({ id, verdict: 'fixed', note });

export function proposeFix(job: GitJob, request: FixRequest, edit: EditFiles | null): Promise<FixResult> {
  let agentRan = false;
  const editOnce: EditFiles = async (checkout) => {
    agentRan = edit !== null;
    return (await edit?.(checkout)) ?? null;
  };
  return withRepository(
    job,
    request.branch,
    (repo) => propose(repo, request, editOnce),
    () => !agentRan,
  );
}

async function propose(repo: Repository, request: FixRequest, edit: EditFiles): Promise<FixResult> {
  const { branch } = request;
  const tips = await fetchTips(repo);
  if (tips?.head !== branch.headSha) return { outcome: 'stale', usage: noUsage() };
  const keyProblem = await findKeyProblem(repo);
  if (keyProblem) return { outcome: 'blocked', reason: keyProblem, usage: noUsage() };
  const commits = await loadBranch(repo, tips.head, tips.base);
  const head = commits.at(-1) ?? (await readCommit(repo, tips.head));
  await checkOut(repo, head.sha);

  const suggested = await commitSuggestions(repo, head, request.suggestions);
  const stage = await setStage(repo, suggested.tip, tips.base, request.update);
  if ('blocked' in stage) return { outcome: 'blocked', reason: stage.blocked, usage: noUsage() };

  const files = createCheckpoints(repo, tips);
  const bringsInBase = stage.conflicts.length > 0 || stage.tip.sha !== suggested.tip.sha;
  const agent = await edit({
    files,
    trees: { head: head.tree, start: stage.tree, base: bringsInBase ? `${tips.base}^{tree}` : null },
    changedFiles: () => listChangedFiles(repo, tips),
    workdir: repo.workdir,
    readOnlyPaths: stage.readOnlyPaths,
    readInstructions: (paths) => readInstructions(repo, tips, paths),
    conflicts: stage.conflicts.map(({ path }) => path),
    unappliedSuggestionIds: request.suggestions.map(({ id }) => id).filter((id) => !suggested.appliedIds.includes(id)),
  });
  repo.signal.throwIfAborted();
  if (agent && agent.outcome !== 'finished') return agent;
  const usage = agent?.usage ?? noUsage();
  const secrets = secretScanner([...request.secrets, branch.token]);

  const edited = agent && (await collectEdits(files, stage, agent));
  if (edited && 'unreadable' in edited) return { outcome: 'failed', reason: secrets.redact(edited.unreadable), usage };
  const tip = edited ? await stage.commitEdits(edited.tree, edited.summary) : stage.tip;
  const updatedCleanly = stage.tip.sha !== suggested.tip.sha;
  const conflicts = edited ? stage.conflicts : [];
  const draft: Draft = {
    fromSha: head.sha,
    toSha: tip.sha,
    baseSha: updatedCleanly || conflicts.length > 0 ? tips.base : null,
    steps: [
      [head.tree, suggested.tip.tree],
      [stage.tree, edited?.tree ?? stage.tree],
    ],
    conflicts,
    message: edited?.summary ?? '',
    generated: agent?.generated ?? [],
  };
  const inspected =
    draft.baseSha || tip.tree !== head.tree ? await inspect(repo, draft, { request, commits, secrets }) : null;
  if (inspected && 'outcome' in inspected) return { ...inspected, usage };
  const holds = [...(inspected?.holds ?? []), ...(edited?.holds ?? [])];
  const change = inspected && (await withSigningRules(repo, { ...inspected, holds }, request.update));

  const updated = updatedCleanly ? `Update the branch from ${branch.baseName}` : '';
  const verdicts = [
    ...suggested.appliedIds.map((id) => fixed(id, 'Applied the suggestion as written.')),
    ...(updatedCleanly ? [fixed(CONFLICT_ID, 'The base came in without a conflict.')] : []),
    ...(agent?.verdicts.filter(({ verdict }) => edited || verdict !== 'fixed') ?? []),
  ].filter(({ verdict }) => change || verdict !== 'fixed');
  const told = agent?.summary || [suggested.summary, updated].filter(Boolean).join('. ');
  const summary = edited?.leftOut.length ? `${told}\n(Left out as no part of the fix: ${list(edited.leftOut)})` : told;
  return { outcome: 'proposed', change, usage, ...report({ ...agent, summary, verdicts }, request.itemIds, secrets) };
}

/** Null when there is nothing to commit. */
async function collectEdits(
  files: Checkpoints,
  stage: Stage,
  agent: Finished,
): Promise<(StoredFiles & { summary: string }) | { unreadable: string } | null> {
  const conflicted = stage.conflicts.length > 0;
  // Its other edits were made on top of a merge that it could not finish, so they go too.
  if (conflicted && agent.verdicts.some(({ id, verdict }) => id === CONFLICT_ID && verdict === 'needs_human'))
    return null;
  try {
    const stored = await files.save();
    // Untouched conflicts go on to the guards, which name them.
    return conflicted || stored.tree !== stage.tree ? { ...stored, summary: agent.summary } : null;
  } catch (error) {
    if (error instanceof GitError)
      return { unreadable: `The agent left files that cannot be committed: ${error.message}` };
    throw error;
  }
}

type AgentAccount = Pick<Finished, 'summary' | 'verdicts' | 'title' | 'description'>;

/** The first verdict for each item that was asked about, and no secret in any text. */
function report(
  { summary, verdicts, title, description }: AgentAccount,
  itemIds: string[],
  secrets: SecretScanner,
): AgentAccount {
  return {
    summary: secrets.redact(summary),
    verdicts: [...new Set(itemIds)]
      .flatMap((itemId) => verdicts.find(({ id }) => id === itemId) ?? [])
      .map((verdict) => ({ ...verdict, note: secrets.redact(verdict.note) })),
    ...(title !== undefined && { title: secrets.redact(title) }),
    ...(description !== undefined && { description: secrets.redact(description) }),
  };
}
