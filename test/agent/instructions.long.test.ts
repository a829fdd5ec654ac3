import { expect, it } from '@jest/globals';
import { writes } from '../support/agent.ts';
import { FIX, RED } from '../scenarios/support.ts';
import { useWorld } from '../support/world.ts';

const world = useWorld();

async function instructionsFrom(base: Record<string, string>, branch: Record<string, string>) {
  const repo = world.createRepo({ files: { 'price.js': 'old\n', ...base }, agent: writes(FIX) });
  const pr = repo.openPullRequest({ ...RED, files: { ...RED.files, ...branch } });
  // The branch has never had this one, so it must be fetched.
  repo.pushToBase({ files: { 'web/AGENTS.md': 'Use hooks.' } });
  await (await world.watch(pr)).ends('ready');
  const [{ task, prompt }] = repo.agentRuns();
  return { files: task.instructions!, prompt };
}

it.concurrent("an agent gets the base's instructions for the files that the branch changes, each once", async () => {
  const scoped = (globs: string) => `---\napplyTo: ${globs}\n---\nRules for ${globs}`;
  const { files, prompt } = await instructionsFrom(
    {
      'AGENTS.md': 'Prices are in cents.',
      'CLAUDE.md': 'See @docs/style.md and @../../outside.md',
      'GEMINI.md': 'Prices are in cents.',
      'docs/style.md': 'Short names.',
      '.github/copilot-instructions.md': 'No new dependencies.',
      '.github/instructions/web.instructions.md': scoped('"**/*.{ts,tsx},docs/**"'),
      '.github/instructions/go.instructions.md': scoped('"**/*.go"'),
      'server/AGENTS.md': 'Not for this change.',
    },
    { 'AGENTS.md': 'PLANTED', 'web/cart/AGENTS.md': 'PLANTED', 'web/cart/view.tsx': 'view\n' },
  );
  expect(files.map(({ path }) => path)).toEqual([
    'AGENTS.md',
    'CLAUDE.md',
    '.github/copilot-instructions.md',
    'web/AGENTS.md',
    '.github/instructions/web.instructions.md',
    'docs/style.md',
  ]);
  for (const { text } of files) expect(prompt).toContain(text);
  expect(prompt).not.toContain('PLANTED');
});

it.concurrent('long instructions are cut, and crowd out no short ones', async () => {
  const long = Object.fromEntries(
    ['AGENTS.md', 'CLAUDE.md', 'GEMINI.md'].map((name) => [name, `${name}\n`.repeat(50_000)]),
  );
  const { files } = await instructionsFrom(long, { 'web/view.js': 'view\n' });
  expect(files.map(({ text }) => text.length)).toEqual([21_330, 21_330, 21_330, 10]);
});
