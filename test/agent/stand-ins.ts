import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { spawnSync } from 'node:child_process';
import { dirname, join } from 'node:path';
import { createAgents } from '../../activities/agent/index.ts';
import type { AgentTask, AgentUsage, TaskItem } from '../../core/model/fix.ts';
import type { AgentSettings } from '../../core/model/settings.ts';
import { findProgram, tempDir } from '../support/machine.ts';

const bwrap = findProgram('bwrap');
export const hasBubblewrap =
  bwrap && spawnSync(bwrap, ['--ro-bind', '/', '/', '--unshare-pid', '--proc', '/proc', '/bin/true']).status === 0;

/** In scope in every stand-in. `report` reaches the test through the transcript, which works in a sandbox too. */
const PRELUDE = `
const fs = require('node:fs');
const { spawn, execFileSync } = require('node:child_process');
const { env } = process;
const args = process.argv.slice(2);
const task = env.PR_SHEPHERD_TASK && JSON.parse(fs.readFileSync(env.PR_SHEPHERD_TASK, 'utf8'));
const prompt = () => fs.readFileSync(0, 'utf8');
const result = (verdict, rest) => ({ summary: 'Done', items: task.items.map(({ id }) => ({ id, verdict, note: 'Why' })), ...rest });
const answer = (verdict, rest) => fs.writeFileSync(env.PR_SHEPHERD_RESULT, JSON.stringify(result(verdict, rest)));
const report = (facts) => console.error('REPORT ' + JSON.stringify(facts));
const attempt = (action) => { try { return action() ?? 'done'; } catch (error) { return error.code; } };
`;

export function item(id: string, kind: TaskItem['kind'] = 'check', rest: Partial<TaskItem> = {}): TaskItem {
  return { id, kind, text: `Text of ${id}`, path: null, line: null, ...rest };
}

export function taskWith(items: TaskItem[], rest: Partial<AgentTask> = {}): AgentTask {
  const pullRequest = { repo: 'acme/shop', number: 42, headSha: 'a'.repeat(40), title: 'Add a cart', body: '' };
  return { version: 1, ...pullRequest, guidance: [], issues: [], items, ...rest };
}

export function settingsWith(changes: Partial<AgentSettings>): AgentSettings {
  return {
    kind: 'command',
    command: null,
    model: null,
    env: [],
    sandbox: 'off',
    network: 'open',
    allowHosts: [],
    allowPaths: [],
    debounceMs: 0,
    timeoutMs: 60_000,
    maxRuns: 10,
    maxCostUsd: 20,
    concurrency: 1,
    verify: null,
    evaluator: null,
    routes: [],
    ...changes,
  };
}

export function write(path: string, text: string, mode = 0o644) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text, { mode });
  return path;
}

/** A worker's machine. Its PATH is one folder that holds only what the test puts there, so no real agent can run. */
export function machine({ sandbox = false } = {}) {
  const [bin, home, stateDir] = [tempDir(), tempDir(), tempDir()];
  const workdir = join(stateDir, 'checkouts', 'shop');
  write(join(workdir, 'cart.js'), 'broken');
  if (sandbox && bwrap) symlinkSync(bwrap, join(bin, 'bwrap'));
  const env: Record<string, string> = { PATH: bin, HOME: home };
  const warnings: string[] = [];
  const usages: AgentUsage[] = [];
  const checkout = { workdir, readOnlyPaths: [] as string[], label: 'acme/shop#42' };

  const agents = (changes: Partial<AgentSettings>) => {
    const settings = settingsWith({ sandbox: sandbox ? 'required' : 'off', ...changes });
    return createAgents({ settings, stateDir, env, warn: (message) => warnings.push(message) });
  };
  const request = (items = [item('ci')], budget = { runs: 10, costUsd: 20 }) => ({
    ...checkout,
    task: taskWith(items),
    budget,
    onUsage: (usage: AgentUsage) => usages.push(usage),
  });
  const transcripts = () => {
    const folder = join(stateDir, 'transcripts');
    return readdirSync(folder)
      .sort()
      .map((name) => readFileSync(join(folder, name), 'utf8'));
  };
  return {
    bin,
    home,
    stateDir,
    workdir,
    env,
    warnings,
    usages,
    checkout,
    agents,
    request,
    transcripts,
    script: (name: string, body: string, folder = bin) => [
      write(join(folder, name), `#!${process.execPath}${PRELUDE}${body}`, 0o755),
    ],
    work: (changes: Partial<AgentSettings>, ...rest: Parameters<typeof request>) =>
      agents(changes).work(request(...rest), never),
    reports: () =>
      transcripts().flatMap((text) => [...text.matchAll(/^REPORT (.*)/gm)].map(([, json = '']) => JSON.parse(json))),
    read: (name: string) => readFileSync(join(workdir, name), 'utf8'),
  };
}

export const never = new AbortController().signal;
