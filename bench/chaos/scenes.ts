// Where a chaos run takes place, and which blows fall there.
import { buildFirstRelease, buildTemporalServer } from '../rig/builds.ts';
import { startOnPostgres } from '../rig/postgres.ts';
import type { Launch, RigOptions } from '../rig/rig.ts';
import { REVOKED_TOKEN } from './endings.ts';
import { FIRST_RELEASE_STORIES } from './stories/index.ts';
import type { Story } from './stories/story.ts';
import { shuffled, type Storm } from './storm.ts';

export type Blow = (storm: Storm) => Promise<void> | void;

export interface Scene {
  workers: string[];
  /** In the order in which they fall. */
  blows: Blow[];
  /** All of them unless set. */
  stories?: Story[];
  /** It has no receiver. */
  isPolling?: true;
  launch?: Launch;
  startTemporal?: RigOptions['startTemporal'];
  /** The fault that comes to hold up every life, as a question must name it. */
  wideCause?: RegExp;
}

/** Folders with what a scene would otherwise build. */
export interface Prebuilt {
  release?: string | undefined;
  temporalServer?: string | undefined;
}

const TWO = ['one', 'two'];
const THREE = [...TWO, 'three'];

const OUTAGES: Blow[] = [
  (storm) => storm.restartTemporal(),
  (storm) => storm.takeGitHubDown(),
  (storm) => storm.revokeTokenBriefly(),
];
const loseWorker: Blow = (storm) => storm.loseWorker('two');

function passing(workers: string[]): Blow[] {
  return [
    (storm) => storm.replaceAllDuringWrite(),
    ...workers.map(
      (name): Blow =>
        (storm) =>
          storm.replace([name]),
    ),
    (storm) => storm.freeze('one'),
    ...OUTAGES,
  ];
}

export const SCENES = {
  team: (random) => ({ workers: TWO, blows: [...shuffled(passing(TWO), random), loseWorker] }),

  postgres(random, { temporalServer = buildTemporalServer() }) {
    const blows = shuffled<Blow>([...passing(THREE), (storm) => storm.restartDatabase()], random);
    const startTemporal: Scene['startTemporal'] = (folder) => startOnPostgres(folder, temporalServer);
    return { workers: THREE, blows: [...blows, loseWorker], startTemporal };
  },

  laptop(random) {
    const sleep: Blow = (storm) => storm.sleep();
    const blows = shuffled<Blow>([sleep, sleep, (storm) => storm.replace(['one']), ...OUTAGES], random);
    return { workers: ['one'], blows, isPolling: true };
  },

  upgrade(random, { release = buildFirstRelease() }) {
    const blows = shuffled(passing(TWO), random).toSpliced(4, 0, (storm) => storm.upgrade());
    return { workers: TWO, blows, stories: FIRST_RELEASE_STORIES, launch: { build: release } };
  },

  revoked: (random) => ({
    workers: TWO,
    blows: [...shuffled(passing(TWO), random), (storm) => storm.revokeToken()],
    wideCause: REVOKED_TOKEN,
  }),

  // No worker is replaced, since its disk would go with it.
  'full-disk': (random) => ({
    workers: TWO,
    blows: shuffled(OUTAGES, random).toSpliced(2, 0, (storm) => storm.fillDisks()),
    launch: { hasSmallDisk: true },
    wideCause: /no space left/i,
  }),
} satisfies Record<string, (random: () => number, prebuilt: Prebuilt) => Scene>;

export type SceneName = keyof typeof SCENES;
