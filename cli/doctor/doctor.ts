import { createAgents } from '../../activities/agent/index.ts';
import { tryAgent } from '../../activities/agent/trial.ts';
import { stateDir } from '../../config/environment.ts';
import { loadConfig } from '../../config/load.ts';
import { withStoredApp } from '../../config/stored-app.ts';
import type { Environment } from '../../core/api/endpoints.ts';
import { repoName, type RepoRef } from '../../core/model/refs.ts';
import type { Settings } from '../../core/model/settings.ts';
import { count } from '../../core/basics/text.ts';
import { createGitHub, type GitHub } from '../../github/client.ts';
import { note, print, type GlobalOptions } from '../terminal/output.ts';
import { resolveRepository } from '../target/target.ts';
import { examine, type Examination } from './examination.ts';
import { checkPermissions, checkToken } from './github.ts';
import { checkGit, checkTemporal } from './machine.ts';

export async function doctor(named: string[], options: GlobalOptions & { tryAgent?: boolean }): Promise<number> {
  const { env } = process;
  const { checks, settings } = await examineAll(named, options.config, env);
  if (options.tryAgent) checks.push(await examineTrial(settings, env));
  const failed = checks.filter(({ status }) => status === 'fail').length;
  const verdict = failed > 0 ? `${count(failed, 'check')} failed.` : 'Ready to shepherd.';
  print(options.format, { ok: failed === 0, checks }, () => `${describeChecks(checks)}\n\n${verdict}`);
  return failed === 0 ? 0 : 1;
}

/** One failed check does not keep the others from running. */
export async function examineAll(
  named: string[],
  config: string | undefined,
  env: Environment,
): Promise<{ checks: Examination[]; settings: Settings | null }> {
  const { finding, settings } = await examineConfig(config, env);
  const checks = [
    finding,
    ...(await examineGitHub(named.length > 0 ? named : (settings?.repositories ?? []), env)),
    await examine('temporal', () => checkTemporal(env)),
    await examine('git', () => checkGit(env)),
    ...(await examineAgent(settings, env)),
  ];
  return { checks, settings };
}

async function examineConfig(
  named: string | undefined,
  env: Environment,
): Promise<{ finding: Examination; settings: Settings | null }> {
  let settings: Settings | null = null;
  const finding = await examine('config', async () => {
    const loaded = await loadConfig({ file: named, cwd: process.cwd(), env });
    settings = loaded.settings;
    if (loaded.warnings.length > 0) return { status: 'warn', detail: loaded.warnings.join('\n') };
    return { status: 'ok', detail: loaded.file ?? 'There is no config file, so the defaults apply.' };
  });
  return { finding, settings };
}

async function examineGitHub(names: string[], env: Environment): Promise<Examination[]> {
  const connect = (): GitHub => createGitHub({ env: withStoredApp(env), writeSpacingMs: 0 });
  const token = await examine('token', () => checkToken(connect()));
  if (token.status === 'fail') return [token, { name: 'permissions', status: 'skip', detail: 'Mend the token first.' }];

  const github = connect();
  const place = { cwd: process.cwd(), env: withStoredApp(env) };
  const examineOne = (find: () => Promise<RepoRef | undefined>): Promise<Examination> =>
    examine('permissions', async () => {
      const repo = await find();
      const { status, detail } = await checkPermissions(github, repo);
      return { status, detail: repo ? `${repoName(repo)}: ${detail}` : `${detail} Name a repository to check it too.` };
    });
  if (names.length === 0)
    return [token, await examineOne(() => resolveRepository(undefined, place).catch(() => undefined))];
  return [token, ...(await Promise.all(names.map((name) => examineOne(() => resolveRepository(name, place)))))];
}

async function examineAgent(settings: Settings | null, env: Environment): Promise<Examination[]> {
  const names = ['agent', 'sandbox'] as const;
  if (!settings) return names.map((name) => ({ name, status: 'skip', detail: 'Mend the config first.' }));
  let found: ReturnType<typeof agents.inspect> | undefined;
  const agents = createAgents({ settings: settings.agent, stateDir: stateDir(env), env, warn: () => {} });
  return Promise.all(names.map((name) => examine(name, async () => (await (found ??= agents.inspect()))[name])));
}

export async function examineTrial(settings: Settings | null, env: Environment): Promise<Examination> {
  if (!settings) return { name: 'trial', status: 'skip', detail: 'Mend the config first.' };
  note('Asking the agent to mend one line…');
  const signingKeys = [settings.commits.signingKey ?? []].flat();
  const options = { settings: settings.agent, stateDir: stateDir(env), env, signingKeys, warn: () => {} };
  // The supervisor ends the agent when this process goes, so an interruption needs no signal.
  return examine('trial', () => tryAgent(options, new AbortController().signal));
}

export function describeChecks(checks: Examination[]): string {
  const lines = checks.map(({ status, name, detail }) => {
    const label = `${status.padEnd(4)}  ${name.padEnd(11)}  `;
    return label + detail.replaceAll('\n', `\n${' '.repeat(label.length)}`);
  });
  return lines.join('\n');
}
