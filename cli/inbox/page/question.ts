// The body of a question's card: what is asked and the answers, beside the evidence.
import { shortSha } from '../../../core/basics/text.ts';
import type { Particulars } from '../shapes.ts';
import { createAnswerForm, type OpenQuestion } from './answer-form.ts';
import { el, link, mentions, redraw, type Child } from './dom.ts';
import { evidenceView } from './evidence.ts';
import { createStory, problemView, spendingOf, type CardBody } from './story.ts';
import { ago, QUESTION_TITLES } from './words.ts';

export function createQuestionBody(): CardBody {
  const asked = el('div', 'asked');
  const evidence = el('div', 'stack evidence');
  const form = createAnswerForm();
  const story = createStory();
  return {
    root: el('div', 'question-body', asked, evidence, el('div', 'reply', form.root, story.root)),
    show(row, particulars) {
      const { escalation: question, held, problem, reason, spent } = particulars;
      form.root.hidden = !question;
      story.show(row, particulars);
      // The index is a moment behind a question that has just been answered.
      if (!question) return redraw(asked, reason, () => [el('p', 'muted', reason)]);
      form.show(row, question);
      redraw(asked, [question, problem, spent, ago(question.since)], () => askedView(question, particulars));
      redraw(evidence, [question.id, question.details, held?.sha], () => evidenceView(row, particulars));
    },
  };
}

function askedView(question: OpenQuestion, { held, problem, spent, url }: Particulars): Child[] {
  const { triggers, message, details, tried, since, sha } = question;
  const [trigger = 'needs-human'] = triggers;
  // The stored message sends its reader to a terminal for the diff.
  const isHold = held && trigger === 'guard-hold';
  return [
    el('h4', '', QUESTION_TITLES[trigger]),
    el(
      'p',
      'muted',
      `Asked ${ago(since)}`,
      sha && ' about ',
      sha && el('code', '', shortSha(sha)),
      ` · ${spendingOf(spent)}`,
    ),
    el('p', 'message', isHold ? 'A guard held it back. Approving pushes exactly this diff.' : message),
    details.length > 0 && el('div', isHold ? 'findings' : '', mentions(details)),
    trigger === 'fork-approval' && url && link({ text: 'Read its changes on GitHub', url: `${url}/files` }),
    problemView(problem),
    tried.length > 0 && el('div', '', el('h5', '', 'What was tried'), mentions(tried)),
  ];
}
