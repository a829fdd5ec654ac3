import type { Command } from 'commander';
import { MINUTE, SECOND } from '../../core/basics/duration.ts';
import { durationFlag, wholeNumberFlag } from '../terminal/flags.ts';
import { oneShotCommand, PR_ARGUMENT } from '../one-shot/flags.ts';
import type { IterateOptions } from '../one-shot/iterate/iterate.ts';

export function registerIterate(program: Command): void {
  oneShotCommand(program, 'iterate', 'take one step, or say what the caller must do')
    .argument(...PR_ARGUMENT)
    .option('--ready-delay <duration>', 'how long it must stay ready (a bare number is minutes)', durationFlag(MINUTE))
    .option('--cooldown-seconds <seconds>', 'quiet time after a new commit', durationFlag(SECOND))
    .option(
      '--stall-timeout <duration>',
      'escalate when nothing has moved for this long; 0 is off',
      durationFlag(MINUTE),
    )
    .option(
      '--last-push-time <unix-seconds>',
      'count the cooldown from this time',
      wholeNumberFlag(0, 9_999_999_999_999),
    )
    .option('--no-auto-rerun', 'do not rerun checks')
    .option('--no-auto-mark-ready', 'leave a draft as it is')
    .option('--no-auto-cancel-actionable', 'do not cancel the runs of failed checks')
    .option('--no-commit-suggestions', 'treat suggestions like any other thread')
    .addHelpText(
      'after',
      '\nExit: 0 cooldown, wait, rerun_ci, mark_ready; 1 fix_code, rebase or an error; 2 cancel; 3 escalate',
    )
    .action(async (pr: string | undefined, _options: unknown, command: Command) => {
      const { iterate } = await import('../one-shot/iterate/iterate.ts');
      await iterate(pr, command.optsWithGlobals<IterateOptions>());
    });
}
