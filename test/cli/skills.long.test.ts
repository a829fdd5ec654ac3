// Each command is taken from a skill's own text, and run by a shell as an agent would run it.
import { execFile } from 'node:child_process';
import { readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from '@jest/globals';
import { parse } from 'yaml';
import { FAILED, useScenes } from '../one-shot/support.ts';
import { CLI, startCli } from '../support/cli.ts';
import { tempDir } from '../support/machine.ts';
import { temporalBinary } from '../support/temporal.ts';
import { until } from '../support/wait.ts';
import { LOST_RUNNER } from '../support/world.ts';

const scene = useScenes();
const read = (path: string) => readFileSync(new URL(`../../${path}`, import.meta.url), 'utf8');
const skill = (name: string) => read(`plugin/skills/${name}/SKILL.md`);
const commandsIn = (text: string) => text.match(/pr-shepherd (?:check|resolve|watch) [^`\n]*/g) ?? [];

const WATCHING = {
  env: { TEMPORAL_CLI_PATH: temporalBinary() },
  config:
    'iterate: { cooldownSeconds: 0, fixAttemptsPerThread: 1 }\nwatch: { pollInterval: 300ms, readyDelayMinutes: 0 }\nagent: { debounce: 0s }',
};

function shell({ place, pr }, command: string, blanks = {}) {
  const bin = tempDir();
  symlinkSync(CLI, join(bin, 'pr-shepherd'));
  const line = command.replace(/<(\w+)>|\$ARGUMENTS/g, (_, name = 'PR') => `'${{ PR: pr.url, ...blanks }[name]}'`);
  const options = { cwd: place.cwd, env: { ...place.env, PATH: `${bin}:${place.env.PATH}` } };
  return new Promise<{ code: unknown; stdout: string; stderr: string }>((resolve) => {
    execFile('sh', ['-c', line], options, (error, stdout, stderr) =>
      resolve({ code: error?.code ?? 0, stdout, stderr }),
    );
  });
}

it('is laid out as the installers expect, and never fetches a package', () => {
  const [listed] = JSON.parse(read('.claude-plugin/marketplace.json')).plugins;
  const { version } = JSON.parse(read('package.json'));
  expect(JSON.parse(read(`${listed.source}/.claude-plugin/plugin.json`))).toMatchObject({ name: listed.name, version });
  const names = readdirSync(new URL(`../../${listed.source}/skills`, import.meta.url));
  expect(names).toEqual(['check', 'monitor', 'resolve']);
  for (const name of names) {
    expect(parse(skill(name).split('---\n')[1])).toMatchObject({ name, description: expect.any(String) });
    expect(skill(name)).not.toMatch(/npx|npm i/);
  }
  // Each one is run below.
  expect(names.map((name) => skill(name).match(/(?<![\w-])pr-shepherd \w/g).length)).toEqual([1, 1, 2]);
});

it('check tells what holds it up, and writes nothing', async () => {
  const here = scene();
  here.thread('Rename this.');
  const { code, stdout } = await shell(here, commandsIn(skill('check'))[0]);
  expect([code, stdout]).toEqual([3, expect.stringContaining('Rename this.')]);
  expect(here.written()).toEqual([]);
});

it('resolve lists every item, and closes those that it is given', async () => {
  const here = scene({ config: 'review: { humans: hide }' });
  const [fixed, declined, comment] = [here.thread('Rename this.'), here.thread('Rewrite it.'), here.pr.comment('Why?')];
  here.checkOut();
  const [fetch, close] = commandsIn(skill('resolve'));
  const { stdout } = await shell(here, fetch);
  for (const { id } of [fixed, declined, comment]) expect(stdout).toContain(id);

  expect(await shell(here, close, { THREADS: fixed.id, COMMENTS: comment.id })).toMatchObject({ code: 0 });
  expect([fixed.isResolved, declined.isResolved, comment.isMinimized]).toEqual([true, false, true]);
});

it('monitor waits through a rerun and its own restart, returns the work, and ends when it is ready', async () => {
  const here = scene({ ...WATCHING, repo: { ci: undefined }, pr: { draft: true } });
  const { pr } = here;
  const [monitor] = commandsIn(skill('monitor'));
  pr.setCheck('test', LOST_RUNNER);
  const first = startCli(['watch', pr.ref, '--until-action'], here.place);
  await until('it reruns', () => pr.writes('rerun-failed-jobs').length);
  expect(await first.kill('SIGKILL')).toMatchObject({ stdout: '' });

  pr.setCheck('test', FAILED);
  const work = await shell(here, monitor);
  expect(work).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/^# PR #1 \[FIX_CODE\]\n[^]*expected 2 to equal 3/),
  });

  pr.push({ files: { 'a.txt': 'mended\n' } });
  pr.setCheck('test', 'success');
  const [custom] = commandsIn(read('docs/use/agents.md'));
  expect(await shell(here, custom)).toMatchObject({ code: 2, stdout: expect.stringMatching(/^# PR #1 \[CANCEL\]/) });
  expect(here.written()).toEqual(['rerun-failed-jobs', 'markPullRequestReadyForReview']);
});

it("monitor escalates when the caller's pushes mend nothing, and runs no agent of its own", async () => {
  const here = scene({ ...WATCHING, repo: { ci: () => ({ test: FAILED }) } });
  const config = join(here.home, '.pr-shepherdrc.yml');
  const agent = `agent: { debounce: 0s, kind: command, sandbox: 'off', command: [touch, ${here.home}/ran] }`;
  writeFileSync(config, readFileSync(config, 'utf8').replace(/agent:.*/, agent));
  const next = () => here.json('watch', here.pr.ref, '--until-action');

  expect(await next()).toMatchObject({ code: 1, action: 'fix_code', fix: { checks: [{ name: 'test' }] } });
  here.pr.push({ files: { 'a.txt': 'still wrong\n' } });
  expect(await next()).toMatchObject({ code: 3, action: 'escalate', escalate: { triggers: ['fix-thrash'] } });
  expect(readdirSync(here.home)).not.toContain('ran');
});
