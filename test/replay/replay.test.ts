// A failure here means that running pull requests would be stuck after an upgrade. See docs/develop/contributing.md.
import { fileURLToPath } from 'node:url';
import { expect, it } from '@jest/globals';
import { replayFaults } from '../../bench/rig/replay.ts';
import { readRecordings, releases, THIS_RELEASE, type Recording } from './archive.ts';

/** What went wrong with each, or null. */
async function replay(recordings: Recording[]) {
  const faults = await replayFaults(fileURLToPath(new URL('../..', import.meta.url)), recordings);
  return faults.map((fault, index) => (fault === null ? null : `${recordings[index].name}: ${fault}`));
}

it('has the histories of this release, in every phase', () => {
  expect(readRecordings(THIS_RELEASE).map(({ name }) => name)).toEqual(
    expect.arrayContaining(['watching', 'fixing', 'escalated', 'ready', 'done', 'repository enrolling']),
  );
});

it.each(releases())('replays the histories of %s', async (release) => {
  const recordings = readRecordings(release);
  expect(await replay(recordings)).toEqual(recordings.map(() => null));
});

it('notices when the code no longer does what a history says', async () => {
  const fixing = readRecordings(THIS_RELEASE).find(({ name }) => name === 'fixing');
  const other = JSON.parse(JSON.stringify(fixing).replace('{"name":"fix"}', '{"name":"mend"}'));
  expect(await replay([other])).toEqual([expect.stringMatching(/nondeterminism/i)]);
});
