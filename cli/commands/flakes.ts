import type { Command } from 'commander';
import type { GlobalOptions } from '../terminal/output.ts';

export function registerFlakes(program: Command): void {
  program
    .command('flakes')
    .description('list the checks that failed and then passed on the same commit')
    .argument('[repository]', "owner/repo or its URL (default: the checkout's, else all that are known)")
    .action(async (repository: string | undefined, _options: unknown, command: Command) => {
      const { printFlakes } = await import('../service/flakes.ts');
      await printFlakes(repository, command.optsWithGlobals<GlobalOptions>());
    });
}
