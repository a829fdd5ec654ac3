// `init`: finds what it can, asks the rest, writes the config and has `doctor` check it.
import { existsSync } from 'node:fs';
import { loadConfig } from '../../config/load.ts';
import { withStoredApp } from '../../config/stored-app.ts';
import type { Environment } from '../../core/api/endpoints.ts';
import { createGitHub } from '../../github/client.ts';
import type { InitOptions } from '../commands/init.ts';
import { describeChecks, examineAll, examineTrial } from '../doctor/doctor.ts';
import { examine, type Examination } from '../doctor/examination.ts';
import { note, print } from '../terminal/output.ts';
import { chooseConfinement, chooseKind, type Present } from './choices.ts';
import { findOwnFile, writeOwnFile } from './own-file.ts';
import { askWhether, hasTerminal } from './prompts.ts';

const NEXT = `Next, in a checkout:
  pr-shepherd preview   what it would do to each open pull request; it writes nothing
  pr-shepherd watch     hand over the current branch's, or all of yours with --mine`;

export async function init(options: InitOptions): Promise<number> {
  const { env } = process;
  const cwd = process.cwd();
  if ((options.org ?? options.webhookUrl ?? options.port) !== undefined)
    throw new Error('--org, --webhook-url and --port belong to --app. Add it, or leave them out.');
  if (!options.yes && !hasTerminal())
    throw new Error('There is no terminal to ask in, so nothing was changed. Run it in one, or add --yes.');

  const file = await findOwnFile(options.config, { cwd, env });
  // A broken file stops it here, untouched.
  const present: Present = (existsSync(file) && (await loadConfig({ file, cwd, env })).layer.agent) || {};
  tell('GitHub', await describeLogin(env));
  const agent = await chooseKind(present, options, env);
  tell('Agent', agent.says);
  const confinement = await chooseConfinement(present, env);
  tell('Sandbox', confinement.says);
  tell('Config', await writeOwnFile(file, [...agent.amendments, ...confinement.amendments]));

  note('\nChecking it all, as `pr-shepherd doctor` does…');
  const { checks, settings } = await examineAll([], options.config, env);
  const isText = options.format === 'text';
  if (isText) print('text', checks, describeChecks);
  const hasAgent = settings !== null && settings.agent.kind !== 'none';
  const canTry =
    hasAgent && !checks.some(({ name, status }) => ['agent', 'sandbox'].includes(name) && status === 'fail');
  const trials: Examination[] = [];
  if (
    canTry &&
    !options.yes &&
    (await askWhether('Try the agent on one line? That calls its model, and may cost money.'))
  ) {
    trials.push(await examineTrial(settings, env));
    if (isText) print('text', trials, describeChecks);
  }

  const all = [...checks, ...trials];
  const missing = all
    .filter(({ name, status }) => status === 'fail' || (name === 'agent' && !hasAgent))
    .map(({ name }) => name);
  const ok = all.every(({ status }) => status !== 'fail');
  print(options.format, { file, ok, missing, checks: all }, () => conclude(missing, canTry && trials.length === 0));
  return 0;
}

function tell(subject: string, finding: string): void {
  note(`${subject.padEnd(9)}${finding}`);
}

async function describeLogin(env: Environment): Promise<string> {
  const { detail } = await examine('token', async () => {
    const github = createGitHub({ env: withStoredApp(env), writeSpacingMs: 0, retries: 0 });
    return { status: 'ok', detail: `${(await github.describeAccess()).login} on ${github.endpoints.host}.` };
  });
  return detail;
}

function conclude(missing: string[], isUntried: boolean): string {
  return [
    missing.length > 0 ? `\nStill missing: ${missing.join(', ')}. The lines above say how to mend each.` : '\nAll set.',
    isUntried && "The agent's login is untried. `pr-shepherd doctor --try-agent` has it mend one line.",
    NEXT,
  ]
    .filter(Boolean)
    .join('\n');
}
