// @replayed: runs inside workflows, so a change must keep old histories replaying.
// A repository workflow's "current details" in the Web UI.
import { formatDuration } from '../basics/duration.ts';
import { inline, link, paragraphs, section } from '../messages/markdown.ts';
import { repoName, type RepoRef } from '../model/refs.ts';
import { count } from '../basics/text.ts';
import { enrols, MAX_PULL_REQUESTS, numbersIn, type RepositoryMemory } from './memory.ts';
import { hasWork, periodMs } from './schedule.ts';

const FLAKES_SHOWN = 5;

export function repositoryDetails(repo: RepoRef, memory: RepositoryMemory): string {
  const { setbacks, openCount, smallPage, flakes } = memory;
  const problem = setbacks.sweep ?? setbacks.enrolment;
  const limit = MAX_PULL_REQUESTS.toLocaleString('en-US');
  return paragraphs(
    `### ${inline(repoName(repo))}`,
    problem && `**Held up:** ${inline(problem.message, 500)} It keeps trying.`,
    openCount > MAX_PULL_REQUESTS &&
      `**Too large:** with over ${limit} open pull requests, only those that a webhook names are enrolled.`,
    `**Now:** ${describeNow(memory)}`,
    section('Status', [
      `Pull requests: ${numbersIn(memory.tracked).length} shepherded, ${openCount} open`,
      `Enrolment: ${enrols(memory) ? 'on' : 'off'}`,
      ...(smallPage ? [`Pages: ${smallPage.size} at a time, because GitHub gave up on larger ones`] : []),
    ]),
    section(
      'Flaky checks',
      flakes
        .slice(0, FLAKES_SHOWN)
        .map((flake) => `${link({ text: flake.name, url: flake.sightings[0]?.url })}: ${count(flake.count, 'time')}`),
    ),
  );
}

function describeNow(memory: RepositoryMemory): string {
  if (memory.movedTo) return `Renamed to ${inline(repoName(memory.movedTo))}, whose workflow has taken over.`;
  if (!hasWork(memory)) return 'Idle, with nothing to shepherd or to enrol.';
  const period = formatDuration(periodMs(memory));
  return memory.heardUntil === null ? `Polling every ${period}.` : `Hearing webhooks, and sweeping every ${period}.`;
}
