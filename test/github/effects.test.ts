import { expect, it } from '@jest/globals';
import { announce } from '../../activities/pull-request/effects/announce.ts';
import { createPullRequestReader } from '../../activities/pull-request/read.ts';
import { perform } from '../../activities/pull-request/perform.ts';
import { linkedIssues } from '../../activities/pull-request/effects/task.ts';
import { DEFAULT_SETTINGS } from '../../config/defaults.ts';
import { applyLayers } from '../../config/layers.ts';
import { newMemory } from '../../core/model/memory.ts';
import { createPermissions } from '../../github/repository/permissions.ts';
import { useSimulator } from './simulated.ts';

const setUp = useSimulator();
const { signal } = new AbortController();
const settings = applyLayers(DEFAULT_SETTINGS, {
  github: { writeSpacingMs: 50 },
});

async function assessed({ github, where }: ReturnType<typeof setUp>, { number }: { number: number }) {
  const read = createPullRequestReader({ github, settings });
  const brief = { ref: { ...where, number }, enrolment: 'request', memory: newMemory(Date.now()) } as const;
  const assessment = await read(brief, signal);
  return { assessment, brief, ...assessment };
}

it('gives a write that timed out time to land before its failure leads to the next read', async () => {
  const world = setUp();
  const pr = world.repo.openPullRequest({ files: { 'a.txt': 'a' } });
  world.repo.pushToBase({ files: { '.pr-shepherdrc.yml': 'watch: [' } });
  const { assessment, brief, situation } = await assessed(world, pr);
  const request = { ...brief, memory: situation.memory, effect: { kind: 'announce' } } as const;
  world.repo.faults.next('504', { operation: 'addComment' });

  await expect(perform(world, assessment, request, (step) => announce(step), signal)).rejects.toMatchObject({
    mayHaveApplied: true,
  });

  expect(Date.now() - world.repo.requests().at(-1).at).toBeGreaterThan(9 * settings.github.writeSpacingMs);
});

it("withholds a linked issue's text from an outside contributor's agent, where GitHub will not say who may write", async () => {
  const world = setUp();
  world.repo.grant('shepherd', 'read');
  const { number } = world.repo.openIssue({ author: 'reviewer', body: 'It rounds down.' });
  const pr = world.repo.openPullRequest({ fork: true, author: 'shepherd', body: `Fixes #${number}` });
  const { situation } = await assessed(world, pr);

  expect(await linkedIssues({ situation, client: world.client }, createPermissions(world.github))).toMatchObject([
    { number, body: expect.stringContaining('withheld') },
  ]);
});
