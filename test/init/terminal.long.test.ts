// `script` gives the CLI a pseudo-terminal, which has no size, and passes keys on to it.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { stripVTControlCharacters } from 'node:util';
import { afterAll, beforeAll, expect } from '@jest/globals';
import { startSimulator } from '../../simulator/index.ts';
import { CLI } from '../support/cli.ts';
import { findProgram, itWith } from '../support/machine.ts';
import { startTemporal } from '../support/temporal.ts';
import { until } from '../support/wait.ts';
import { newMachine } from './support.ts';

const [DOWN, ENTER, CTRL_C] = ['\x1b[B', '\r', '\x03'];
const test = itWith("util-linux's script and bubblewrap", findProgram('script') && findProgram('bwrap'));

let github, temporal;
const children = [];
beforeAll(async () => {
  [github, temporal] = await Promise.all([startSimulator(), startTemporal()]);
});
afterAll(() => {
  for (const child of children) child.kill('SIGKILL');
  return github.close();
});

function inTerminal(args, { agents = [], real = [] }) {
  const env = { ...github.env(), ...temporal.env, SHELL: '/bin/sh', TERM: 'xterm' };
  const machine = newMachine({ agents, real, env });
  const line = `exec '${process.execPath}' '${CLI}' ${args}`;
  const child = spawn(findProgram('script'), ['-qec', line, '/dev/null'], { env: machine.env, cwd: machine.env.HOME });
  children.push(child);
  let output = '';
  child.stdout.setEncoding('utf8').on('data', (text) => (output += text));
  const screen = () => stripVTControlCharacters(output);
  return {
    ...machine,
    screen,
    exited: once(child, 'close').then(([code]) => code),
    async answer(question, keys) {
      await until(`it shows "${question}"`, () => screen().includes(question));
      child.stdin.write(keys);
    },
  };
}

test('asks which agent, confines it, and starts none when the trial is declined', async () => {
  const session = inTerminal('init', { agents: ['claude', 'codex'], real: ['bwrap'] });
  await session.answer('Which agent', DOWN + ENTER);
  await session.answer('Try the agent', ENTER);
  expect(await session.exited).toBe(0);
  expect(session.config()).toMatch(/kind: codex #.*\n {2}sandbox: required #.*\n {2}network: restricted #/);
  expect(session.screen()).toMatch(/GitHub +shepherd on[^]*ok +sandbox[^]*All set/);
  expect(session.agentRuns()).toEqual([]);
});

test('does not ask for the only agent, and tries it when told to', async () => {
  const session = inTerminal('init', { agents: ['claude'] });
  await session.answer('Try the agent', 'y');
  expect(await session.exited).toBe(0);
  expect(session.screen()).not.toContain('Which agent');
  expect(session.screen()).toMatch(/No sandbox works here[^]*fail +trial[^]*Still missing: trial/);
  expect(session.agentRuns()).not.toEqual([]);
});

test('writes nothing after Ctrl-C', async () => {
  const session = inTerminal('init', { agents: ['claude', 'codex'] });
  await session.answer('Which agent', CTRL_C);
  expect([await session.exited, existsSync(session.file)]).toEqual([130, false]);
});

test("asks for an App's owner and webhook, again after a bad answer", async () => {
  const session = inTerminal('init --app --no-open', {});
  await session.answer('Which organization', `acme/${ENTER}`);
  await session.answer("Give the organization's name", `\x7f${ENTER}`);
  await session.answer('At which URL', `https://ci.example.com${ENTER}`);
  const [link] = await until('it shows the link', () => /http:\S+state=\w{48}/.exec(session.screen()));
  expect(await (await fetch(link)).text()).toMatch(/ci\.example\.com\/webhooks[^]*\/organizations\/acme\/settings/);
  await session.answer(link, CTRL_C);
  expect(await session.exited).toBe(130);
});
