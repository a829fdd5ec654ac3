import { SECOND } from '../../../core/basics/duration.ts';
import type { Send } from '../github/api.ts';
import { prefixOf } from '../github/clean-up.ts';
import { HOOK_EVENTS, type Inbox } from '../github/inbox.ts';
import type { Run } from '../records.ts';
import { type Checks, chooseChecks } from './checks.ts';

const PING_TIMEOUT_MS = 30 * SECOND;

/** A branch of the run's own for the cycles to merge into, so that the default branch is never touched. */
export interface Workspace {
  prefix: string;
  base: string;
  sha: string;
  checks: Checks;
}

export async function createWorkspace(send: Send, tag: string): Promise<Workspace> {
  const prefix = prefixOf(tag);
  const base = `${prefix}base`;
  const { default_branch: trunk } = await send<{ default_branch: string }>('GET', '');
  const tip = await send<{ object: { sha: string } }>(
    'GET',
    `git/ref/heads/${trunk.split('/').map(encodeURIComponent).join('/')}`,
  );
  await send('POST', 'git/refs', { ref: `refs/heads/${base}`, sha: tip.object.sha });
  // Checks cannot be deleted, so they go on a commit that disappears with the branch.
  const { sha } = (await writeFile(send, base)).commit;
  return { prefix, base, sha, checks: await chooseChecks(send, sha, base) };
}

/** Each branch adds a file of its own name, so that no two conflict. */
export function writeFile(send: Send, branch: string): Promise<{ commit: { sha: string } }> {
  return send('PUT', `contents/${branch}.txt`, { branch, message: `Add ${branch}.txt`, content: btoa(`${branch}\n`) });
}

/** Adds the hook, and makes sure that it gets through before any cycle depends on it. */
export async function subscribe(
  send: Send,
  run: Run,
  inbox: Inbox,
  address: string,
  signal: AbortSignal,
): Promise<void> {
  const url = new URL(address);
  url.searchParams.set('github-tax', run.tag);
  const config = { url: url.href, secret: inbox.secret, content_type: 'json' };
  await send('POST', 'hooks', { events: HOOK_EVENTS, config });
  const { timeoutMs, webhookDelayMs } = run.settings;
  await inbox.arrival('ping', '', Math.min(timeoutMs, PING_TIMEOUT_MS + webhookDelayMs), signal);
}
