import { describe, expect, it } from '@jest/globals';
import fc from 'fast-check';
import { diagnoseLog } from '../../core/ci/diagnosis/diagnose.ts';
import { chunks, diagnose, EXIT, failedJob, SETTINGS } from './logs.ts';

const TOKEN = `ghp_${'aB3'.repeat(12)}`;

async function read(bytes: Uint8Array, sizes?: number[], settings = SETTINGS) {
  let text = '';
  const diagnosis = await diagnoseLog(chunks(bytes, sizes), {}, settings, (piece) => void (text += piece));
  return { ...diagnosis, text };
}

const fragment = fc.oneof(
  fc.constantFrom('\n', '\n', '\r\n', '\r', '\u001b[31m', '2026-01-01T00:00:00.0Z ', '🙂é', ` ${TOKEN} `, EXIT),
  fc.constantFrom('\n● a test', '\nExpected: 1', '\nError: ECONNRESET', '\n##[group]Run a\na\n', '\n##[endgroup]\n'),
  fc.string({ unit: 'binary', maxLength: 30 }),
  fc.nat(5000).map((length) => 'ab🙂'.repeat(length)),
);
const logs = fc.array(fragment, { maxLength: 25, size: 'max' }).map((parts) => Buffer.from(parts.join('')));

describe('the log reader', () => {
  it('gives the same answer however the bytes are chunked', async () => {
    const sizes = fc.array(fc.integer({ min: 1, max: 9000 }), { minLength: 1 }).map((rest) => [1, ...rest, 500]);
    await fc.assert(
      fc.asyncProperty(logs, sizes, async (log, chunking) => {
        expect(await read(log, chunking)).toEqual(await read(log));
      }),
      { seed: 5, numRuns: 60 },
    );
  });

  it('keeps to any limits, and lets no secret or control character through', async () => {
    await fc.assert(
      fc.asyncProperty(logs, fc.integer({ min: 1, max: 20 }), fc.nat(900), async (log, logMaxLines, logMaxChars) => {
        const { excerpt, reason, text } = await read(log, undefined, { ...SETTINGS, logMaxLines, logMaxChars });
        expect(excerpt.length).toBeLessThanOrEqual(logMaxChars);
        expect(excerpt.split('\n').length).toBeLessThanOrEqual(logMaxLines);
        expect(excerpt + reason + text).not.toMatch(/aB3aB3|\p{Surrogate}|[^\P{Control}\n\t]/u);
      }),
      { seed: 6, numRuns: 80 },
    );
  });

  it('hands over the whole log without timestamps and escapes', async () => {
    const log =
      '\ufeff2026-01-01T00:00:00.1Z \u001b[1mone\u001b[0m\r\n\nbuild\tTest\t2026-01-01T00:00:01.1Z ^[[31mtwo\rthree';
    expect((await read(Buffer.from(log))).text).toBe('one\n\ntwo\nthree\n');
  });

  it('hides a token wherever a long line is wrapped', async () => {
    for (let length = 8140; length < 8200; length += 3) {
      const { text } = await read(Buffer.from(`${'-'.repeat(length)}${TOKEN}${'-'.repeat(2000)}`));
      expect(text.replace(/[-\n]/g, '')).toBe('[redacted]');
    }
  });

  it('hides a token in the evidence', async () => {
    const evidence = { failedStep: TOKEN, summary: `error: ${TOKEN}`, annotations: [{ message: TOKEN }] };
    expect(JSON.stringify(await diagnose(null, evidence))).not.toContain(TOKEN);
  });

  it('reads UTF-16 in either byte order', async () => {
    const log = failedJob('Error: café');
    const expected = await read(Buffer.from(log));
    expect(await read(Buffer.from(log, 'utf16le'), [1])).toEqual(expected);
    expect(await read(Buffer.from(log, 'utf16le').swap16())).toEqual(expected);
  });

  it('keeps the cause from the middle of a long line', async () => {
    const padding = 'module '.repeat(400);
    expect((await diagnose(failedJob(`${padding}Error: no cart ${padding}`))).excerpt).toContain('Error: no cart');
  });

  it('does not judge a log that broke off', async () => {
    async function* broken() {
      yield Buffer.from('Error: ECONNRESET\n');
      throw new Error('download interrupted');
    }
    await expect(diagnoseLog(broken(), {}, SETTINGS)).rejects.toThrow('download interrupted');
  });
});
