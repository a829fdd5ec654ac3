import type { Mention, Question, Trigger } from '../../../core/model/decision.ts';
import { pullRequestName } from '../../../core/model/refs.ts';
import type { Situation } from '../../../core/situation/situation.ts';
import { reviewItems } from '../review-items.ts';
import { type AgentComment, agentComment, type AgentThread, agentThread } from '../review-shapes.ts';

export interface EscalationFields {
  triggers: Trigger[];
  unresolvedThreads: AgentThread[];
  ambiguousComments: AgentComment[];
  changesRequestedReviews: AgentComment[];
  attemptHistory?: { threadId: string; attempts: number }[];
  suggestion: string;
  humanMessage: string;
}

export function describeEscalation(
  situation: Situation,
  { triggers, message, details, subjects }: Question,
): EscalationFields {
  const { pr, feedback, memory } = situation;
  const { threads, comments, changeRequests } = reviewItems(situation);
  const attemptHistory = feedback
    .filter(({ thread, subject }) => thread && subjects.includes(subject))
    .map(({ id, subject }) => ({ threadId: id, attempts: memory.attempts[subject] ?? 0 }));
  const detail = ({ text, url }: Mention): string => `- ${text}${url ? ` ${url}` : ''}`;
  const heading = `${pullRequestName(pr.ref)} needs a person (${triggers.join(', ')}): ${pr.url}`;
  return {
    triggers,
    unresolvedThreads: threads.map((thread) => agentThread(situation, thread)),
    ambiguousComments: comments.map((comment) => agentComment(situation, comment)),
    changesRequestedReviews: changeRequests.map((review) => agentComment(situation, review)),
    ...(triggers.includes('fix-thrash') && { attemptHistory }),
    suggestion: message,
    humanMessage: [heading, message, ...details.map(detail)].join('\n'),
  };
}
