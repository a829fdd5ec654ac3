import type { Command } from 'commander';
import type { GlobalOptions } from '../terminal/output.ts';

export function registerExplainLog(program: Command): void {
  program
    .command('explain-log')
    .description('say why a CI job failed, from its saved log')
    .argument('<file>', 'the log, plain or gzipped; - reads standard input')
    .action(async (file: string, _options: unknown, command: Command) => {
      const { explainLog } = await import('../logs/explain-log.ts');
      await explainLog(file, command.optsWithGlobals<GlobalOptions>());
    });
}
