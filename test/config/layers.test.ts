import { expect, it } from '@jest/globals';
import { DEFAULT_SETTINGS } from '../../config/defaults.ts';
import { KEYS } from '../../config/keys.ts';
import { applyLayers, withoutHostKeys } from '../../config/layers.ts';
import { parseRepositoryConfig } from '../../config/repository.ts';

it('merges maps, replaces lists and lets later layers win', () => {
  const before = JSON.stringify(DEFAULT_SETTINGS);
  const settings = applyLayers(
    DEFAULT_SETTINGS,
    { watch: { maxTurns: 5, readyDelayMs: 1 }, botUsernames: ['a'], agent: { evaluator: { model: 'opus' } } },
    { watch: { maxTurns: 6, readyDelayMs: undefined }, botUsernames: [], agent: { evaluator: null } },
  );
  expect(settings).toEqual({
    ...DEFAULT_SETTINGS,
    botUsernames: [],
    watch: { ...DEFAULT_SETTINGS.watch, maxTurns: 6, readyDelayMs: 1 },
  });
  expect(JSON.stringify(DEFAULT_SETTINGS)).toBe(before);
});

it('leaves a repository nothing that runs, spends or trusts', () => {
  const { repositories, notify, github, agent, review } = withoutHostKeys(DEFAULT_SETTINGS);
  expect([repositories, notify, github]).toEqual([undefined, undefined, undefined]);
  expect(agent).toEqual({ debounceMs: 20_000, timeoutMs: 1_800_000 });
  expect(review).toEqual({ humans: 'resolve', bots: 'address', reviewers: [], maxBotRounds: 3 });
});

it.each(KEYS.filter(({ hostOnly }) => hostOnly).map(({ name }) => name))(
  "ignores %s in a repository's file, whatever it holds, and keeps the rest",
  async (name) => {
    expect(await parseRepositoryConfig(Buffer.from(`watch.maxTurns: 5\n${name}: [[x]]`), 'acme/shop')).toEqual({
      layer: { watch: { maxTurns: 5 } },
      warnings: [expect.stringContaining(`acme/shop:2: ignoring ${name}: `)],
    });
  },
);

it("refuses a repository's file with a wrong value", async () => {
  await expect(parseRepositoryConfig(Buffer.from('enroll.all: 3'), 'acme/shop')).rejects.toMatchObject({
    name: 'ConfigError',
    message: 'acme/shop:1: enroll.all must be true or false, but it is "3".',
  });
});
