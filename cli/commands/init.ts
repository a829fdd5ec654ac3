import { Option, type Command } from 'commander';
import { wholeNumberFlag } from '../terminal/flags.ts';
import type { GlobalOptions } from '../terminal/output.ts';

const AGENT_KINDS = ['claude', 'codex', 'gemini', 'command', 'none'] as const;

export interface InitOptions extends GlobalOptions {
  yes?: boolean;
  agent?: (typeof AGENT_KINDS)[number];
  app?: boolean;
  org?: string;
  webhookUrl?: string;
  port?: number;
  open: boolean;
}

const HELP = `
It keeps the keys and comments of an existing config file, and gives an agent work only if you say so.
Once the file is written it exits with 0, and lists what is still missing.`;

export function registerInit(program: Command): void {
  program
    .command('init')
    .description('set this machine up: find the login, an agent and a sandbox, write the config and check it')
    .option('-y, --yes', 'ask nothing')
    .addOption(new Option('--agent <kind>', 'the coding agent to use').choices(AGENT_KINDS).conflicts('app'))
    .option('--app', 'create a GitHub App for a team instead, in the browser')
    .option('--org <name>', 'with --app: the organization that owns it (default: your own account)')
    .option('--webhook-url <url>', 'with --app: where GitHub reaches "serve" (default: no webhook; it polls)')
    .option(
      '--port <number>',
      'with --app: the port of its page on loopback (default: any)',
      wholeNumberFlag(0, 65_535),
    )
    .option('--no-open', 'with --app: only print the link')
    .addHelpText('after', HELP)
    .action(async (_options: unknown, command: Command) => {
      const options = command.optsWithGlobals<InitOptions>();
      process.exitCode = options.app
        ? await (await import('../init/app/init-app.ts')).initApp(options)
        : await (await import('../init/init.ts')).init(options);
    });
}
