// `preview`: reads and decides in this process. No workflow is started, so nothing can act later either.
import { constants } from 'node:fs';
import { access, stat, writeFile } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { createPullRequestReader } from '../../activities/pull-request/read.ts';
import { expandHome } from '../../config/environment.ts';
import { loadConfig } from '../../config/load.ts';
import { withStoredApp } from '../../config/stored-app.ts';
import type { Environment } from '../../core/api/endpoints.ts';
import { codeOf } from '../../core/basics/errors.ts';
import { count, oneLine } from '../../core/basics/text.ts';
import { repoName } from '../../core/model/refs.ts';
import { createGitHub } from '../../github/client.ts';
import { listOpen } from '../../github/pull-request/open.ts';
import manifest from '../../package.json' with { type: 'json' };
import type { PreviewOptions } from '../commands/preview.ts';
import { resolveRepository } from '../target/target.ts';
import { note, print, warn } from '../terminal/output.ts';
import { createAllowance } from './allowance.ts';
import { createProgress } from './progress.ts';
import { readAll, type Previewed } from './read-all.ts';
import { serializePreview } from './saved.ts';
import { sight } from './sight.ts';

export async function preview(named: string | undefined, { format, config, save }: PreviewOptions): Promise<number> {
  const env = await withSomeLogin(process.env);
  const cwd = process.cwd();
  const file = save === undefined ? null : await writableFile(save, env);
  const { settings, warnings } = await loadConfig({ file: config, cwd, env });
  warnings.forEach(warn);
  const asked = await resolveRepository(named, { cwd, env });

  let spent = 0;
  const github = createGitHub({ env, writeSpacingMs: 0, onRequest: ({ points }) => (spent += points) });
  let progress = createProgress(0);
  const allowed = createAllowance({
    readQuota: async () => (await github.describeAccess(asked)).quota,
    spentPoints: () => spent,
    onWait: (message) => progress.say(message),
  });
  const { repo, open } = await allowed(() => listOpen(github.for(asked), asked));
  const repository = repoName(repo);

  progress = createProgress(open.length);
  if (open.length > 0) progress.show(0);
  const read = createPullRequestReader({ github, settings });
  const client = github.for(repo);
  const { all, stoppedBy } = await readAll(open, (ref) => allowed(() => sight(read, client, ref)), progress.show);
  progress.clear();

  const pullRequests = all.map(({ pr, action, reason, title, url }) => ({ pr, action, reason, title, url }));
  print(format, { repository, pullRequests }, () => describe(repository, all));
  if (file) {
    await writeFile(file, serializePreview({ version: manifest.version, repository }, all, env), { mode: 0o600 });
    note(`Saved what was read in ${file}. It has titles, logins, paths and workflow files, but no bodies or logs.`);
  }
  const unread = all.filter(({ action }) => action === 'error').length;
  if (unread > 0) warn(`${count(unread, 'pull request')} could not be read. ${stoppedBy ?? ''}`.trim());
  return stoppedBy || (unread > 0 && unread === all.length) ? 1 : 0;
}

/** A machine that only runs the service has its App, and no token. */
async function withSomeLogin(env: Environment): Promise<Environment> {
  const withApp = withStoredApp(env);
  if (withApp === env) return env;
  return createGitHub({ env, writeSpacingMs: 0 })
    .checkCredentials()
    .then(
      () => env,
      () => withApp,
    );
}

/** Asked first, since the reading can take minutes. */
async function writableFile(name: string, env: Environment): Promise<string> {
  const file = resolve(expandHome(name, env));
  const existing = await stat(file).catch(() => null);
  if (existing?.isDirectory()) throw new Error(`--save needs the name of a file, and ${file} is a folder.`);
  await access(existing ? file : dirname(file), constants.W_OK).catch((error: unknown) => {
    const cause = codeOf(error) === 'ENOENT' ? 'its folder does not exist' : `it is refused (${String(codeOf(error))})`;
    throw new Error(`--save cannot write ${file}: ${cause}. Name another file.`);
  });
  return file;
}

function describe(repository: string, all: Previewed[]): string {
  if (all.length === 0) return `${repository} has no open pull request.`;
  const widthOf = (key: 'pr' | 'action'): number => all.reduce((most, one) => Math.max(most, one[key].length), 0);
  const [prWidth, actionWidth] = [widthOf('pr'), widthOf('action')];
  const indent = ' '.repeat(prWidth + actionWidth + 4);
  const rows = all.map(
    ({ pr, action, title, reason }) =>
      `${pr.padEnd(prWidth)}  ${action.padEnd(actionWidth)}  ${oneLine(title, 80)}\n${indent}${oneLine(reason, 600)}`,
  );
  const tally = [...new Set(all.map(({ action }) => action))].map(
    (action) => `${all.filter((one) => one.action === action).length} ${action}`,
  );
  return [...rows, '', `${count(all.length, 'open pull request')}: ${tally.join(', ')}. Nothing was written.`].join(
    '\n',
  );
}
