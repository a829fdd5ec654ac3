// Handlers only record. The loop does the work. Anything may be sent, and none of it may fail the workflow.
import { ApplicationFailure, setHandler } from '@temporalio/workflow';
import { readAnswer, type Answer } from '../../core/model/answers.ts';
import {
  adoptSignal,
  configureSignal,
  decideSignal,
  decideUpdate,
  memoryQuery,
  stateQuery,
  wakeSignal,
} from '../contract.ts';
import type { Casebook } from './casebook.ts';

const ANSWER_HELP =
  'Answer the open question: "retry", "skip", "approve" or "stop", or {"decision": "retry", "message": "…", "head": "SHA"}.';

function isObject(value: unknown): boolean {
  return typeof value === 'object' && value !== null;
}

export function listen(book: Casebook): void {
  /** The answer, or why it cannot be taken. */
  function check(input: unknown): Answer | string {
    const answer = readAnswer(input);
    return typeof answer === 'string' ? answer : (book.refusalOf(answer) ?? answer);
  }

  function onAnswer(input: unknown): void {
    const answer = check(input);
    if (typeof answer === 'string') book.note('answer', `An answer was not taken. ${answer}`);
    else book.receiveAnswer(answer);
  }

  function validator(input: unknown): void {
    const answer = check(input);
    if (typeof answer === 'string') throw ApplicationFailure.nonRetryable(answer, 'refused');
  }

  setHandler(decideSignal, onAnswer, { description: ANSWER_HELP });
  setHandler(decideUpdate, onAnswer, { validator, description: `${ANSWER_HELP} A wrong answer is refused at once.` });
  setHandler(wakeSignal, (event) => book.alarm.set(event), {
    description: 'Read the pull request again.',
  });
  setHandler(
    configureSignal,
    (handoff) => {
      if (isObject(handoff?.settings) && isObject(handoff.flags)) book.receiveHandoff(handoff);
    },
    { description: 'Sent by `watch`, with its settings.' },
  );
  setHandler(
    adoptSignal,
    (carried) => {
      if ([carried?.memory?.spent, carried?.memory?.forgiven].every(isObject)) book.receiveOldMemory(carried);
    },
    { description: "Sent after a rename, by the workflow under the repository's old name." },
  );
  setHandler(stateQuery, () => book.state(), { description: 'What it is doing, why, and any open question.' });
  setHandler(memoryQuery, () => book.memory, {
    description: 'What it remembers. The shape may change between releases.',
  });
}
