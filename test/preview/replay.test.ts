// To turn a report into a test, put its file in test/fixtures/previews/ and correct the `action` that was wrong.
import { readdirSync, readFileSync } from 'node:fs';
import { expect, it } from '@jest/globals';
import { replayPreview } from '../../cli/preview/saved.ts';

const folder = new URL('../fixtures/previews/', import.meta.url);
const actionsOf = (pullRequests) => pullRequests.map(({ pr, action }) => `${pr} ${action}`);

it.each(readdirSync(folder))('decides as %s says', (name) => {
  const saved = JSON.parse(readFileSync(new URL(name, folder), 'utf8'));
  const read = saved.pullRequests.filter(({ sighting }) => sighting);
  expect(read).not.toEqual([]);
  expect(actionsOf(replayPreview(saved))).toEqual(actionsOf(read));
});
