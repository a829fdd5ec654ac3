// Reads a pull request and its repository's config, and asks the rules.
import { applyLayers, withoutHostKeys } from '../../config/layers.ts';
import { assess, type Assessment } from '../../core/assess.ts';
import type { Snapshot } from '../../core/model/snapshot.ts';
import type { Policy } from '../../core/model/decision.ts';
import type { Settings, SettingsLayer } from '../../core/model/settings.ts';
import type { Permissions } from '../../github/repository/permissions.ts';
import { createSnapshotReader } from '../../github/snapshot/read.ts';
import type { ActivityContext } from '../context.ts';
import { createRepositoryConfigReader } from '../repository-config.ts';
import type { Brief } from './types.ts';

export interface AssessedSnapshot extends Assessment {
  /** As GitHub gave it. The situation's copy lacks what is withheld. */
  snapshot: Snapshot;
}

/** Given a snapshot, it only asks the rules again. */
export type ReadPullRequest = (brief: Brief, signal: AbortSignal, known?: Snapshot) => Promise<AssessedSnapshot>;

/** Whoever can start a workflow could put anything in its input, so the host's keys are dropped here too. */
export function settingsFor(host: Settings, handoff: Brief['handoff'], repository: SettingsLayer = {}): Settings {
  const layers = [handoff?.settings, repository, handoff?.flags].map((layer) => withoutHostKeys(layer ?? {}));
  return applyLayers(host, ...layers);
}

export function createPullRequestReader(
  context: Pick<ActivityContext, 'github' | 'settings'>,
  permissions?: Permissions,
): ReadPullRequest {
  const readSnapshot = createSnapshotReader(context.github, permissions);
  const readConfig = createRepositoryConfigReader(context.github);

  return async ({ ref, enrolment, handoff, memory }, signal, known) => {
    const snapshot = known ?? (await readSnapshot(ref, { signal, allowUnread: true }));
    const config = await readConfig(snapshot.ref, snapshot.configFile);
    const settings = settingsFor(context.settings, handoff, config.layer);
    const fixer = handoff?.callerFixes ? 'caller' : settings.agent.kind === 'none' ? 'none' : 'agent';
    const policy: Policy = { settings, enrolment, fixer, configError: config.error, configWarnings: config.warnings };
    return { ...assess(snapshot, memory, policy, Date.now()), snapshot };
  };
}
