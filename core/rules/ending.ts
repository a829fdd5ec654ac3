// Reasons to stop, or to keep our hands off.
import type { Decision, Outcome } from '../model/decision.ts';
import { enrollingRule } from './enrolment.ts';
import { hasDisabledMarker } from '../review/markers.ts';
import * as ask from '../messages/questions.ts';
import { canWrite } from '../review/people.ts';
import type { Situation } from '../situation/situation.ts';
import { escalate } from './decisions.ts';

export function end(outcome: Outcome, reason: string): Decision {
  return { action: 'cancel', reason, outcome };
}

function stoppedBy(who: string): Decision {
  return end('stopped', `Stopped by ${who}.`);
}

export function finish({ pr, memory, policy, settings }: Situation): Decision | null {
  if (pr.state === 'MERGED') return end('merged', 'The pull request was merged.');
  if (pr.state === 'CLOSED') return end('closed', 'The pull request was closed.');
  if (memory.stoppedBy) return stoppedBy(memory.stoppedBy);
  if (pr.repository.isArchived) return end('stopped', 'The repository is archived.');
  const fromWriters = pr.comments.filter(({ author }) => canWrite(author, pr));
  if ([pr, ...fromWriters].some(({ body }) => hasDisabledMarker(body))) {
    return end('stopped', 'The pull request carries the pr-shepherd:disabled marker.');
  }
  // A broken config file may name another label, and an unread pull request shows none.
  if (policy.enrolment === 'label' && !policy.configError && !pr.unread) {
    const rule = enrollingRule({ labels: pr.labels, author: pr.author?.login ?? null }, settings.enroll);
    if (rule !== 'label') return end('stopped', `The label "${settings.enroll.label}" was removed.`);
  }
  return null;
}

export function askAboutObstacle({ pr, memory, policy }: Situation): Decision | null {
  if (pr.unread) return escalate(ask.tooLarge(pr.unread));
  if (policy.configError) return escalate(ask.invalidConfig(policy.configError));
  const obstacle = memory.obstacles.find(({ subject }) => subject === null);
  return obstacle ? escalate(ask.obstacle(obstacle)) : null;
}

export function leaveInQueue({ pr }: Situation): Decision | null {
  return pr.mergeQueue === 'queued' ? { action: 'wait', reason: 'It is in the merge queue.', ready: true } : null;
}
