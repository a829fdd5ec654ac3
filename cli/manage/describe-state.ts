// A workflow's state, as text for a terminal.
import type { Mention } from '../../core/model/decision.ts';
import { describeBudgets, describeChecks, describeFeedback } from '../../core/messages/details.ts';
import { asCommand, describeAnswer, safeUrl, spellAnswers } from '../../core/messages/markdown.ts';
import type { PullRequestState, TimelineEvent } from '../../core/model/state.ts';
import { oneLine, shortSha } from '../../core/basics/text.ts';
import { mentionFixes } from '../../core/messages/proof.ts';

export function clockTime(at: number): string {
  return new Date(at).toTimeString().slice(0, 8);
}

export function labelOf({ type, action }: Pick<TimelineEvent, 'type' | 'action'>): string {
  // The action that ends a watch is called `cancel`, which would read as a failure.
  return (action === 'cancel' ? 'done' : (action ?? (type === 'result' ? '' : type))).padEnd(10);
}

function mentionLine({ text, url }: Mention): string {
  return `  - ${oneLine(text, 400)}${safeUrl(url) ? `  ${safeUrl(url)}` : ''}`;
}

function block(title: string, lines: string[]): string[] {
  return lines.length > 0 ? ['', title, ...lines] : [];
}

export function describeQuestion({ pr, escalation }: PullRequestState): string[] {
  if (!escalation) return [];
  const { triggers, message, details, tried } = escalation;
  return [
    ...block(`${pr} needs a decision (${triggers.join(', ')})`, [
      `  ${oneLine(message, 2000)}`,
      ...details.map(mentionLine),
    ]),
    ...block('What was tried', tried.map(mentionLine)),
    ...block(
      'Answers',
      spellAnswers(escalation, asCommand(pr)).flatMap(({ command, meaning }) => [`  # ${meaning}`, `  ${command}`]),
    ),
  ];
}

export function describeState(state: PullRequestState, webUrl: string | null): string {
  const { view, problem, held } = state;
  const facts: [string, string | null | undefined][] = [
    ['Phase', state.outcome ? `done (${state.outcome})` : state.phase],
    ['Now', `${state.action}: ${oneLine(state.reason, 600)}`],
    [
      'Problem',
      problem && `${problem.message} Since ${clockTime(problem.since)}; next try at ${clockTime(problem.retryAt)}.`,
    ],
    ['Head', view && shortSha(view.headSha)],
    ['Checks', view && describeChecks(view)],
    ['Review', view && describeFeedback(view)],
    ['Budgets', view && describeBudgets(state, view)],
    ['GitHub', view?.url],
    ['Web UI', webUrl],
  ];
  return [
    `${state.pr}  ${view?.title ?? ''}`.trim(),
    ...facts.flatMap(([name, value]) => (value ? [`  ${name.padEnd(8)} ${value}`] : [])),
    ...describeQuestion(state),
    ...block(`The held change, ${shortSha(held?.sha ?? '')}`, held ? [held.diff] : []),
    ...block('Fixes', mentionFixes(view?.fixes ?? [], null).map(mentionLine)),
    ...block('Flagged for the reviewer', view?.flags?.map(mentionLine) ?? []),
    ...block('CI', view?.ciNotes?.map(mentionLine) ?? []),
    ...block('Waiting for a person', view?.feedback.forPersonItems.map(mentionLine) ?? []),
    ...block("Warnings about the repository's config", view?.warnings.map((text) => mentionLine({ text })) ?? []),
    ...block(
      'Decisions',
      state.answers.map((answer) => `  ${clockTime(answer.at)}  ${describeAnswer(answer)}`),
    ),
    ...block(
      'Agent transcripts, on the worker that ran it',
      state.transcripts.map((path) => `  ${path}`),
    ),
    ...block(
      'Lately',
      state.timeline.slice(-10).map((event) => `  ${clockTime(event.at)}  ${labelOf(event)}  ${event.text}`),
    ),
  ].join('\n');
}
