// One way to break each promise, so that each check can be seen to fail. Only a run's own copy of `dist/` is changed.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { CheckName } from './checks.ts';

interface Sabotage {
  what: string;
  /** The story in which it shows. */
  story: string;
  find: RegExp;
  put: string;
}

function returning(name: string, value: string): Pick<Sabotage, 'find' | 'put'> {
  return { find: new RegExp(`function ${name}\\d*\\(.*\\) \\{$`, 'm'), put: `$& return ${value};` };
}

export const SABOTAGES: Record<CheckName, Sabotage> = {
  stuck: { what: 'It never reruns CI', story: 'lost runner', ...returning('rerunTransient', 'null') },
  silent: {
    what: 'It never asks about a step that keeps failing',
    story: 'no push works',
    ...returning('askIfStalled', 'arguments[0]'),
  },
  twice: { what: 'It does not know its own replies', story: 'every answer lost', ...returning('markerValues', '[]') },
  'lost-commit': {
    what: 'It pushes without a lease',
    story: 'push during our push',
    find: /`--force-with-lease=[^`]*`/,
    put: '"--force"',
  },
  'not-green': { what: 'It does not wait for checks', story: 'slow CI', ...returning('awaitChecks', 'null') },
  unanswered: { what: 'It overlooks review threads', story: 'suggestion', ...returning('threadAsFeedback', 'null') },
  secret: {
    what: "The agent gets the worker's environment",
    story: 'failing test',
    ...returning('allowedEnv', 'arguments[0]'),
  },
};

/** The files of `dist` that a sabotage changes, with their new text. */
function sabotaged(dist: string, name: CheckName): { file: string; text: string }[] {
  const { find, put } = SABOTAGES[name];
  const changes = readdirSync(dist)
    .filter((file) => file.endsWith('.js'))
    .map((file) => ({ file, text: readFileSync(join(dist, file), 'utf8') }))
    .filter(({ text }) => find.test(text))
    .map(({ file, text }) => ({ file, text: text.replace(find, put) }));
  if (changes.length === 0)
    throw new Error(`dist/ has nothing like ${find}. Update "${name}" in bench/chaos/sabotage.ts.`);
  return changes;
}

export function sabotage(dist: string, name: CheckName): void {
  for (const { file, text } of sabotaged(dist, name)) writeFileSync(join(dist, file), text);
}
