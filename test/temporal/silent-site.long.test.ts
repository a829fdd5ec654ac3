import { expect, it } from '@jest/globals';
import { findTemporalBinary } from '../../worker/temporal/index.ts';
import { tempDir } from '../support/machine.ts';
import { bystander } from './support.ts';

it('gives up on a silent download site, and says what to install', async () => {
  const downloadSite = `http://127.0.0.1:${(await bystander()).port}`;
  await expect(findTemporalBinary({ env: { HOME: tempDir(), PATH: tempDir() }, downloadSite })).rejects.toThrow(
    /no answer for 3 s\n.*none of micromamba, mamba, conda is on PATH\nInstall it from .*TEMPORAL_CLI_PATH.*TEMPORAL_ADDRESS/,
  );
});
