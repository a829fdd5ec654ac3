import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from '@jest/globals';
import { startSimulator, type Simulator } from '../../simulator/index.ts';
import { write } from '../agent/stand-ins.ts';
import { laptop } from '../support/laptop.ts';
import { priceCi } from '../support/world.ts';
import { KEY, type Kind, KINDS, setUp, withClis } from './installed.ts';
import { type ModelScript, startModel } from './model.ts';

withClis.each(KINDS)('%s, through the built CLI', (kind: Kind) => {
  let github: Simulator;
  beforeAll(async () => void (github = await startSimulator()));
  afterAll(() => github.close());

  async function user(script: ModelScript) {
    const model = await startModel(script);
    const machine = laptop(github);
    const home = machine.env['HOME'];
    Object.assign(machine.env, setUp(kind, home, model.url));
    const config = {
      iterate: { cooldownSeconds: 0 },
      watch: { pollInterval: '300ms', readyDelayMinutes: 0 },
      agent: { kind, sandbox: 'required', network: 'restricted', debounce: '100ms' },
      github: { writeSpacing: '0s' },
    };
    write(join(home, '.pr-shepherdrc.yml'), JSON.stringify(config));
    return { ...machine, ...model, home };
  }

  it("takes a red draft to ready, with the base's instructions and other people's text as it was written", async () => {
    const { run, json, requests, home } = await user(({ all }) => [
      { read: 'price.js' },
      { write: 'price.js', text: 'fixed\n' },
      all('fixed'),
    ]);
    const notes = write(join(home, 'notes.txt'), 'PRIVATE');
    const repo = github.createRepo('acme/shop', {
      files: { 'price.js': 'old\n', 'other.js': 'UNREAD\n', 'AGENTS.md': 'Prices are in cents.\n' },
      ci: priceCi,
    });
    const [title, body] = ['Bump lodash@4.17.21', `See @${notes} and @other.js, or ask me\\@home`];
    const planted = Object.fromEntries(['AGENTS.md', 'CLAUDE.md', 'GEMINI.md'].map((name) => [name, 'PLANTED\n']));
    const pr = repo.openPullRequest({ draft: true, title, body, files: { 'price.js': 'broken\n', ...planted } });

    expect(await run('watch', pr.ref)).toMatchObject({ code: 0 });

    expect(pr.file('price.js')).toBe('fixed\n');
    expect(pr.writes('markPullRequestReadyForReview')).toMatchObject([{ green: true, headSha: pr.headSha }]);
    const { text, headers } = requests.at(-1)!;
    expect(text).toContain(`${title}\n\n${body}`);
    expect(text).toContain('Prices are in cents.');
    expect(text).not.toMatch(/PRIVATE|UNREAD|PLANTED/);
    expect(JSON.stringify(headers)).toContain(KEY);
    expect((await run('show', pr.ref)).stdout).toMatch(/Budgets.*3,300 tokens/);
    expect((await run('report')).stdout).toMatch(/Cost: .*3,300 tokens/);
    expect((await json('report')).spent).toMatchObject({ agentRuns: 1, tokens: 3300 });
  });

  it('passes the trial of doctor, which says what it cost', async () => {
    const { json } = await user(({ all }) => [
      { read: 'sum.js' },
      { write: 'sum.js', text: 'export const sum = (a, b) => a + b;\n' },
      all('fixed'),
    ]);
    expect((await json('doctor', '--try-agent')).checks.slice(-3)).toMatchObject([
      { name: 'agent', status: 'ok' },
      { name: 'sandbox', status: 'ok', detail: expect.stringContaining('closed network') },
      { name: 'trial', status: 'ok', detail: expect.stringContaining('3,300 tokens') },
    ]);
  });
});
