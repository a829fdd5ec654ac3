import type { Enrolment } from '../model/decision.ts';
import { bareLogin } from '../review/people.ts';
import type { Settings } from '../model/settings.ts';

/** The rule that enrols a pull request, if any. The most deliberate one wins. */
export function enrollingRule(
  pr: { labels: readonly string[]; author: string | null },
  enroll: Settings['enroll'],
): Exclude<Enrolment, 'request'> | null {
  if (pr.labels.some((label) => label.toLowerCase() === enroll.label.toLowerCase())) return 'label';
  if (enroll.authors.some((author) => pr.author !== null && bareLogin(author) === bareLogin(pr.author)))
    return 'author';
  return enroll.all ? 'all' : null;
}
