import { commitMessage } from '../../core/change/guards/message.ts';
import { houseRulesOf } from '../../core/change/house/rules.ts';
import { DEFAULT_SETTINGS } from '../../config/defaults.ts';
import { cleanEnv, tempDir } from '../support/machine.ts';
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const logged = (one) => ({
  author: 'Ann <ann@example.com>',
  isMerge: false,
  ...(one.message ? one : { message: one }),
});

/** The rules of a repository with these commits, files and checks. */
export function rulesFor({
  base = [],
  branch = [],
  files = {},
  checks = [],
  commits = {},
  signatures = false,
  ...pr
} = {}) {
  const snapshot = {
    ...{ ref: { number: 7 }, title: 'Work', head: { name: 'work' }, viewer: 'shepherd' },
    checks: checks.map((name) => ({ name })),
    protection: { requiredChecks: [], requiresSignatures: signatures },
    ...pr,
  };
  const settings = { ...DEFAULT_SETTINGS, commits: { ...DEFAULT_SETTINGS.commits, ...commits } };
  return houseRulesOf(snapshot, { base: base.map(logged), branch: branch.map(logged), files }, settings);
}

export function messageFor(summary: string, repository, paths = ['src/cart/total.js']) {
  const committer = { name: 'shepherd', email: 'shepherd@example.com' };
  return commitMessage(summary, 'a'.repeat(40), [], { ...rulesFor(repository), committer, paths });
}

/** A new SSH key, and the git option with which `verify-commit` trusts it. */
export function newKey(passphrase = '') {
  const path = join(tempDir(), 'key');
  execFileSync('ssh-keygen', ['-q', '-t', 'ed25519', '-N', passphrase, '-f', path], { env: cleanEnv() });
  writeFileSync(`${path}.signers`, `* ${readFileSync(`${path}.pub`, 'utf8')}`);
  return { path, trust: `-c gpg.ssh.allowedSignersFile=${path}.signers` };
}
