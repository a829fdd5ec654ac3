import { Option, type Command } from 'commander';
import { DAY } from '../../core/basics/duration.ts';
import { durationFlag, wholeNumberFlag } from '../terminal/flags.ts';
import type { GlobalOptions } from '../terminal/output.ts';

export interface InboxOptions extends GlobalOptions {
  port: number;
  since: number;
  open: boolean;
}

const INBOX_HELP = `
The page is served on 127.0.0.1 until Ctrl-C. Whoever has its link can answer, so keep the link to yourself.
With nothing else running, shepherding goes on for as long as the page is served.`;

export function registerInbox(program: Command): void {
  program
    .command('inbox')
    .description('open the morning page: questions to answer, what is ready and what is at work')
    .addOption(
      new Option('--port <number>', 'the port to listen on')
        .argParser(wholeNumberFlag(0, 65_535))
        .default(0, 'any free one'),
    )
    .addOption(
      new Option('--since <duration>', 'how far back to look for pull requests that have ended')
        .argParser(durationFlag())
        .default(DAY, '24h'),
    )
    .option('--no-open', 'print the link, and start no browser')
    .addHelpText('after', INBOX_HELP)
    .action(async (_options: unknown, command: Command) => {
      const { inbox } = await import('../inbox/inbox.ts');
      await inbox(command.optsWithGlobals<InboxOptions>());
    });
}
