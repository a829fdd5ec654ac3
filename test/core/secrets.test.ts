import { describe, expect, it } from '@jest/globals';
import { findSecret, redactSecrets } from '../../core/basics/secrets.ts';

// Built from parts, so that no scanner takes this file for a leak.
const random = (length: number) => 'aB3dE6'.repeat(20).slice(0, length);
const keyMark = (word: string) => `-----${word} RSA PRIVATE KEY-----`;

describe('secrets', () => {
  it.each([
    ['GitHub token', `ghs_${random(36)}`],
    ['GitHub token', `github_pat_${random(22)}_${random(59)}`],
    ['AWS access key', `AKIA${random(16).toUpperCase()}`],
    ['Anthropic API key', `sk-ant-api03-${random(90)}`],
    ['OpenAI API key', `sk-proj-${random(60)}`],
    ['Google API key', `AIza${random(35)}`],
    ['Slack token', `xoxb-1234567890-${random(24)}`],
    ['npm token', `npm_${random(36)}`],
  ])('finds and hides a %s', (kind, secret) => {
    expect(findSecret(`const key = "${secret}";`)).toBe(kind);
    expect(redactSecrets(`a ${secret} b`)).toBe('a [redacted] b');
  });

  it('finds and hides a private key, on many lines or on one', () => {
    const lines = [keyMark('BEGIN'), random(64), 'aB3=', keyMark('END'), random(20)];
    expect(findSecret(lines[0]!)).toBe('private key');
    expect(findSecret(JSON.stringify(lines.join('\n')))).toBe('private key');
    expect(redactSecrets(lines.join('\n')).split('\n')).toEqual([
      lines[0],
      '[redacted]',
      '[redacted]',
      ...lines.slice(3),
    ]);
  });

  it.each([
    ['postgres://shop:', 'hunter22', '@db/shop'],
    ['Authorization: Bearer ', random(30), ''],
    ['https://store/log?sig=', random(30), '&a=1'],
    ['API_KEY=', random(30), ''],
    ['jwt ', `eyJ${random(12)}.eyJ${random(12)}.${random(20)}`, ''],
  ])('hides what follows "%s", but holds no push for it', (before, secret, after) => {
    expect(redactSecrets(before + secret + after)).toBe(`${before}[redacted]${after}`);
    expect(findSecret(before + secret + after)).toBeNull();
  });

  it.each([`ghp_${'x'.repeat(36)}`, `AKIA${'A'.repeat(9)}EXAMPLE`, `pem.startsWith('${keyMark('BEGIN')}')`])(
    'raises no alarm for %s',
    (line) => expect(findSecret(line)).toBeNull(),
  );

  it.each([
    `commit ${'3f2a9c'.repeat(7)}`,
    'token: ${{ secrets.GITHUB_TOKEN }}',
    'task-ant-colony-simulation-with-a-long-name',
  ])('leaves %s alone', (line) => expect([findSecret(line), redactSecrets(line)]).toEqual([null, line]));
});
