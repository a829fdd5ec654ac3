import type { Command } from 'commander';
import type { GlobalOptions } from '../terminal/output.ts';

export function registerConfig(program: Command): void {
  program
    .command('config')
    .description('print the settings in force, and where each came from')
    .action(async (_options: unknown, command: Command) => {
      const { printConfig } = await import('../one-shot/config.ts');
      await printConfig(command.optsWithGlobals<GlobalOptions>());
    });
}
