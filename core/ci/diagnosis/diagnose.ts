import { fingerprint } from '../../basics/fingerprint.ts';
import { oneLine } from '../../basics/text.ts';
import { cleanText } from './clean.ts';
import { chooseExcerpt, shorten } from './excerpt.ts';
import { readFailedStep, type CleanTextListener } from './job.ts';
import type { Line } from './line-types.ts';
import { readLine } from './line.ts';
import { LogStep } from './step.ts';
import { BILLING } from './runner-signs.ts';
import type { DiagnosisSettings, Evidence, LogDiagnosis } from './types.ts';
import { judge } from './verdict.ts';

const MAX_NOTE_LINES = 200;

/**
 * Says why a check failed, in memory that does not grow with the log. With no `log` it judges from the evidence.
 * An error of the stream is passed on, because half a log must not be taken for the whole.
 */
export async function diagnoseLog(
  log: AsyncIterable<Uint8Array> | null,
  evidence: Evidence,
  settings: DiagnosisSettings,
  onCleanText?: CleanTextListener,
): Promise<LogDiagnosis> {
  const notes = readNotes(evidence);
  const logged = log && (await readFailedStep(log, evidence.failedStep ?? null, onCleanText));
  const step = logged?.tail.length ? logged : stepOf(notes, evidence.failedStep ?? null);
  const { ruling, proof, identity } = judge({ step, notes, evidence, settings });
  const place = evidence.failedStep ? ` in step "${oneLine(cleanText(evidence.failedStep), 60)}"` : '';
  return {
    kind: ruling.kind,
    reason: `${ruling.cause}${place}${proof ? `: ${oneLine(shorten(proof.message), 320)}` : ''}`,
    excerpt: chooseExcerpt(step, notes, proof, settings),
    signature: fingerprint([...new Set(identity)].sort()),
    blocker: ruling === BILLING ? 'billing' : null,
    command: logged?.command ?? null,
  };
}

/** The annotations and the summary, as lines that come before the log's first. */
function readNotes({ annotations = [], summary }: Evidence): Line[] {
  const texts = annotations.map(({ message, path, line }) =>
    // GitHub files the runner's own messages under `.github`.
    path && path !== '.github' ? `${path}${line ? `:${line}` : ''}: ${message}` : message,
  );
  return cleanText([...texts, summary ?? ''].join('\n'))
    .split('\n')
    .filter((text) => text.trim() !== '')
    .slice(0, MAX_NOTE_LINES)
    .map((text, index) => readLine(text, index - 2 * MAX_NOTE_LINES));
}

function stepOf(lines: Line[], title: string | null): LogStep {
  const step = new LogStep(title);
  for (const line of lines) step.add(line);
  return step;
}
