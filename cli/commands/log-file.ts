import type { Command } from 'commander';
import { oneShotCommand } from '../one-shot/flags.ts';
import { type GlobalOptions, print } from '../terminal/output.ts';

export function registerLogFile(program: Command): void {
  oneShotCommand(program, 'log-file', "print the path of the one-shot commands' debug log").action(
    async (_options: unknown, command: Command) => {
      const { debugLogFile } = await import('../one-shot/debug-log.ts');
      print(command.optsWithGlobals<GlobalOptions>().format, { path: debugLogFile(process.env) }, ({ path }) => path);
    },
  );
}
