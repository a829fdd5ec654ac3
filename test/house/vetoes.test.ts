import { describe, expect, it } from '@jest/globals';
import { pathsBroughtBack } from '../../core/change/guards/reverts.ts';
import { diffOf } from '../guards/support.ts';

const edit = (...lines) => diffOf('a', lines);
const FIX = edit("-retry('fetch', { limit: 1 })", "+retry('fetch', { limit: 2 })");
const UNDO = edit("-retry('fetch', { limit: 2 })", "+retry('fetch', { limit: 1 })");
const REWRAP = edit("-retry('fetch', { limit: 1 })", '+retry("fetch", {', '+  limit: 1,', '+});');
const reverted = [
  { ours: true, files: FIX },
  { ours: false, files: UNDO },
  { ours: false, files: REWRAP },
];
const AGAIN = edit('-  limit: 1,', '+  limit: 2,');

describe('a reverted fix, in a file that was reformatted since', () => {
  it.each([
    ['after rewrapping', AGAIN, reverted],
    ['with other quotes', edit('-retry("fetch", {limit: 1});', '+retry("fetch", {limit: 2});'), reverted],
    ['after a force push', AGAIN, [{ ours: true, dropped: true, files: FIX }, reverted[2]]],
    [
      'when one commit reverted and reformatted',
      AGAIN,
      [
        reverted[0],
        { ours: false, files: edit("-retry('fetch', { limit: 2 })", '+retry("fetch", {', '+  limit: 1,', '+});') },
      ],
    ],
  ])('is held %s', (_, files, history) => {
    expect(pathsBroughtBack(files, history, [])).toEqual(['a']);
  });

  it.each([
    ['another value', edit('-  limit: 1,', '+  limit: 3,'), reverted],
    ['the same swap in other code', edit('-const version = 1;', '+const version = 2;'), reverted],
    ['what the person put back', AGAIN, [...reverted, { ours: false, files: AGAIN }]],
    ['what a rebase kept', AGAIN, [{ ours: true, dropped: true, files: FIX }, reverted[0]]],
  ])('does not hold %s', (_, files, history) => {
    expect(pathsBroughtBack(files, history, [])).toEqual([]);
  });
});
