import { expect, it } from '@jest/globals';
import { tryAgent } from '../../activities/agent/trial.ts';
import { machine, never, settingsWith } from './stand-ins.ts';

const MEND = `fs.writeFileSync('sum.js', fs.readFileSync('sum.js', 'utf8').replace('-', '+'));`;

it.each([
  [
    `${MEND} answer('fixed', { costUsd: 0.02, tokens: 1200 })`,
    'ok',
    /mended the line in .*\nIt cost \$0\.02, 1,200 tokens/,
  ],
  [`answer('fixed')`, 'fail', /did not mend the line\. Its verdict was fixed/],
  [`${MEND} answer('needs_human')`, 'fail', /did not call it fixed/],
  ['process.exit(77)', 'fail', /refused by its provider.*\nTranscript: /],
])('the trial judges an agent that does %s', async (body, status, detail) => {
  const host = machine();
  const settings = settingsWith({ command: host.script('agent', body), verify: ['no-such-check'] });
  const env = { ...host.env, PATH: `${host.bin}:/usr/bin:/bin` };
  expect(await tryAgent({ settings, stateDir: host.stateDir, env, warn: () => {} }, never)).toEqual({
    status,
    detail: expect.stringMatching(detail),
  });
});

it.each([
  ['codex-cli 0.99.0', 'warn', /codex 0\.99\.0 is older than the tested/],
  ['codex-cli 1.0.0', 'ok', /Found/],
])("an evaluator's CLI that calls itself %s is %s", async (printed, status, detail) => {
  const host = machine();
  host.script('codex', `if (args.join() === '--version') console.log('${printed}')`);
  const { agent } = await host.agents({ command: host.script('agent', ''), evaluator: { kind: 'codex' } }).inspect();
  expect(agent).toEqual({ status, detail: expect.stringMatching(detail) });
});
