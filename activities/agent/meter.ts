import type { AgentTask, AgentUsage } from '../../core/model/fix.ts';
import type { Agent } from './choice.ts';
import type { Host } from './host.ts';
import type { AgentRole } from './result.ts';
import { runAgent, type RunOutcome } from './run.ts';
import { createTranscript, type Transcript } from './transcripts.ts';
import { runVerify, type Verification } from './verify.ts';

/** What is left to spend. */
export interface Budget {
  runs: number;
  costUsd: number;
}

/** Starts the processes of one piece of work, and keeps count of what they use. */
export interface Meter {
  usage(): AgentUsage;
  canRun(): boolean;
  run<R extends AgentRole>(agent: Agent, role: R, task: AgentTask): Promise<RunOutcome<R>>;
  verify(argv: string[]): Promise<Verification>;
}

export function createMeter(host: Host, budget: Budget, onUsage?: (usage: AgentUsage) => void): Meter {
  let usage: AgentUsage = { runs: 0, costUsd: 0, transcripts: [] };

  function add({ runs = 0, costUsd = 0, transcripts = [], ...more }: Partial<AgentUsage>): void {
    const tokens = (usage.tokens ?? 0) + (more.tokens ?? 0);
    const refusedHosts = [...new Set([...(usage.refusedHosts ?? []), ...(more.refusedHosts ?? [])])];
    usage = {
      runs: usage.runs + runs,
      costUsd: usage.costUsd + costUsd,
      transcripts: [...usage.transcripts, ...transcripts],
      ...(tokens > 0 && { tokens }),
      ...(refusedHosts.length > 0 && { refusedHosts }),
    };
    onUsage?.(usage);
  }

  async function begin(step: string, runs: number): Promise<Transcript> {
    host.signal.throwIfAborted();
    const transcript = await createTranscript(host.stateDir, `${host.label}-${step}`, host.redact);
    add({ runs, transcripts: [transcript.path] });
    return transcript;
  }

  return {
    usage: () => usage,
    canRun: () => usage.runs < budget.runs && usage.costUsd < budget.costUsd,

    async verify(argv) {
      const verification = await runVerify(host, argv, await begin('verify', 0));
      if (!verification.ok && verification.refusedHosts) add({ refusedHosts: verification.refusedHosts });
      return verification;
    },

    async run(agent, role, task) {
      const runs = role === 'fixer' ? 1 : 0;
      const transcript = await begin(role, runs);
      const budgetUsd = budget.costUsd - usage.costUsd;
      const { ended, wasTurnedAway, used } = await runAgent(host, { agent, role, task, budgetUsd, transcript });
      add({ ...used, runs: wasTurnedAway ? -runs : 0 });
      host.signal.throwIfAborted();
      return ended;
    },
  };
}
