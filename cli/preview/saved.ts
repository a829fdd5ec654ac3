// The file of `preview --save`, and how a test replays it.
import { createRedactor } from '../../activities/agent/environment.ts';
import { DEFAULT_SETTINGS } from '../../config/defaults.ts';
import { applyLayers, withoutHostKeys, type SettingsLayer } from '../../config/layers.ts';
import type { Environment } from '../../core/api/endpoints.ts';
import type { Policy } from '../../core/model/decision.ts';
import type { Settings } from '../../core/model/settings.ts';
import { foresee, type ForeseenStep, type Sighting } from '../../core/preview/foresee.ts';
import { withoutBodies } from '../../core/preview/without-bodies.ts';
import type { Previewed } from './read-all.ts';

const FORMAT = 1;
/** Parts of a workflow file, or of a check, that hold free text which no rule reads. */
const UNREAD = new Map<string, unknown>([
  ['env', {}],
  ['services', null],
  ['container', null],
  ['summary', null],
]);

type SavedSighting = Omit<Sighting, 'policy'> & { policy: Omit<Policy, 'settings'> & { settings: SettingsLayer } };

export interface SavedPreview {
  format: number;
  version: string;
  repository: string;
  /** `action` is what the preview said. A pull request that could not be read has no sighting. */
  pullRequests: (Pick<Previewed, 'pr' | 'action' | 'reason'> & { sighting?: SavedSighting })[];
}

export function serializePreview(
  about: Pick<SavedPreview, 'version' | 'repository'>,
  all: Previewed[],
  env: Environment,
): string {
  const pullRequests = all.map(({ pr, action, reason, sighting }) => {
    if (!sighting) return { pr, action, reason };
    const bare = withoutBodies(sighting);
    const policy = { ...bare.policy, settings: whatRulesRead(bare.policy.settings) };
    // The printed reason may quote a log.
    return { pr, action, reason: foresee(bare).reason, sighting: { ...bare, policy } };
  });
  const saved: SavedPreview = { format: FORMAT, ...about, pullRequests };
  const redact = createRedactor(env, []);
  const clean = (key: string, value: unknown): unknown =>
    UNREAD.has(key) ? UNREAD.get(key) : typeof value === 'string' ? redact(value) : value;
  return `${JSON.stringify(saved, clean, 2)}\n`;
}

/** The operator's other keys are command lines and addresses, which may hold a secret of any shape. */
function whatRulesRead(settings: Settings): SettingsLayer {
  const shared = withoutHostKeys(settings);
  const { kind, maxRuns, maxCostUsd } = settings.agent;
  return { ...shared, review: settings.review, agent: { kind, maxRuns, maxCostUsd } };
}

/** What today's rules make of each pull request that was read. */
export function replayPreview({ format, pullRequests }: SavedPreview): (ForeseenStep & { pr: string })[] {
  if (format !== FORMAT) throw new Error(`This saved preview has format ${format}, and only ${FORMAT} can be read.`);
  return pullRequests.flatMap(({ pr, sighting }) => {
    if (!sighting) return [];
    const policy = { ...sighting.policy, settings: applyLayers(DEFAULT_SETTINGS, sighting.policy.settings) };
    return { pr, ...foresee({ ...sighting, policy }) };
  });
}
