import { repoName, type RepoRef } from '../../core/model/refs.ts';
import type { Grants, GitHub } from '../../github/client.ts';
import { MAY_PUSH, readOwnPermission } from '../../github/repository/permissions.ts';
import type { Health } from './examination.ts';

export const APP_NEEDS = {
  actions: 'write',
  checks: 'read',
  contents: 'write',
  issues: 'write',
  pull_requests: 'write',
  statuses: 'read',
};

export async function checkToken(github: GitHub): Promise<Health> {
  const { source, host } = await github.checkCredentials();
  const { login, isApp, quota } = await github.describeAccess();
  const who =
    source === 'app' ? `The App ${login} on ${host}.` : `${login}${isApp ? '[bot]' : ''} on ${host}, from ${source}.`;
  if (!quota) return { status: 'ok', detail: who };
  const detail = `${who} ${quota.remaining} of ${quota.limit} API points are left until ${quota.resetAt}.`;
  return { status: quota.remaining < quota.limit / 10 ? 'warn' : 'ok', detail };
}

/** Without a repository, only what the credential itself is allowed. */
export async function checkPermissions(github: GitHub, repo?: RepoRef): Promise<Health> {
  const access = await github.describeAccess(repo);
  if (repo) {
    const { viewerPermission: role, isArchived } = await readOwnPermission(github, repo);
    if (isArchived) return { status: 'fail', detail: `${repoName(repo)} is archived. Unarchive it in its settings.` };
    if (role !== null && !MAY_PUSH.includes(role)) {
      const mend = 'Give it the Write role: it cannot rerun CI, push or check who may give commands.';
      return { status: 'fail', detail: `${access.login} has ${role.toLowerCase()} access. ${mend}` };
    }
  }
  return judgeGrant(access);
}

function judgeGrant({ scopes, permissions }: Grants): Health {
  if (permissions) return judgeApp(permissions);
  if (!scopes) {
    const why = 'GitHub does not tell what this kind of token may do, and a fine-grained one cannot read check runs.';
    return { status: 'warn', detail: `${why} Prefer a classic token or a GitHub App.` };
  }
  if (!scopes.includes('repo')) {
    const status = scopes.includes('public_repo') ? 'warn' : 'fail';
    return { status, detail: 'The token lacks the scope repo. Add it, or run: gh auth refresh --scopes repo,workflow' };
  }
  if (!scopes.includes('workflow')) {
    const mend = 'Add it, or run: gh auth refresh --scopes workflow';
    return { status: 'warn', detail: `Without the scope workflow, a push that changes a workflow file fails. ${mend}` };
  }
  return { status: 'ok', detail: 'The token has the scopes repo and workflow.' };
}

function judgeApp(granted: Record<string, string>): Health {
  const mend = "Add that on the App's permissions page, and accept it for the installation.";
  const lacking = Object.entries(APP_NEEDS)
    .filter(([name, level]) => granted[name] !== level && granted[name] !== 'write')
    .map(([name, level]) => `${name}: ${level}`);
  if (lacking.length > 0) return { status: 'fail', detail: `The App lacks ${lacking.join(', ')}. ${mend}` };
  if (granted['workflows'] !== 'write') {
    return { status: 'warn', detail: `Without workflows: write, a push that changes a workflow file fails. ${mend}` };
  }
  return { status: 'ok', detail: 'The App has every permission that it needs.' };
}
