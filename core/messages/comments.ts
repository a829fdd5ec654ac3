// Everything that is written on GitHub. An agent's words are escaped like any stranger's.
import type { Escalation, Reply } from '../model/decision.ts';
import { subjectOf, type Feedback } from '../review/feedback.ts';
import { marker } from '../review/markers.ts';
import type { Memory, Outbox } from '../model/memory.ts';
import type { Noticeboard, Snapshot } from '../model/snapshot.ts';
import { commitOf } from '../model/stalls.ts';
import { plain, shortSha } from '../basics/text.ts';
import {
  asComment,
  bullets,
  describeAnswer,
  explained,
  spellAnswers,
  inline,
  link,
  paragraphs,
  section,
} from './markdown.ts';
import { mentionFeedback } from './mentions.ts';
import { flagEntries } from '../change/guards/flags.ts';
import { describeOrigin } from './proof.ts';

const SIGNATURE = '<sub>Automated message from pr-shepherd.</sub>';

const VERDICT_WORDS: Record<Reply['verdict'], string> = {
  fixed: 'Fixed',
  acknowledged: 'Noted, and left unchanged',
  not_relevant: 'Left unchanged, as it does not seem to apply',
  outdated: 'The code has changed since, so this no longer applies',
  needs_human: 'Left for a person to decide',
};

function commitLink(pr: Snapshot, sha: string): string {
  return link({ text: shortSha(sha), url: `${pr.url}/commits/${sha}` });
}

function verdictSentence(pr: Snapshot, { change }: Outbox, { verdict, note }: Reply, noteLimit: number): string {
  const where = verdict === 'fixed' && change ? ` in ${commitLink(pr, change.toSha)}` : '';
  return `${VERDICT_WORDS[verdict]}${where}. ${inline(note, noteLimit)}`.trim();
}

export function threadReply(pr: Snapshot, outbox: Outbox, reply: Reply, staysOpen: boolean): string {
  const markers = [marker('answer', subjectOf(reply)), staysOpen && marker('open')];
  return paragraphs(verdictSentence(pr, outbox, reply, 2000), SIGNATURE, ...markers);
}

/** Comments and reviews have no thread to reply in, so one comment answers them all. */
export function conversationReply(pr: Snapshot, outbox: Outbox, answers: { reply: Reply; item: Feedback }[]): string {
  const lines = answers.map(
    ({ reply, item }) => `${link(mentionFeedback(item))}: ${verdictSentence(pr, outbox, reply, 1000)}`,
  );
  return paragraphs(bullets(lines), SIGNATURE, ...answers.map(({ reply }) => marker('answer', subjectOf(reply))));
}

export function dismissal(outbox: Outbox): string {
  return `Addressed${outbox.change ? ` in ${outbox.change.toSha}` : ''}. Dismissed automatically by pr-shepherd.`;
}

/** What was pushed, and which points were declined and why. */
export function journalEntries(pr: Snapshot, outbox: Outbox): string[] {
  const urlOf = ({ id }: Reply): string | undefined =>
    pr.threads.find((thread) => thread.id === id)?.comments[0]?.url ??
    [...pr.comments, ...pr.reviews].find((remark) => remark.id === id)?.url;
  const declined = outbox.replies
    .filter(({ verdict }) => verdict === 'acknowledged' || verdict === 'not_relevant')
    .map(
      (reply) => `${link({ text: `A ${reply.kind}`, url: urlOf(reply) })}: ${verdictSentence(pr, outbox, reply, 200)}`,
    );
  const { change, summary } = outbox;
  return [
    ...(change ? [`Pushed ${commitLink(pr, change.toSha)}: ${inline(summary, 300)}`] : []),
    ...(change?.origin ? [`${shortSha(change.toSha)} was ${inline(describeOrigin(change.origin), 700)}`] : []),
    ...flagEntries(pr, change),
    ...declined,
  ];
}

/** The one mention that we make on purpose. */
function addressAuthor({ author }: Noticeboard): string {
  return author && !author.isBot && /^[\w-]+$/.test(author.login) ? `@${author.login} ` : '';
}

export function statusComment(pr: Noticeboard, { escalation, tried, answers }: Memory): string {
  const offers = escalation ? spellAnswers({ ...escalation, sha: commitOf(escalation) }, asComment).map(explained) : [];
  return paragraphs(
    escalation ? '### pr-shepherd needs a decision' : '### pr-shepherd has no open question',
    escalation && `${addressAuthor(pr)}${inline(escalation.message)} (\`${escalation.triggers.join('`, `')}\`)`,
    escalation && bullets(escalation.details.map(link)),
    escalation && section('What was tried', tried.map(link)),
    section('To answer, comment with one of these (it takes write access)', offers),
    section(
      'Answers so far',
      answers.slice(-5).map((answer) => inline(describeAnswer(answer))),
    ),
    SIGNATURE,
    marker('status'),
  );
}

/** An edit notifies nobody. */
export function newQuestionComment(pr: Noticeboard, escalation: Escalation, statusUrl: string): string {
  const pointer = link({ text: 'a new question', url: statusUrl });
  return paragraphs(`${addressAuthor(pr)}pr-shepherd has ${pointer}.`, SIGNATURE, marker('ask', escalation.id));
}

export function expiryComment(pr: Noticeboard, reason: string, id: string): string {
  const again = 'To hand it over again, run `pr-shepherd watch`, or comment `/shepherd watch` where a service runs.';
  const news = `${addressAuthor(pr)}pr-shepherd has stopped, because its watch expired. ${inline(reason)}`;
  return paragraphs(news, again, SIGNATURE, marker('ask', id));
}

/** A description is meant to be Markdown, so it keeps its formatting. It may still call nobody, and hide nothing. */
export function agentDescription(description: string): string {
  return plain(description)
    .replace(/(?<![\w/])@(?=\w)/g, '@\u200b')
    .replaceAll('<!--', '&lt;!--');
}
