import { expect, it } from '@jest/globals';
import { durationFlag, wholeNumberFlag } from '../../cli/terminal/flags.ts';
import { MINUTE } from '../../core/basics/duration.ts';

it.each([
  ['10', 600_000],
  ['10mins', 600_000],
  ['5 m', 300_000],
  ['1.5H', 5_400_000],
  ['0', 0],
])('reads the duration %j', (text, ms) => expect(durationFlag(MINUTE)(text)).toBe(ms));

it.each([
  ['1hr', '1h'],
  ['10 mns', '10m'],
  ['1h30m', '90m'],
  ['1,5h', '1.5h'],
  ['250 millis', '250ms'],
  ['10', '10s or 10m'],
])('suggests a duration for %j', (text, guess) => {
  expect(() => durationFlag()(text)).toThrow(`Did you mean ${guess}?`);
});

it.each(['', 'soon', '-5m', '2 months', '1e3', '99999999999h'])('gives the form, and no guess, for %j', (text) => {
  expect(() => durationFlag(MINUTE)(text)).toThrow(/^Give a duration such as 30s, 10m or 2h\.$/);
});

it('reads whole numbers up to both bounds', () => {
  expect(['0', ' 42', '5000'].map(wholeNumberFlag(0, 5000))).toEqual([0, 42, 5000]);
});

it.each([
  ['3,000', ' Did you mean 3000?'],
  ['30s', ' Did you mean 30?'],
  ['5m', ''],
  ['5001', ''],
  ['-1', ''],
  ['1.5', ''],
  ['1e3', ''],
  ['', ''],
])('refuses the number %j', (text, guess) => {
  expect(() => wholeNumberFlag(0, 5000)(text)).toThrow(new Error(`Give a whole number from 0 to 5000.${guess}`));
});
