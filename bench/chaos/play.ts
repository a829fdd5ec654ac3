// Opens the pull requests of a run as fast as the machine sees them through, and lets the blows fall among them.
import { setTimeout as pause } from 'node:timers/promises';
import { MINUTE, SECOND } from '../../core/basics/duration.ts';
import { seededRandom } from '../../simulator/random.ts';
import type { Rig } from '../rig/rig.ts';
import { until } from '../rig/wait.ts';
import { isEarly, silence, type Case } from './endings.ts';
import { ciPrinting, Life } from './life.ts';
import type { Scene } from './scenes.ts';
import { LAGGY, PLAIN, type Repository, type Story } from './stories/story.ts';
import { shuffled, type Storm } from './storm.ts';

export interface Part {
  story: Story;
  repository: Repository;
  fullName: string;
  seed: number;
}

const MOST_UNDER_WAY = 60;
const GAP_MS = 300;
/** One that takes longer waits for a timeout, and costs little. */
const BUSY_MS = MINUTE;

/** Every story gets its turn before any is repeated. */
export function cast(stories: Story[], lives: number, random: () => number): Part[] {
  const rounds = Array.from({ length: Math.ceil(lives / stories.length) }, () => shuffled(stories, random));
  return rounds
    .flat()
    .slice(0, lives)
    .map((story, index) => {
      const repository = story.repository ?? (random() < 0.5 ? PLAIN : LAGGY);
      const fullName = `acme/${repository.name}${story.isAlone ? `-${index}` : ''}`;
      return { story, repository, fullName, seed: Math.floor(random() * 2 ** 31) };
    });
}

export function createRepositories({ github }: Rig, parts: Part[]): void {
  const ci = ciPrinting(github.createToken('deployer'));
  for (const [name, repository] of new Map(parts.map((part) => [part.fullName, part.repository]))) {
    const repo = github.createRepo(name, { ci, ...repository.options });
    repository.afflict?.(repo);
  }
}

/** Each blow has its share of the lives. It falls when half of them are open, and the others open meanwhile. */
export async function play(rig: Rig, storm: Storm, { blows, wideCause }: Scene, parts: Part[]): Promise<Case[]> {
  const { github, posts } = rig;
  const cases = new Map<string, Case>();
  const plays: unknown[] = [];
  let underWay: { one: Case; since: number }[] = [];

  github.onWrite((write) => {
    const one = cases.get(`${write.repo}#${write.number}`);
    if (one && isEarly(one, write)) one.early.push(write);
  });

  function hasRoom(): boolean {
    underWay = underWay.filter(({ one, since }) => Date.now() < since + BUSY_MS && silence(one).length > 0);
    return underWay.length < MOST_UNDER_WAY;
  }

  async function open(some: Part[]): Promise<void> {
    for (const { story, fullName, seed } of some) {
      await until('there is room for a life', hasRoom, 2 * BUSY_MS, GAP_MS);
      const life = new Life(github.repo(fullName), story.code, story.isRequested && []);
      const one = { story, life, isEnrolled: false, state: null, early: [], posts, wideCause };
      cases.set(life.pr.ref, one);
      underWay.push({ one, since: Date.now() });
      if (story.isRequested) life.pr.comment('/shepherd watch');
      const random = seededRandom(seed);
      plays.push(story.play?.(life, { github, later: () => pause(random() * 4 * SECOND) }));
      await pause(GAP_MS);
    }
  }

  const upTo = (blow: number): number => Math.round((parts.length * blow) / blows.length);
  if (blows.length === 0) await open(parts);
  for (const [index, blow] of blows.entries()) {
    await open(parts.slice(upTo(index), upTo(index + 0.5)));
    await Promise.all([blow(storm), open(parts.slice(upTo(index + 0.5), upTo(index + 1)))]);
    // The next blow should meet a product that has got up again.
    await pause(2 * SECOND);
  }
  await Promise.all(plays);
  return [...cases.values()];
}
