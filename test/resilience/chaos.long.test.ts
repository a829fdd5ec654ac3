import { expect, it } from '@jest/globals';
import { CHECKS, type CheckName } from '../../bench/chaos/checks.ts';
import { runChaos } from '../../bench/chaos/run.ts';
import { SABOTAGES } from '../../bench/chaos/sabotage.ts';
import { STORIES } from '../../bench/chaos/stories/index.ts';

it('keeps its seven promises through every story and every blow of a chaos run', async () => {
  const { breaches, timelines, faults, kills } = await runChaos({ seed: 1, lives: STORIES.length });
  expect([...Object.values(breaches).flat(), ...timelines]).toEqual([]);
  expect(faults).toBeGreaterThan(0);
  expect(kills).toBe(5);
}, 600_000);

it('is not silent in the story of that sabotage when nothing is broken', async () => {
  const { breaches, endings } = await runChaos({ seed: 1, lives: 1, calm: [SABOTAGES.silent.story] });
  expect([Object.values(breaches).flat(), endings]).toEqual([[], ['stall-timeout']]);
}, 200_000);

it.each(Object.keys(CHECKS) as CheckName[])(
  'can still be broken on purpose, and the check "%s" catches it',
  async (name) => {
    const { breaches } = await runChaos({ seed: 1, lives: 1, broken: name });
    expect(breaches[name]).toContainEqual(expect.any(String));
  },
  200_000,
);
