import { execFileSync } from 'node:child_process';
import { expect, it } from '@jest/globals';

const PRODUCT = ['activities', 'cli', 'config', 'core', 'github', 'webhooks', 'worker', 'workflows'];

it('exports no two types of one name', () => {
  const search = ['grep', '--untracked', '-oE', '^export (interface|type|class) [A-Z]\\w*', '--', ...PRODUCT];
  const found = execFileSync('git', search, { encoding: 'utf8' }).trim().split('\n');
  const namesakes = found.filter((one) => found.some((other) => other !== one && nameIn(other) === nameIn(one)));

  expect(found).toContain('core/model/memory.ts:export interface Memory');
  expect(namesakes).toEqual([]);
});

function nameIn(line: string) {
  return line.slice(line.lastIndexOf(' '));
}
