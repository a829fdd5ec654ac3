import { Option, type Command } from 'commander';
import { HOUR } from '../../core/basics/duration.ts';
import { durationFlag } from '../terminal/flags.ts';
import type { GlobalOptions } from '../terminal/output.ts';

export function registerReport(program: Command): void {
  program
    .command('report')
    .description('say what was done lately, what it cost and what waits for a person')
    .addOption(
      new Option('--since <duration>', 'how far back to look, such as 30m or 3d')
        .argParser(durationFlag())
        .default(12 * HOUR, '12h'),
    )
    .action(async (_options: unknown, command: Command) => {
      const { printReport } = await import('../manage/report.ts');
      await printReport(command.optsWithGlobals<GlobalOptions & { since: number }>());
    });
}
