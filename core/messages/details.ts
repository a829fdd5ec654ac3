// @replayed: runs inside workflows, so a change must keep old histories replaying.
// A workflow's "current details" in the Web UI. It cannot render tables, and the text travels in a URL, so: short lists.
import type { PullRequestState, View } from '../model/state.ts';
import { dollars, list, shortSha } from '../basics/text.ts';
import { describeTokens } from './agent.ts';
import { bullets, describeAnswer, explained, spellAnswers, inline, link, paragraphs, section } from './markdown.ts';

export function describeChecks({ checks }: View): string {
  const missing = checks.missing.length > 0 ? `; not reported: ${list(checks.missing)}` : '';
  return `${checks.passed} passed, ${checks.running} running, ${checks.failing} failing${missing}`;
}

export function describeFeedback({ feedback }: View): string {
  return `${feedback.open} open, ${feedback.forPerson} waiting for a person`;
}

export function describeBudgets({ budgetUsed: used, spent }: PullRequestState, { limits }: View): string {
  const cost = `${dollars(used.costUsd)} of ${dollars(limits.costUsd)}${spent.tokens ? `; ${describeTokens(spent.tokens)} in all` : ''}`;
  return `${used.turns} of ${limits.turns} actions, ${used.agentRuns} of ${limits.agentRuns} agent runs, ${cost}`;
}

function asSignal(decision: string, head: string | null): string {
  return JSON.stringify(head ? { decision, head } : decision);
}

export function currentDetails(state: PullRequestState): string {
  const { view, escalation, problem } = state;
  const offers = escalation ? spellAnswers(escalation, asSignal).map(explained) : [];
  return paragraphs(
    `### ${link({ text: `${state.pr} ${view?.title ?? ''}`, url: view?.url })}`,
    problem && `**Held up:** ${inline(problem.message, 500)} It keeps trying.`,
    `**${escalation ? 'Needs a decision' : 'Now'}:** ${inline(state.reason, 600)}`,
    escalation && bullets(escalation.details.slice(0, 5).map(link)),
    section('To answer: More Actions, Send a Signal, `decide`, with one of these as its data', offers),
    view &&
      section('Status', [
        `Phase: ${state.phase}, at ${shortSha(view.headSha)}`,
        `Checks: ${inline(describeChecks(view))}`,
        `Review: ${describeFeedback(view)}`,
        `Budgets: ${inline(describeBudgets(state, view))}`,
      ]),
    view && !escalation && section('Open', [...view.checks.failures, ...view.feedback.items].slice(0, 5).map(link)),
    view && section('CI', (view.ciNotes ?? []).slice(0, 4).map(link)),
    view && section('Waiting for a person', view.feedback.forPersonItems.slice(0, 3).map(link)),
    section(
      'Answers',
      state.answers.slice(-2).map((answer) => inline(describeAnswer(answer))),
    ),
  );
}
