import { Option, type Command } from 'commander';
import { MINUTE } from '../../core/basics/duration.ts';
import { durationFlag } from '../terminal/flags.ts';
import type { GlobalOptions } from '../terminal/output.ts';

export interface WatchOptions extends GlobalOptions {
  mine?: boolean;
  detach?: boolean;
  dryRun?: boolean;
  untilAction?: boolean;
  readyDelay?: number;
}

const WATCH_HELP = `
With no service running, it starts Temporal and a worker itself. Interrupt it and run it again: it resumes.
With --format json it prints one event a line.

Exit codes:
  0  ready or merged
  1  an error
  2  closed, stopped or expired
  3  it needs a decision (see "pr-shepherd decide --help")
With --until-action the exit codes are those of "iterate".`;

export function registerWatch(program: Command): void {
  program
    .command('watch')
    .description('shepherd pull requests until they are ready for review, and follow along')
    .argument('[pr...]', "42, '#42', owner/repo#42 or a URL (default: the current branch's)")
    .addOption(
      new Option('--mine', "all of your open pull requests: the checkout's, or outside a checkout every one").conflicts(
        'untilAction',
      ),
    )
    .addOption(
      new Option('--detach', 'hand over and return; shepherding goes on in the background').conflicts('untilAction'),
    )
    .addOption(
      new Option('--dry-run', 'say what the next step would be, and write nothing').conflicts([
        'detach',
        'untilAction',
      ]),
    )
    .option('--until-action', 'leave fixing to the caller: return when there is work for it, or at the end')
    .option('--ready-delay <duration>', 'how long to stay after it is ready, such as 30s or 10m', durationFlag(MINUTE))
    .addHelpText('after', WATCH_HELP)
    .action(async (targets: string[], _options: unknown, command: Command) => {
      const { watch } = await import('../watch/watch.ts');
      process.exitCode = await watch(targets, command.optsWithGlobals<WatchOptions>());
    });

  // What `watch --detach` leaves running.
  program.command('background', { hidden: true }).action(async () => {
    const { runInBackground } = await import('../watch/detach.ts');
    await runInBackground(program.opts<GlobalOptions>());
  });

  program
    .command('demo')
    .description('see it take two pull requests to ready on a simulated GitHub; needs no token')
    .option('--inbox', 'answer its question yourself, on the morning page')
    .option('--keep', 'leave the simulator and the Web UI up until Ctrl-C')
    .action(async (_options: unknown, command: Command) => {
      const { demo } = await import('../demo/demo.ts');
      process.exitCode = await demo(command.optsWithGlobals<GlobalOptions & { keep?: boolean; inbox?: boolean }>());
    });
}
