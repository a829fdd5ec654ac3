// Reads a pull request and its repository's config, and asks the rules.
import { applyLayers, withoutHostKeys } from '../../config/layers.ts';
import { assess, type Assessment } from '../../core/assess.ts';
import { SECOND } from '../../core/basics/duration.ts';
import { pullRequestName } from '../../core/model/refs.ts';
import type { Snapshot } from '../../core/model/snapshot.ts';
import type { Policy } from '../../core/model/decision.ts';
import type { Settings, SettingsLayer } from '../../core/model/settings.ts';
import type { Permissions } from '../../github/repository/permissions.ts';
import { createSnapshotReader } from '../../github/snapshot/read.ts';
import type { ActivityContext } from '../context.ts';
import { createRepositoryConfigReader } from '../repository-config.ts';
import type { Brief, LookRequest } from './types.ts';

/** How long a snapshot serves again after logs were read, which changes nothing on GitHub. */
const REUSE_MS = 3 * SECOND;

export type ReadPullRequest = (
  brief: Brief & Pick<LookRequest, 'mayReuse'>,
  signal: AbortSignal,
) => Promise<Assessment>;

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
  const diagnosed = new Map<string, { snapshot: Snapshot; readAt: number }>();

  return async ({ ref, enrolment, handoff, memory, mayReuse }, signal) => {
    for (const [name, { readAt }] of diagnosed) if (Date.now() > readAt + REUSE_MS) diagnosed.delete(name);
    const kept = mayReuse ? diagnosed.get(pullRequestName(ref)) : undefined;
    diagnosed.delete(pullRequestName(ref));
    const readAt = Date.now();
    const snapshot = kept?.snapshot ?? (await readSnapshot(ref, { signal, allowUnread: true }));
    const config = await readConfig(snapshot.ref, snapshot.configFile);
    const settings = settingsFor(context.settings, handoff, config.layer);
    const fixer = handoff?.callerFixes ? 'caller' : settings.agent.kind === 'none' ? 'none' : 'agent';
    const policy: Policy = { settings, enrolment, fixer, configError: config.error, configWarnings: config.warnings };
    const assessment = assess(snapshot, memory, policy, Date.now());
    if (!kept && assessment.decision.effect?.kind === 'diagnose')
      diagnosed.set(pullRequestName(ref), { snapshot, readAt });
    return assessment;
  };
}
