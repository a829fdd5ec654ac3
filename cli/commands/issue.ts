import type { Command } from 'commander';
import type { GlobalOptions } from '../terminal/output.ts';

export function registerIssue(program: Command): void {
  program
    .command('issue')
    .description('print issues with their labels and comments')
    .argument('<issue...>', "42, '#42', owner/repo#42 or a URL")
    .option('--scan', 'look for our own comment and the disabled marker, and stop reading once both are found')
    .action(async (targets: string[], _options: unknown, command: Command) => {
      const { printIssues } = await import('../one-shot/issue.ts');
      await printIssues(targets, command.optsWithGlobals<GlobalOptions & { scan?: boolean }>());
    });
}
