// Why a fix is made, as far as the guards need to know.
import type { ReviewerRequest } from '../../../core/change/guards/asked.ts';
import type { FailureExcerpt } from '../../../core/change/guards/checkers/tools.ts';
import { isGitHubError } from '../../../core/api/github-error.ts';
import type { Work } from '../../../core/model/decision.ts';
import { isOwn } from '../../../core/review/markers.ts';
import { isBot, isTrusted } from '../../../core/review/people.ts';
import type { Situation } from '../../../core/situation/situation.ts';
import type { Occasion } from '../../../core/change/guards/weigh.ts';
import { diagnoseCheck } from './diagnose.ts';
import type { Step } from './step.ts';

/** Logs are read again only when asked for, which is when the fix silences some checker. */
export function occasionOf(step: Step, work: Work): (withLogs: boolean) => Promise<Occasion> {
  return async (withLogs) => ({
    requests: requestsIn(step.situation, work),
    failedChecks: withLogs ? await failedChecks(step) : [],
  });
}

/** A bot's words do not count, since a stranger's text can steer them. */
function requestsIn({ pr, feedback, settings, memory }: Situation, work: Work): ReviewerRequest[] {
  const items = feedback.filter(({ id }) => work.feedback.some((item) => item.id === id));
  const written = items.flatMap(({ comments, thread }) =>
    comments
      .filter((comment) => !comment.isMinimized && !isOwn(comment, pr.viewer))
      .filter(({ author }) => isTrusted(author, pr, settings) && !isBot(author, settings))
      .map(({ body }): ReviewerRequest => {
        const line = thread?.line;
        return { text: body, path: thread?.path ?? null, lines: line ? [thread.startLine ?? line, line] : null };
      }),
  );
  return [...written, ...memory.guidance.map((text) => ({ text, path: null, lines: null }))];
}

function failedChecks(step: Step): Promise<FailureExcerpt[]> {
  const { checks, head } = step.situation;
  return Promise.all(
    checks.failing.map(async (check) => {
      try {
        const { failedStep, reason, excerpt } = await diagnoseCheck(step, check);
        return { name: [check.name, failedStep].filter(Boolean).join(' / '), excerpt: `${reason}\n${excerpt}` };
      } catch (error) {
        // The agent's work is paid for, and is not thrown away for want of a log.
        if (!isGitHubError(error)) throw error;
        return { name: check.name, excerpt: head.findings[check.id]?.reason ?? '' };
      }
    }),
  );
}
