import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from '@jest/globals';
import { failedJob } from '../diagnosis/logs.ts';
import { runCli } from '../support/cli.ts';
import { cleanEnv } from '../support/machine.ts';

const env = cleanEnv();
const CAUSE = 'curl: (56) Connection reset by peer';
const LOG = failedJob(CAUSE);

function save(name: string, content: string | Buffer) {
  writeFileSync(join(env['HOME']!, name), content);
  return name;
}

describe('explain-log', () => {
  it('explains a file that PowerShell saved', async () => {
    const file = save('job.log', Buffer.from(LOG.replaceAll('\n', '\r\n'), 'utf16le'));
    expect(await runCli(['explain-log', file], { env })).toEqual({
      code: 0,
      stdout: `Kind: infrastructure\nReason: A network request failed: ${CAUSE}\n\n${CAUSE}\nProcess completed with exit code 1.\n`,
      stderr: '',
    });
  });

  it('reads gzip from standard input, and prints JSON within the configured limits', async () => {
    const config = save('limits.yml', 'checks:\n  logMaxLines: 1\n');
    const args = ['explain-log', '-', '--format', 'json', '--config', config];
    const { stdout } = await runCli(args, { env, input: gzipSync(LOG) });
    expect(JSON.parse(stdout)).toEqual({
      kind: 'infrastructure',
      reason: `A network request failed: ${CAUSE}`,
      excerpt: CAUSE,
    });
  });

  it.each([
    ['there is no such file', 'missing.log'],
    ['it is a folder', '.'],
    ['is empty', save('blank.log', '\ufeff\n \n')],
    ['damaged or cut short', save('cut.gz', gzipSync(LOG).subarray(0, 40))],
    ['it is a zip archive', save('logs.zip', 'PK\u0003\u0004rest')],
  ])('says "%s" in one line', async (cause, file) => {
    const { code, stdout, stderr } = await runCli(['explain-log', file], { env });
    expect({ code, stdout }).toEqual({ code: 1, stdout: '' });
    expect(stderr.trimEnd().split('\n')).toEqual([expect.stringContaining(cause)]);
  });

  it.each([
    ['many lines', '\n'],
    ['one line', ' '],
  ])('reads a log of %s that is larger than its heap', async (_shape, separator) => {
    const input = `${`${'.'.repeat(3000)}${separator}`.repeat(13_000)}Error: no cart`;
    const capped = { ...env, NODE_OPTIONS: '--max-old-space-size=32' };
    const { code, stdout } = await runCli(['explain-log', '-'], { env: capped, input });
    expect(code).toBe(0);
    expect(stdout).toContain('Error: no cart');
  });
});
