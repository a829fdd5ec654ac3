import { waitsForPerson } from '../review/feedback.ts';
import { ciNotes } from '../messages/ci.ts';
import { firstFew, mentionCheck, mentionFeedback } from '../messages/mentions.ts';
import type { Situation } from '../situation/situation.ts';
import type { View } from '../model/state.ts';
import { statusOf } from './status.ts';
import { oneLine } from '../basics/text.ts';
import { mentionFlags } from '../change/guards/flags.ts';

export function viewOf(situation: Situation): View {
  const { pr, head, checks, feedback, policy, settings } = situation;
  const open = feedback.filter(({ state }) => state === 'open');
  const forPerson = feedback.filter(waitsForPerson);
  return {
    url: pr.url,
    title: oneLine(pr.title),
    author: pr.author?.login ?? null,
    headSha: pr.head.sha,
    baseName: pr.base.name,
    isDraft: pr.isDraft,
    status: pr.unread ? 'UNKNOWN' : statusOf(situation),
    checks: {
      passed: checks.passed.length + checks.skipped.length,
      running: checks.running.length,
      failing: checks.failing.length,
      missing: checks.missing.slice(0, 20).map((name) => oneLine(name)),
      failures: firstFew(checks.failing, (check) => mentionCheck(check, head.findings[check.id])),
    },
    ciNotes: firstFew(ciNotes(pr, checks), (note) => note),
    feedback: {
      open: open.length,
      items: firstFew(open, mentionFeedback),
      forPerson: forPerson.length,
      forPersonItems: firstFew(forPerson, mentionFeedback),
    },
    flags: mentionFlags(pr, situation.memory),
    fixes: situation.memory.fixes ?? [],
    limits: { turns: settings.watch.maxTurns, agentRuns: settings.agent.maxRuns, costUsd: settings.agent.maxCostUsd },
    pollIntervalMs: settings.watch.pollIntervalMs,
    stallTimeoutMs: settings.iterate.stallTimeoutMs,
    warnings: (policy.configWarnings ?? []).slice(0, 10).map((warning) => oneLine(warning, 300)),
  };
}
