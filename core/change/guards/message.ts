// GitHub acts on words in a commit message, and part of ours is written by an agent that read other people's text.
import { clip, oneLine, plain } from '../../basics/text.ts';
import { defuse } from '../keywords.ts';
import type { CommitStyle } from '../house/style.ts';
import { reword, type Wording } from '../house/wording.ts';

/** Every commit of ours carries it, with the head that the work started from. */
export const TRAILER = 'Shepherd-Head';

const MAX_SUBJECT = 72;
const MAX_TEXT = 4000;

const TRAILER_KEY = /^([ \t]*\w+(?:-\w+)+)[ \t]*:/gm;

/** How a repository wants it written. */
export interface Manner {
  style: CommitStyle;
  signOff: boolean;
  committer: { name: string; email: string };
  /** The files that the commit changes. */
  paths: readonly string[];
  /** For a conventional subject, where we know better than the files. */
  type?: string | undefined;
}

/** `text` stays readable, but closes no issue, skips no CI and adds no trailer. A null `fromSha` leaves ours out. */
export function commitMessage(text: string, fromSha: string | null, trailers: string[] = [], manner?: Manner): string {
  const whole = clip(plain(text).trim(), MAX_TEXT);
  const { subject, body } = manner ? inStyle(whole, manner) : asWritten(whole);
  const footer = [
    ...(manner?.style.reference ? [`Refs: ${manner.style.reference}`] : []),
    ...trailers,
    ...(fromSha ? [`${TRAILER}: ${fromSha}`] : []),
    // commitlint looks for it on the last line.
    ...(manner?.signOff ? [`Signed-off-by: ${manner.committer.name} <${manner.committer.email}>`] : []),
  ];
  const paragraphs = [subject, body.replace(TRAILER_KEY, '$1 -'), footer.join('\n')];
  // A reviewer chooses the name in their trailer, so those are defused too.
  return defuse(`${paragraphs.filter(Boolean).join('\n\n')}\n`);
}

function asWritten(whole: string): Wording {
  const [firstLine = '', ...rest] = whole.split('\n');
  return {
    subject: (oneLine(firstLine, MAX_SUBJECT) || 'Address feedback').replace(TRAILER_KEY, '$1 -'),
    body: firstLine.length > MAX_SUBJECT ? whole : rest.join('\n').trim(),
  };
}

/** Defused first, since that makes it longer. */
function inStyle(whole: string, { style, paths, type }: Manner): Wording {
  const [firstLine = '', ...rest] = defuse(whole).split('\n');
  const subject = oneLine(firstLine, MAX_TEXT).replace(/^([\w-]+-by|Shepherd-Head|skip-checks):/i, '$1 -');
  const body = rest.join('\n').trim().replace(TRAILER_KEY, '$1 -');
  return reword({ subject: subject || 'Address feedback', body }, style, { paths, type });
}
