// From a log's bytes to lines that are fit to show: no timestamps, escapes or secrets, and none of unbounded length.
import { encodingOf } from '../../basics/encoding.ts';
import { createLineRedactor, redactSecrets } from '../../basics/secrets.ts';
import { plain } from '../../basics/text.ts';

/** A line that we keep holds on to the whole string that it was cut from, so those strings stay small. */
const SLICE_BYTES = 8192;
const WRAP_AT = 8192;
/** How far on either side of a wrap we look for a secret that it would split. */
const WRAP_MARGIN = 512;

/** `gh run view --log` puts the job and the step before the time. */
const TIMESTAMP = /^(?:[^\t]{1,200}\t[^\t]{1,200}\t)?\ufeff?\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.\d+)?Z(?: |$)/;
// oxlint-disable-next-line no-control-regex -- escapes are what it looks for
const ESCAPES = /(?:\u001b|\^\[)(?:\[[0-9;:?]{0,40}[A-Za-z]|\(B)|\u001b\][^\u0007\u001b]{0,500}(?:\u0007|\u001b\\)/g;

/** The lines come in batches, and do not depend on how the bytes were chunked. */
export async function* cleanLines(log: AsyncIterable<Uint8Array>): AsyncGenerator<string[]> {
  const redact = createLineRedactor();
  const clean = (lines: string[]): string[] =>
    lines.flatMap(splitRedraws).map((line) => line && redact(withoutEscapes(line.replace(TIMESTAMP, ''))));
  let unfinished = '';
  for await (const text of decode(log)) {
    const lines = (unfinished + text).split('\n').flatMap(wrap);
    unfinished = lines.pop() ?? '';
    if (lines.length > 0) yield clean(lines);
  }
  if (unfinished !== '') yield clean([unfinished]);
}

/** Cleans a short text that is already in memory. */
export function cleanText(text: string): string {
  return redactSecrets(withoutEscapes(text));
}

function withoutEscapes(text: string): string {
  return plain(text.replace(ESCAPES, ''));
}

/** A progress bar redraws itself after a carriage return. */
function splitRedraws(line: string): string | string[] {
  return line.includes('\r') ? line.replace(/\r$/, '').split('\r') : line;
}

async function* decode(log: AsyncIterable<Uint8Array>): AsyncGenerator<string> {
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  let start: number[] = [];
  for await (const chunk of log) {
    let offset = 0;
    if (!decoder) {
      offset = 2 - start.length;
      start = [...start, ...chunk.subarray(0, offset)];
      if (start.length < 2) continue;
      decoder = new TextDecoder(encodingOf(start));
      yield decoder.decode(Uint8Array.from(start), { stream: true });
    }
    for (; offset < chunk.length; offset += SLICE_BYTES) {
      yield decoder.decode(chunk.subarray(offset, offset + SLICE_BYTES), { stream: true });
    }
  }
  yield decoder ? decoder.decode() : new TextDecoder().decode(Uint8Array.from(start));
}

function wrap(line: string): string | string[] {
  if (line.length <= WRAP_AT + WRAP_MARGIN) return line;
  const around = line.slice(WRAP_AT - 2 * WRAP_MARGIN, WRAP_AT + WRAP_MARGIN);
  const cut = WRAP_AT - 2 * WRAP_MARGIN + safeCut(around, 2 * WRAP_MARGIN);
  return [line.slice(0, cut), wrap(line.slice(cut))].flat();
}

/** A place shortly before `latest` where two halves are cleaned as the whole is, so that no secret slips through. */
function safeCut(text: string, latest: number): number {
  const whole = cleanText(text);
  const gaps = [...text.slice(0, latest).matchAll(/[\s"',;]/g)].slice(-8).map((gap) => gap.index + 1);
  const anywhere = [0, 64, 128, 256, WRAP_MARGIN].map((back) => latest - back);
  const isSafe = (cut: number): boolean => cleanText(text.slice(0, cut)) + cleanText(text.slice(cut)) === whole;
  const cut = [...gaps.reverse(), ...anywhere].find(isSafe) ?? latest;
  return /[\udc00-\udfff]/.test(text.charAt(cut)) ? cut - 1 : cut;
}
