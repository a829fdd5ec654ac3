// A button for each answer. It answers the question that it was last shown, and no other.
import { messageOf } from '../../../core/basics/errors.ts';
import { ANSWER_MEANINGS } from '../../../core/messages/markdown.ts';
import { MAX_MESSAGE_CHARS, type AnswerKind } from '../../../core/model/answers.ts';
import type { PullRequestState } from '../../../core/model/state.ts';
import type { IndexRow } from '../shapes.ts';
import { sendAnswer } from './client.ts';
import { button, el, fill, redraw, toast } from './dom.ts';

/** A click that was aimed at the old question must not land on the new one. */
const SETTLE_MS = 1500;
const LABELS: Record<AnswerKind, string> = { approve: 'Approve', retry: 'Retry', skip: 'Skip', stop: 'Stop' };

export type OpenQuestion = NonNullable<PullRequestState['escalation']>;

export interface AnswerForm {
  root: HTMLElement;
  show(row: IndexRow, question: OpenQuestion): void;
}

export function createAnswerForm(): AnswerForm {
  const field = Object.assign(el('textarea', ''), {
    rows: 2,
    maxLength: MAX_MESSAGE_CHARS,
    placeholder: 'Message for the agent (optional)',
    ariaLabel: 'Message for the agent',
  });
  const notice = Object.assign(el('p', 'notice'), { role: 'alert' });
  const choices = el('div', 'choices');
  let shown: { row: IndexRow; question: OpenQuestion } | undefined;

  // Not `disabled`, which would drop the keyboard's focus.
  const lock = (isLocked: boolean): void => void (choices.ariaDisabled = String(isLocked));

  async function send(decision: AnswerKind): Promise<void> {
    if (!shown || choices.ariaDisabled === 'true') return;
    const { row, question } = shown;
    lock(true);
    try {
      await sendAnswer(row, { decision, message: field.value, question: question.id, head: question.sha });
      field.value = '';
      fill(notice);
      toast(decision === 'stop' ? `Stopped shepherding ${row.pr}.` : `${row.pr}: ${decision} was accepted.`, 'good');
    } catch (error) {
      toast(`${row.pr}: ${decision} was not taken. ${messageOf(error)}`, 'bad');
      lock(false);
    }
  }

  function choice(decision: AnswerKind, index: number): HTMLElement {
    // The second half of a double click could land on the card that has moved up.
    const press = ({ detail }: MouseEvent): void => void (detail < 2 && send(decision));
    const pressed = button(LABELS[decision], index === 0 ? 'primary' : decision, press);
    const meaning = ANSWER_MEANINGS[decision];
    pressed.setAttribute('aria-description', meaning);
    return el('div', 'choice', pressed, el('span', '', meaning));
  }

  return {
    root: el('div', 'answer', notice, field, Object.assign(choices, { role: 'group', ariaLabel: 'Answers' })),
    show(row, question) {
      if (shown && (shown.question.id !== question.id || shown.question.sha !== question.sha)) {
        fill(notice, 'This is a new question. Read it before you answer.');
        lock(true);
        setTimeout(() => lock(false), SETTLE_MS);
      }
      shown = { row, question };
      redraw(choices, question.offers, () => question.offers.map(choice));
    },
  };
}
