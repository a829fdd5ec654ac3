import { readFileSync } from 'node:fs';
import Sequencer from '@jest/test-sequencer';

const USES_TEMPORAL = /\b(useWorld|laptop|startTemporal|temporalBinary)\(/;

/** In a fresh clone jest goes by a file's size, so a short file of slow scenarios could start last and run alone. */
export default class SlowFirst extends Sequencer {
  async sort(tests) {
    const sorted = await super.sort(tests);
    const slow = new Set(sorted.filter(({ path }) => USES_TEMPORAL.test(readFileSync(path, 'utf8'))));
    return [...slow, ...sorted.filter((test) => !slow.has(test))];
  }
}
