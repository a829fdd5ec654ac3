// @replayed: runs inside workflows, so a change must keep old histories replaying.
// How people answer a question.

export const ANSWERS = ['retry', 'skip', 'approve', 'stop'] as const;
export type AnswerKind = (typeof ANSWERS)[number];

export const MAX_MESSAGE_CHARS = 4000;

export interface Answer {
  decision: AnswerKind;
  /** Guidance for the agent. */
  message?: string;
  /** Who gave it. A signal or update can claim any name: access to Temporal is what authorises it. */
  by?: string;
  /** The commit that the person read, or the start of its SHA. The answer is refused if the question is about another. */
  head?: string;
  /** The same, for the question's id. */
  question?: string;
}

/** Reads `{decision, message?, head?}` or a bare decision. Gives the reason as a string when it is neither. */
export function readAnswer(input: unknown): Answer | string {
  const fields: Partial<Record<keyof Answer, unknown>> =
    typeof input === 'object' && input !== null ? input : { decision: input };
  const word = typeof fields.decision === 'string' ? fields.decision.trim().toLowerCase() : null;
  const decision = ANSWERS.find((answer) => answer === word);
  if (!decision) return `The decision must be one of ${ANSWERS.join(', ')}.`;
  const message = fields.message ?? '';
  if (typeof message !== 'string') return 'The message must be text.';
  if (message.length > MAX_MESSAGE_CHARS)
    return `The message is longer than ${MAX_MESSAGE_CHARS} characters. Shorten it.`;
  const head = fields.head ?? undefined;
  if (head !== undefined && (typeof head !== 'string' || !/^[0-9a-f]{7,64}$/i.test(head.trim())))
    return "The head must be a commit's SHA, with at least its first 7 digits.";
  return {
    decision,
    ...(head && { head: head.trim().toLowerCase() }),
    ...(typeof fields.question === 'string' && { question: fields.question }),
    ...(message.trim() && { message: message.trim() }),
    ...(typeof fields.by === 'string' && fields.by && { by: fields.by.slice(0, 100) }),
  };
}
