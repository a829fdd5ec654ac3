// oxlint-disable jest/no-standalone-expect -- the linter does not know that `itWith` gives a test block
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, it } from '@jest/globals';
import { startSimulator } from '../../simulator/index.ts';
import { hasBubblewrap } from '../agent/stand-ins.ts';
import { laptop } from '../support/laptop.ts';
import { itWith } from '../support/machine.ts';
import { kindsOfWrite, priceCi } from '../support/world.ts';
import { newKey } from './support.ts';

const github = await startSimulator();
afterAll(() => github.close());

itWith('bubblewrap', hasBubblewrap)('watch signs a fix with a key that its agent could not read', async () => {
  const key = newKey();
  const repo = github.createRepo('acme/signed', { ci: priceCi, requireSignatures: true });
  const pr = repo.openPullRequest({ files: { 'price.js': 'broken\n' }, signed: true });
  const script = `{ cat ${key.path} | wc -c; cat ${key.path}.pub | cut -c1-3; } > price.js; echo '{"items":[],"summary":"Mend it"}' > "$PR_SHEPHERD_RESULT"`;
  const machine = laptop(github, { agent: ['/bin/sh', '-c', script] });
  const file = join(machine.env['HOME'], '.pr-shepherdrc.yml');
  const config = JSON.parse(readFileSync(file, 'utf8'));
  const commits = { signingKey: key.path, signOff: true, style: 'conventional' };
  writeFileSync(file, JSON.stringify({ ...config, agent: { ...config.agent, sandbox: 'auto' }, commits }));

  expect(await machine.run('watch', pr.ref)).toMatchObject({ code: 0 });
  expect(pr.file('price.js')).toBe('0\nssh\n');
  expect(pr.commits().at(-1).message).toMatch(/^fix: mend it\n\nShepherd-Head: \w+\nSigned-off-by: shepherd <.*>$/);
  expect(repo.git(...key.trust.split(' '), 'log', '-1', '--format=%G?', pr.headSha)).toBe('G');
});

it("iterate asks Dependabot once, and does not send its caller to the bot's branch", async () => {
  const repo = github.createRepo('acme/bumped', { ci: priceCi });
  const pr = repo.openPullRequest({ author: 'dependabot[bot]', files: { 'price.js': 'fine\n' } });
  repo.pushToBase({ files: { 'price.js': 'theirs\n' } });
  const machine = laptop(github);
  const ticks = [await machine.json('iterate', pr.ref), await machine.json('iterate', pr.ref)];
  expect([ticks.map(({ action }) => action), kindsOfWrite(pr)]).toEqual([['wait', 'wait'], ['addComment']]);
});
