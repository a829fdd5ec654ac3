import { Command, Option } from 'commander';
import manifest from '../package.json' with { type: 'json' };
import { messageOf } from '../core/basics/errors.ts';
import { registerCheck } from './commands/check.ts';
import { registerConfig } from './commands/config.ts';
import { registerDoctor } from './commands/doctor.ts';
import { registerExplainDiff } from './commands/explain-diff.ts';
import { registerExplainLog } from './commands/explain-log.ts';
import { registerFlakes } from './commands/flakes.ts';
import { registerInbox } from './commands/inbox.ts';
import { registerInit } from './commands/init.ts';
import { registerIssue } from './commands/issue.ts';
import { registerIterate } from './commands/iterate.ts';
import { registerLogFile } from './commands/log-file.ts';
import { registerManagement } from './commands/manage.ts';
import { registerMonitor } from './commands/monitor.ts';
import { registerPreview } from './commands/preview.ts';
import { registerResolve } from './commands/resolve.ts';
import { registerReport } from './commands/report.ts';
import { registerServe } from './commands/serve.ts';
import { registerStatus } from './commands/status.ts';
import { registerSuggestions } from './commands/suggestions.ts';
import { registerWatch } from './commands/watch.ts';
import { note } from './terminal/output.ts';

const LINGER_MS = 2000;

/** Each file in `commands/` only declares flags, and imports its work when it runs: short commands stay quick. */
const COMMANDS: ((program: Command) => void)[] = [
  registerInit,
  registerPreview,
  registerWatch,
  registerManagement,
  registerInbox,
  registerReport,
  registerDoctor,
  registerServe,
  registerFlakes,
  registerCheck,
  registerResolve,
  registerSuggestions,
  registerIterate,
  registerStatus,
  registerMonitor,
  registerLogFile,
  registerIssue,
  registerConfig,
  registerExplainLog,
  registerExplainDiff,
];

function createProgram(): Command {
  const program = new Command('pr-shepherd')
    .description('Hand over a pull request; come back to one that is ready for review, or to one clear question.')
    .version(manifest.version, '-v, --version')
    .addOption(new Option('--format <format>', 'output format').choices(['text', 'json']).default('text'))
    .option('--config <file>', 'settings file (default: the nearest .pr-shepherdrc.yml)')
    .configureHelp({ showGlobalOptions: true });
  for (const register of COMMANDS) register(program);
  return program;
}

export async function runProgram(argv: string[]): Promise<void> {
  // A reader such as `head` may close the pipe early, which is no fault of ours.
  process.stdout.on('error', () => process.exit());
  try {
    await createProgram().parseAsync(argv);
  } catch (error) {
    const detail = process.env['PR_SHEPHERD_DEBUG'] && error instanceof Error ? error.stack : undefined;
    note(`pr-shepherd: ${detail ?? messageOf(error)}`);
    process.exitCode = 1;
  }
  // A worker that lost Temporal in the middle of a task leaves a thread behind, which would keep the process for ever.
  process.stdout.write('', () => setTimeout(() => process.exit(), LINGER_MS).unref());
}
