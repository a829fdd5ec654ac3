import type { Change, FixResult } from '../../core/model/fix.ts';
import { proposeEmptyCommit } from './carry.ts';
import { proposeFix } from './propose.ts';
import { pushChange, updateBranch } from './push.ts';
import type {
  Branch,
  EditFiles,
  FixRequest,
  GitOptions,
  MakeCommit,
  Proposed,
  PushResult,
  Update,
  UpdateResult,
} from './types.ts';

export type * from './types.ts';

/** Each call is safe to repeat, on any worker. Failures that may pass are thrown. */
export interface Git {
  /** Prepares commits and pushes nothing. `edit` is null when there is no agent. */
  proposeFix(request: FixRequest, edit: EditFiles | null, signal: AbortSignal): Promise<FixResult>;
  proposeEmptyCommit(branch: Branch, text: string, signal: AbortSignal): Promise<Proposed>;
  /** `makeCommit` is for a change that GitHub is to sign. */
  pushChange(branch: Branch, change: Change, signal: AbortSignal, makeCommit?: MakeCommit): Promise<PushResult>;
  /** Brings in the base and pushes, if nothing conflicts. */
  updateBranch(branch: Branch, update: Update, signal: AbortSignal): Promise<UpdateResult>;
}

export function createGit(options: GitOptions): Git {
  return {
    proposeFix: (request, edit, signal) => proposeFix({ ...options, signal }, request, edit),
    proposeEmptyCommit: (branch, text, signal) => proposeEmptyCommit({ ...options, signal }, branch, text),
    pushChange: (branch, change, signal, makeCommit) => pushChange({ ...options, signal }, branch, change, makeCommit),
    updateBranch: (branch, update, signal) => updateBranch({ ...options, signal }, branch, update),
  };
}
