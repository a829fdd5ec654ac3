import { expect } from '@jest/globals';
import { hasBubblewrap } from '../agent/stand-ins.ts';
import { itWith } from '../support/machine.ts';
import { useWorld } from '../support/world.ts';
import { RED, stop, written } from './support.ts';

/** Asks the proxy for the address in the branch's file `wanted`, and then gives up without saying why. */
const AGENT = `
const fs = require('node:fs');
const { hostname, port } = new URL(process.env.HTTP_PROXY);
const items = JSON.parse(fs.readFileSync(process.env.PR_SHEPHERD_TASK)).items.map(({ id }) => ({ id, verdict: 'needs_human' }));
require('node:http').get({ hostname, port, path: fs.readFileSync('wanted', 'utf8') }, () => {
  fs.writeFileSync(process.env.PR_SHEPHERD_RESULT, JSON.stringify({ items, tokens: 700 }));
  process.exit();
});`;

const world = useWorld({
  settings: { agent: { command: [process.execPath, '-e', AGENT], sandbox: 'required', network: 'restricted' } },
});

const test = itWith('bubblewrap', hasBubblewrap);
test('the question after a run names the host that the closed network refused', async () => {
  const repo = world.createRepo();
  const simulator = new URL(world.github.url);
  const pr = repo.openPullRequest({ ...RED, files: { ...RED.files, wanted: simulator.href } });
  const shepherd = await world.watch(pr);

  const { escalation, spent } = await shepherd.asks('needs-human');

  expect(escalation!.message).toContain(`refused ${simulator.host}. Add a host to agent.allowHosts`);
  expect([spent.tokens, written(pr)]).toEqual([700, 'comment']);
  await stop(shepherd);
});
