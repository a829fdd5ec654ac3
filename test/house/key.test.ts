// oxlint-disable jest/no-standalone-expect -- the linter does not know that `itWith` gives a test block
import { join } from 'node:path';
import { expect, it } from '@jest/globals';
import { DEFAULT_SETTINGS } from '../../config/defaults.ts';
import { createAgents } from '../../activities/agent/index.ts';
import { hasBubblewrap, machine, never, write } from '../agent/stand-ins.ts';
import { itWith } from '../support/machine.ts';

/** Runs the branch's code, which succeeds only if it can read the key. */
function tryToRead(host, sandbox, signingKeys = ['~/keys/bot']) {
  const key = write(join(host.home, 'keys', 'bot'), 'decoy');
  const verify = [process.execPath, '-e', `process.exitCode = +(fs.readFileSync('${key}', 'utf8') !== 'decoy')`];
  const settings = { ...DEFAULT_SETTINGS.agent, sandbox, verify };
  const warn = (message) => host.warnings.push(message);
  return createAgents({ settings, stateDir: host.stateDir, env: host.env, warn, signingKeys }).verify(
    host.checkout,
    never,
  );
}

itWith('bubblewrap', hasBubblewrap)('the sandbox hides the signing key', async () => {
  const host = machine({ sandbox: true });
  expect([(await tryToRead(host, 'auto', [])).ok, (await tryToRead(host, 'auto')).ok]).toEqual([true, false]);
});

itWith('Linux', process.platform === 'linux')('nothing runs beside a signing key when no sandbox works', async () => {
  expect(await tryToRead(machine(), 'auto')).toEqual({
    ok: false,
    output: expect.stringContaining('commits.signingKey'),
  });
});

it('warns an operator who has turned the sandbox off', async () => {
  const host = machine();
  expect(await tryToRead(host, 'off')).toEqual({ ok: true });
  expect(host.warnings).toEqual([expect.stringContaining('commits.signingKey')]);
});
