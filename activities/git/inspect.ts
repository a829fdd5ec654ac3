// Shows the guards what we changed, and wraps up a change that they let through.
import { gzipSync } from 'node:zlib';
import { pathGlobs } from '../../core/basics/patterns.ts';
import { previewOf } from '../../core/change/diff-preview.ts';
import type { Change, GuardFinding } from '../../core/model/fix.ts';
import { parseDiff, type FileDiff } from '../../core/change/guards/diff.ts';
import { findHolds, findRefusal } from '../../core/change/guards/index.ts';
import type { Conflict } from '../../core/change/guards/conflict-markers.ts';
import { fingerprintsOf } from '../../core/change/guards/reverts.ts';
import type { SecretScanner } from '../../core/change/guards/secrets.ts';
import { findWeakenings, isJudged, weigh, type Findings } from '../../core/change/guards/weigh.ts';
import { parserFor } from '../grammars.ts';
import { clip } from '../../core/basics/text.ts';
import { createBundle, type Span } from './bundle.ts';
import type { BranchCommit } from './history.ts';
import { git, type Repository } from './repository.ts';
import { TooMuchOutput } from './run.ts';
import type { FixRequest } from './types.ts';
import { readHistory } from './vetoes.ts';
import { fingerprint } from '../../core/basics/fingerprint.ts';

/** Commits that are made, and not yet checked. */
export interface Draft extends Span {
  /** Pairs of trees. What differs within each pair is our own work. */
  steps: [before: string, after: string][];
  conflicts: Conflict[];
  message: string;
  /** Files that are just as a generator or a package manager wrote them. */
  generated?: string[];
}

export interface Inspection {
  request: FixRequest;
  commits: BranchCommit[];
  secrets: SecretScanner;
}

type Rejection = { outcome: 'failed' | 'blocked'; reason: string };

/** Temporal refuses a payload of 2 MB, and warns well before that. */
const MAX_BUNDLE_LENGTH = 700 * 1024;
const MAX_PATH_LENGTH = 300;
/** Enough to show most files whole, so that the guards see which test or setting a line belongs to. */
const CONTEXT_LINES = 500;

/** `--text`, because a zero byte must not hide a file's lines from the guards. */
const DIFF = ['diff-tree', '-r', '-p', '-M', '--text', '--no-ext-diff', '--no-textconv'];

const TOO_BIG: Rejection = {
  outcome: 'blocked',
  reason:
    'The change is over 700 KB when packed, too big to carry. Make it by hand, or have git ignore generated files.',
};

export async function inspect(repo: Repository, draft: Draft, inspection: Inspection): Promise<Change | Rejection> {
  try {
    return await checkAndPack(repo, draft, inspection);
  } catch (error) {
    if (error instanceof TooMuchOutput) return TOO_BIG;
    throw error;
  }
}

async function checkAndPack(
  repo: Repository,
  draft: Draft,
  { request, commits, secrets }: Inspection,
): Promise<Change | Rejection> {
  const { steps, conflicts, message, generated, ...span } = draft;
  const bundle = await createBundle(
    repo,
    span,
    commits.map(({ sha }) => sha),
  );
  if (bundle.length > MAX_BUNDLE_LENGTH) return TOO_BIG;

  const files = await readSteps(repo, steps);
  const change = { files, conflicts, message, generated };
  const refusal = findRefusal(change, secrets);
  if (refusal) return { outcome: 'failed', reason: secrets.redact(refusal.detail) };

  const history = await readHistory(repo, commits, files);
  const weighed = await readAsCode(repo, draft, files, request);
  const redact = ({ path, ...finding }: GuardFinding): GuardFinding => ({
    ...finding,
    ...(path && { path: clip(secrets.redact(path), MAX_PATH_LENGTH) }),
    detail: secrets.redact(finding.detail),
  });
  const rules = { ...request.guards, history, earlierChanges: request.earlierChanges ?? [] };
  const holds = [...weighed.holds, ...findHolds(change, rules)].map(redact);
  // Removed and unchanged lines may hold a secret. It is cut after redaction, so that no half of one is left.
  const patches = files.map(({ path, text }) => ({ path: secrets.redact(path), text: secrets.redact(text) }));
  const { text: diff, isWhole } = previewOf(patches, [
    ...holds.flatMap(({ path }) => path ?? []),
    ...files.map(({ path }) => path).filter(pathGlobs(rules.protectedPaths)),
  ]);
  const packed = {
    ...span,
    bundle,
    diff,
    holds,
    flags: weighed.flags.map(redact),
    fingerprints: fingerprintsOf(files),
    digests: [fingerprint(files.map(({ path, edits }) => [path, edits])), fingerprint(steps.at(-1)?.[1] ?? '')],
  };
  if (isWhole) return packed;
  const wholeDiff = gzipSync(patches.map(({ text }) => text).join('')).toString('base64');
  if (wholeDiff.length <= MAX_BUNDLE_LENGTH) return { ...packed, wholeDiff };
  // Nobody should be asked to approve what they cannot read.
  return holds.length > 0 ? TOO_BIG : packed;
}

async function readSteps(repo: Repository, steps: Draft['steps'], options: string[] = []): Promise<FileDiff[]> {
  const patches = steps
    .filter(([before, after]) => before !== after)
    .map((trees) => git(repo, [...DIFF, ...trees, ...options]));
  return (await Promise.all(patches)).flatMap(parseDiff);
}

async function readAsCode(repo: Repository, draft: Draft, files: FileDiff[], request: FixRequest): Promise<Findings> {
  const wide = files.some(isJudged) ? await readSteps(repo, draft.steps, [`--unified=${CONTEXT_LINES}`]) : files;
  const found = findWeakenings(wide, draft.conflicts, await parserFor(wide));
  const occasion = await request.occasion?.(found.some(({ kind }) => kind === 'silenced'));
  return weigh(found, occasion ?? { failedChecks: [], requests: [] });
}
