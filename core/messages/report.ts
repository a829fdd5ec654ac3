// The morning report as Markdown, fit to be pasted into an issue or a chat.
import { formatDuration } from '../basics/duration.ts';
import type { Spending } from '../model/memory.ts';
import { STANDINGS, type Report, type ReportEntry, type Standing } from '../report/report.ts';
import { count, dollars } from '../basics/text.ts';
import { describeCost } from './agent.ts';
import { asCommand, explained, spellAnswers, inline, link, paragraphs, safeUrl, section } from './markdown.ts';
import { mentionFixes } from './proof.ts';

const HEADINGS: Record<Standing, string> = {
  question: 'Questions for you',
  'held-up': 'Held up',
  ready: 'Ready for review',
  working: 'Still at work',
  ended: 'Ended',
};

export function describeReport({ since, until, paused, spent, pullRequests }: Report): string {
  const span = formatDuration(Date.parse(until) - Date.parse(since));
  if (pullRequests.length === 0) return `No pull request was shepherded in the last ${span}.`;
  return paragraphs(
    `# The last ${span}`,
    `${count(pullRequests.length, 'pull request')}: ${describeSpending(spent)}.`,
    paused && '**Nothing is running.** `pr-shepherd watch` or `pr-shepherd serve` resumes those that have not ended.',
    ...STANDINGS.flatMap((standing) => {
      const entries = pullRequests.filter((entry) => entry.standing === standing);
      return entries.length > 0 ? [`## ${HEADINGS[standing]}`, ...entries.map(describeEntry)] : [];
    }),
  );
}

function describeEntry({
  pr,
  title,
  url,
  reason,
  escalation,
  problem,
  forPerson,
  flags,
  fixes,
  done,
  spent,
}: ReportEntry): string {
  const target = safeUrl(url ?? undefined);
  const unlisted = forPerson.count - forPerson.items.length;
  return paragraphs(
    `### ${target ? `[\`${pr}\`](${target})` : `\`${pr}\``} ${inline(title ?? '')}`.trim(),
    inline(escalation?.message ?? reason),
    problem && `**It keeps trying, but:** ${inline(problem.message)}`,
    section('About', escalation?.details.map(link) ?? []),
    section('Answers', escalation ? spellAnswers(escalation, asCommand(pr)).map(explained) : []),
    section('Fixes', mentionFixes(fixes, url).map(link)),
    section('Flagged for the reviewer', flags.map(link)),
    section('Waiting for a person', [...forPerson.items.map(link), ...(unlisted > 0 ? [`and ${unlisted} more`] : [])]),
    section(
      'What happened',
      done.map(({ text }) => inline(text)),
    ),
    spent.turns + spent.agentRuns > 0 && `Cost: ${describeSpending(spent)}.`,
  );
}

function describeSpending(spent: Spending): string {
  return `${count(spent.turns, 'action')}, ${count(spent.agentRuns, 'agent run')}, ${describeCost(spent) || dollars(0)}`;
}
