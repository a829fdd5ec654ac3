// Which pull requests `watch --mine` means.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { foldersUpward } from '../../config/discover.ts';
import { count, oneLine, plain } from '../../core/basics/text.ts';
import { pullRequestName, repoName, type PullRequestRef, type RepoRef } from '../../core/model/refs.ts';
import type { GitHub } from '../../github/client.ts';
import { listOwnOpen, readCurrentName } from '../../github/pull-request/open.ts';
import type { Surroundings } from '../target/checkout.ts';
import { resolveRepository } from '../target/target.ts';
import { note, warn, type Format } from '../terminal/output.ts';

/** Also prints them, since the user has not named them. */
export async function findMine(github: GitHub, place: Surroundings, format: Format): Promise<PullRequestRef[]> {
  const { source, host } = await github.checkCredentials();
  if (source === 'app') {
    throw new Error('--mine needs your own login, and these credentials are a GitHub App. Name the pull requests.');
  }
  const repo = await checkoutRepository(github, place);
  // A token is the same for every repository.
  const { open, hidden } = await listOwnOpen(github.for(repo ?? { owner: '', name: '' }), host);
  if (hidden > 0 && !repo) {
    warn(`GitHub hides ${count(hidden, 'pull request')} from this token. Authorize it for their organization.`);
  }
  const mine = open.filter(({ ref, isArchived }) => !isArchived && (!repo || repoName(ref) === repoName(repo)));

  const where = repo ? `in ${repoName(repo)}` : `on ${host}`;
  const listing = [
    mine.length === 0 ? `You have no open pull request ${where}.` : `Your open pull requests ${where}:`,
    ...mine.map(({ ref, title }) => `  ${pullRequestName(ref)}  ${oneLine(title, 100)}`),
  ].join('\n');
  if (format === 'json') note(listing);
  else process.stdout.write(`${plain(listing)}\n`);
  return mine.map(({ ref }) => ref);
}

/** Under its current name. A checkout with no usable remote is an error, and never a reason to take everything. */
async function checkoutRepository(github: GitHub, place: Surroundings): Promise<RepoRef | null> {
  const isCheckout = place.env['GIT_DIR'] || foldersUpward(place.cwd).some((at) => existsSync(join(at, '.git')));
  if (!isCheckout) return null;
  const repo = await resolveRepository(undefined, place);
  return readCurrentName(github.for(repo), repo);
}
