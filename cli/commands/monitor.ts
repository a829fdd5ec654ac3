import type { Command } from 'commander';
import { durationFlag } from '../terminal/flags.ts';
import { oneShotCommand, PR_ARGUMENT } from '../one-shot/flags.ts';
import type { MonitorOptions } from '../one-shot/monitor.ts';

export function registerMonitor(program: Command): void {
  oneShotCommand(program, 'monitor', "print the prompt for an agent's loop around iterate")
    .argument(...PR_ARGUMENT)
    .option('--ready-delay <duration>', 'how long it must stay ready, such as 15m', durationFlag())
    .action(async (pr: string | undefined, _options: unknown, command: Command) => {
      const { monitor } = await import('../one-shot/monitor.ts');
      await monitor(pr, command.optsWithGlobals<MonitorOptions>());
    });
}
