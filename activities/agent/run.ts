// One start of one agent.
import { cp, mkdir, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { AgentTask, AgentUsage, TaskItem } from '../../core/model/fix.ts';
import { oneLine } from '../../core/basics/text.ts';
import type { CliReport } from './adapters/adapter.ts';
import type { Agent } from './choice.ts';
import { allowedEnv } from './environment.ts';
import { realPaths, withMovedAside, withScratch } from './files.ts';
import { configuredNetwork, type Host, launch, type Launched } from './host.ts';
import { isLoginProblem, isUsageLimit, resetTime } from './limits.ts';
import type { Exit } from './process.ts';
import { buildPrompt } from './prompt.ts';
import { describeRefusedEdits, madeAnew, stillUnwritten } from './refusals.ts';
import { parseResult, type Result, type AgentRole } from './result.ts';
import type { Transcript } from './transcripts.ts';

const MAX_REASON = 600;

export type FailedRun =
  | { outcome: 'failed' | 'blocked'; reason: string; summary?: string }
  | { outcome: 'usage-limit'; reason: string; resetsAt: number };

export type RunOutcome<R extends AgentRole> = ({ outcome: 'finished' } & Result<R>) | FailedRun;

interface AgentRun<R extends AgentRole> {
  agent: Agent;
  role: R;
  task: AgentTask;
  budgetUsd: number;
  transcript: Transcript;
}

interface CountedRun<R extends AgentRole> {
  ended: RunOutcome<R>;
  /** It did no work, so it does not count as a run. */
  wasTurnedAway: boolean;
  used: Pick<AgentUsage, 'costUsd' | 'tokens' | 'refusedHosts'>;
}

/** Resolves after an abort too, so that the caller can count the cost. */
export function runAgent<R extends AgentRole>(host: Host, run: AgentRun<R>): Promise<CountedRun<R>> {
  return withScratch(host.stateDir, host.settings.timeoutMs, async (scratch) => {
    // Where no sandbox can make the checkout read-only, the evaluator gets a copy.
    const workdir = run.role === 'evaluator' && !host.sandbox ? join(scratch, 'checkout') : host.workdir;
    if (workdir !== host.workdir) await cp(host.workdir, workdir, { recursive: true, verbatimSymlinks: true });

    const { branchSettings = [], needlessHosts = [] } = run.agent.adapter;
    const { exit, reply, lostEdits } = await withMovedAside(workdir, branchSettings, scratch, async (moved) => {
      const began = Date.now();
      const [exit, reply] = await converse({ ...host, workdir }, run, scratch);
      const unwritten = await stillUnwritten(workdir, reply.refusedEdits ?? [], began);
      return { exit, reply, lostEdits: [...unwritten, ...(await madeAnew(workdir, moved))] };
    });
    if ('text' in reply.answer) await run.transcript.add({ result: reply.answer.text });

    const refusedHosts = exit.refusedHosts.filter((name) => !needlessHosts.includes(name));
    const used = { costUsd: reply.costUsd ?? 0, tokens: reply.tokens, refusedHosts };
    const ended = judge(host, run, exit, reply);
    if (ended.outcome === 'finished' && run.role === 'fixer' && lostEdits.length > 0) {
      const reason = host.redact(describeRefusedEdits(lostEdits, host.sandbox !== null));
      return { ended: { outcome: 'blocked', reason }, wasTurnedAway: false, used };
    }
    return { ended, wasTurnedAway: ended.outcome === 'usage-limit' || ended.outcome === 'blocked', used };
  });
}

async function converse(host: Host, run: AgentRun<AgentRole>, scratch: string): Promise<[Launched, CliReport]> {
  const { agent, role, budgetUsd, transcript } = run;
  const task = { ...run.task, items: await Promise.all(run.task.items.map(withRealLogFile)) };
  const { adapter, argv, model } = agent;
  const exchange = join(scratch, 'exchange');
  const [taskFile, resultFile] = [join(exchange, 'task.json'), join(exchange, 'result.json')];
  const prompt = buildPrompt({ role, task, extra: agent.prompt, delivery: adapter.delivery });
  const env = allowedEnv(host.env, [...host.settings.env, ...adapter.variables]);
  const plan = await adapter.plan({
    role,
    model,
    prompt,
    argv,
    env,
    budgetUsd,
    exchange,
    resultFile,
    workdir: host.workdir,
    logFolders: [...new Set(task.items.flatMap(({ logFile }) => (logFile ? [dirname(logFile)] : [])))],
    sandboxed: host.sandbox !== null,
    restricted: host.settings.network === 'restricted',
  });
  for (const [path, text] of Object.entries({ ...plan.files, [taskFile]: JSON.stringify({ ...task, role, model }) })) {
    await mkdir(dirname(path), { recursive: true });
    await writeFile(path, text);
  }

  const exit = await launch(host, {
    argv: [...argv, ...plan.args],
    env: { ...env, ...plan.env, PR_SHEPHERD_TASK: taskFile, PR_SHEPHERD_RESULT: resultFile },
    input: prompt,
    dialogue: plan.dialogue,
    network: configuredNetwork(host.settings, plan.hosts),
    readOnly: role === 'evaluator' ? [host.workdir] : [],
    writable: [exchange],
    provider: adapter.home?.(env),
    scratch,
    transcript,
  });
  return [exit, await plan.read(exit)];
}

/** A link on the way to the log may not exist in the sandbox. */
async function withRealLogFile(item: TaskItem): Promise<TaskItem> {
  const [logFile] = await realPaths(item.logFile ? [item.logFile] : []);
  return logFile ? { ...item, logFile } : item;
}

function judge<R extends AgentRole>({ redact }: Host, run: AgentRun<R>, exit: Exit, reply: CliReport): RunOutcome<R> {
  const { adapter } = run.agent;
  const who = run.role === 'evaluator' ? 'The evaluator' : 'The agent';
  const { answer, error = '', cause } = reply;
  const words = oneLine(redact(error).trim().slice(-MAX_REASON), MAX_REASON);
  const said = words ? `: ${words}` : '.';

  if (!exit.started) return { outcome: 'blocked', reason: `${who} ${redact(exit.ending)}. ${adapter.installHint}` };
  // What an agent last printed before it was killed is not why it ended.
  if (exit.code !== null && (cause === 'usage-limit' || isUsageLimit(error))) {
    return {
      outcome: 'usage-limit',
      reason: `${who} hit a usage limit${said}`,
      resetsAt: resetTime(error, Date.now()),
    };
  }
  if (exit.code !== null && (cause === 'login' || isLoginProblem(error))) {
    return { outcome: 'blocked', reason: `${who} was refused by its provider${said} ${adapter.loginHint}` };
  }
  if (exit.code !== 0) return { outcome: 'failed', reason: `${who} ${exit.ending}${said}` };
  if (reply.error !== undefined) return { outcome: 'failed', reason: `${who} failed${said}` };

  const ids = run.task.items.map(({ id }) => id);
  const result = 'text' in answer && parseResult(answer.text, run.role, ids, redact);
  if (result) return { outcome: 'finished', ...result };
  const problem = 'problem' in answer ? answer.problem : 'its result is not a JSON object with an "items" list';
  return { outcome: 'failed', reason: `${who} ended, but ${problem}.` };
}
