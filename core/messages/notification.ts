import type { Escalation } from '../model/decision.ts';
import { commitOf } from '../model/stalls.ts';
import { pullRequestName, repoName, type PullRequestRef, type RepoRef } from '../model/refs.ts';
import { oneLine } from '../basics/text.ts';
import { asCommand, asComment, safeUrl, spellAnswers } from './markdown.ts';

/** Slack's own three escapes, and a zero-width space that keeps `@channel` from ringing in look-alike services. */
function escapeSlack(text: string): string {
  return oneLine(text, 2000)
    .replace(/&/g, '&amp;')
    .replace(/</g, '&lt;')
    .replace(/>/g, '&gt;')
    .replace(/@|\](?=\()|:(?=\/\/)/g, '$&\u200b');
}

interface Named {
  ref: PullRequestRef;
  url?: string | undefined;
  title?: string | undefined;
}

function nameOf({ ref, url, title = '' }: Named): string {
  const [target, name] = [safeUrl(url), escapeSlack(pullRequestName(ref))];
  return `${target ? `<${target}|${name}>` : name} ${escapeSlack(title)}`.trim();
}

function questionLines(pr: Named, { triggers, message, details }: Escalation): string[] {
  const heading = `Needs a decision (${triggers.join(', ')}): ${nameOf(pr)}`;
  return [heading, escapeSlack(message), ...details.map(({ text }) => `• ${escapeSlack(text)}`)];
}

function answersTo(question: Escalation, spell: typeof asComment): string {
  const answers = spellAnswers({ ...question, sha: commitOf(question) }, spell);
  return answers.map(({ command }) => `\`${command}\``).join(', ');
}

/** The body of a Slack-compatible POST: the open question, the expiry, or else that the pull request is ready. */
export function notification(pr: Named, escalation: Escalation | null, hasExpired = false): { text: string } {
  if (hasExpired)
    return { text: `No longer shepherded: ${nameOf(pr)}\nIt was not ready in time (watch.expiresHours).` };
  if (!escalation) return { text: `Ready for review: ${nameOf(pr)}` };
  const answers = `Answer on the pull request with ${answersTo(escalation, asComment)}.`;
  return { text: [...questionLines(pr, escalation), answers].join('\n') };
}

/** A comment may not be read meanwhile, so it suggests the terminal. */
export function stallNotification(pr: Named, question: Escalation, isShared: boolean): { text: string } {
  const answers = `It goes on by itself once that is mended. Or answer with ${answersTo(question, asCommand(pullRequestName(pr.ref)))}.`;
  const others = 'Other pull requests that this holds up are not reported here. `pr-shepherd report` lists them.';
  return { text: [...questionLines(pr, question), answers, ...(isShared ? [others] : [])].join('\n') };
}

export function repositoryNotification(repo: RepoRef, cause: string, mend: string): { text: string } {
  const heading = `Held up: ${escapeSlack(repoName(repo))} cannot be read, so labels and changes may go unnoticed.`;
  return { text: `${heading}\n${escapeSlack(`${cause} ${mend}`)} It keeps trying meanwhile.` };
}
