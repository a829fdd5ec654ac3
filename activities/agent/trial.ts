// Has the configured agent mend one line in a scratch repository, as it would in a pull request.
import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { formatDuration, MINUTE } from '../../core/basics/duration.ts';
import { oneLine } from '../../core/basics/text.ts';
import { describeCost, describeRefusedHosts } from '../../core/messages/agent.ts';
import type { AgentOutcome, AgentTask } from '../../core/model/fix.ts';
import { runGit } from '../git/run.ts';
import type { Env } from './environment.ts';
import { readAnswer, withScratch } from './files.ts';
import type { AgentHealth } from './health.ts';
import { type AgentsOptions, createAgents } from './index.ts';

const TIMEOUT_MS = 5 * MINUTE;
const BUDGET = { runs: 1, costUsd: 1 };

const FILE = 'sum.js';
const BROKEN = 'export const sum = (a, b) => a - b;\n';
const MENDED = /a\s*\+\s*b|b\s*\+\s*a/;

export async function tryAgent(options: AgentsOptions, signal: AbortSignal): Promise<AgentHealth> {
  const timeoutMs = Math.min(options.settings.timeoutMs, TIMEOUT_MS);
  // The operator's check and specialists are meant for their own repositories.
  const settings = { ...options.settings, timeoutMs, verify: null, evaluator: null, routes: [] };
  // Somebody is waiting, and a wrong key gets no better with time.
  const env = { CLAUDE_CODE_MAX_RETRIES: '1', ...options.env };

  return withScratch(options.stateDir, timeoutMs, async (workdir) => {
    const task = taskAt(await createRepository(workdir, env, signal));
    const request = { task, workdir, readOnlyPaths: [], label: 'trial', budget: BUDGET };
    const began = Date.now();
    const outcome = await createAgents({ ...options, settings, env }).work(request, signal);
    const fault = await faultIn(outcome, workdir);
    const { usage } = outcome;
    const spent = describeCost(usage);
    const lines = [
      fault ?? `The agent mended the line in ${formatDuration(Date.now() - began)}.`,
      spent ? `It cost ${spent}.` : !fault && 'It reported no cost.',
      usage.refusedHosts && describeRefusedHosts(usage.refusedHosts),
      ...usage.transcripts.map((path) => `Transcript: ${path}`),
    ];
    return { status: fault ? 'fail' : 'ok', detail: lines.filter(Boolean).join('\n') };
  });
}

/** Gives the commit's id. */
async function createRepository(workdir: string, env: Env, signal: AbortSignal): Promise<string> {
  const place = { workdir, gitDir: join(workdir, '.git'), env, signal };
  const config = { 'user.name': 'pr-shepherd', 'user.email': 'pr-shepherd@localhost' };
  await mkdir(place.gitDir);
  await writeFile(join(workdir, FILE), BROKEN);
  for (const args of [
    ['init', '-q'],
    ['add', FILE],
    ['commit', '-q', '-m', 'Add sum'],
  ])
    await runGit(place, args, { config });
  return (await runGit(place, ['rev-parse', 'HEAD'])).stdout.toString().trim();
}

function taskAt(headSha: string): AgentTask {
  const text = `The check "test" failed: sum(2, 3) gives -1, and should give 5. In ${FILE}, replace "a - b" with "a + b".`;
  return {
    version: 1,
    repo: 'pr-shepherd/trial',
    number: 1,
    headSha,
    title: 'Add sum',
    body: '',
    guidance: [],
    issues: [],
    items: [{ id: 'test', kind: 'check', name: 'test', text, path: FILE, line: 1 }],
  };
}

/** The file decides, and not the agent's word. */
async function faultIn(outcome: AgentOutcome, workdir: string): Promise<string | null> {
  if (outcome.outcome !== 'finished') return outcome.reason;
  const [given] = outcome.verdicts;
  const said = given ? `Its verdict was ${given.verdict}: ${oneLine(given.note)}` : 'It gave no verdict.';
  const file = await readAnswer(join(workdir, FILE));
  if (!('text' in file) || !MENDED.test(file.text)) return `The agent ended, but did not mend the line. ${said}`;
  return given?.verdict === 'fixed' ? null : `The agent mended the line, but did not call it fixed. ${said}`;
}
