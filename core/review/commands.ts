import { ANSWERS, MAX_MESSAGE_CHARS, type AnswerKind } from '../model/answers.ts';
import { proseLines } from '../basics/markdown.ts';
import { clip } from '../basics/text.ts';

export interface CommentCommand {
  name: AnswerKind | 'watch';
  message: string;
  /** The commit that it names. */
  head?: string;
}

const NAMES = [...ANSWERS, 'watch'] as const;

/** However a commit is written after `approve`, it must not pass for a bare approval with a message. */
const APPROVED_COMMIT =
  /^(?:--head[ =]|head:? |commit:? |sha:? )?[`(<]?(?:https?:\/\/\S{1,300}\/commits?\/)?([0-9a-f]{7,64}|(?=[a-f]*\d)(?=\d*[a-f])[0-9a-f]{4,6})\b[`)>]?[.,:]?/i;
/** A short one after `retry` is more likely the start of a hint. */
const WHOLE_SHA = /^(?:--head[ =])?`?([0-9a-f]{40,64})\b`?[.,:]?/i;

/** The first `/shepherd NAME` that starts a line outside quotes and code. The prose after it is its message. */
export function readCommand(body: string): CommentCommand | null {
  if (!/\/shepherd/i.test(body)) return null;
  const lines = proseLines(body);
  for (const [index, line] of lines.entries()) {
    const [, word, rest = ''] = /^ {0,3}\/shepherd[ \t]+([a-z]+)[:,.!]?(?:\s(.*))?$/is.exec(line) ?? [];
    const name = NAMES.find((candidate) => candidate === word?.toLowerCase());
    if (!name) continue;
    const text = [rest, ...lines.slice(index + 1)].join('\n').trim();
    const [named = '', head] = (name === 'approve' ? APPROVED_COMMIT : WHOLE_SHA).exec(text) ?? [];
    const message = clip(text.slice(named.length).trim(), MAX_MESSAGE_CHARS);
    return { name, message, ...(head && { head: head.toLowerCase() }) };
  }
  return null;
}
