import { findLeftovers } from '../../core/change/house/leftovers.ts';
import { readText } from './files.ts';
import type { Repository } from './repository.ts';

const TEST_FILE = /(?:^|[/._-])(?:tests?|specs?)(?:[/._-])|Tests?\.\w+$|__tests__/;
const MAX_SEARCHED = 50;

/** The untracked files that are no part of the fix. Paths are in latin1. */
export async function leftoversAmong(
  repo: Repository,
  { untracked, tracked, changed }: Record<'untracked' | 'tracked' | 'changed', string[]>,
): Promise<string[]> {
  const suspects = new Set(findLeftovers(untracked, tracked, () => false));
  if (suspects.size === 0) return [];
  const texts: { isTest: boolean; text: string }[] = [];
  for (const path of changed.filter((one) => !suspects.has(one)).slice(0, MAX_SEARCHED)) {
    const text = await readText(`${repo.workdir}/${Buffer.from(path, 'latin1').toString()}`);
    texts.push({ isTest: TEST_FILE.test(path), text: text ?? '' });
  }
  // Other code that names a log is what wrote it, but code that names a module imports it.
  const isWanted = (name: string): boolean => {
    const module = /^([^.]+)\.(?:[cm]?[jt]sx?|py|rb|rs|go|h|php)$/.exec(name)?.[1];
    return texts.some(({ isTest, text }) => (module ? text.includes(module) : isTest && text.includes(name)));
  };
  return findLeftovers(untracked, tracked, isWanted);
}
