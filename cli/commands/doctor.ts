import type { Command } from 'commander';
import type { GlobalOptions } from '../terminal/output.ts';

export function registerDoctor(program: Command): void {
  program
    .command('doctor')
    .description('check the config, GitHub, Temporal, git, the agent and its sandbox, and say how to mend each')
    .argument('[repository...]', "owner/repo or its URL (default: those in the config, else the checkout's)")
    .option('--try-agent', 'have the agent mend one line in a scratch repository, which calls its model')
    .addHelpText(
      'after',
      '\nIt writes nothing to GitHub, and calls a model only with --try-agent. It exits with 1 when a check fails.',
    )
    .action(async (repositories: string[], _options: unknown, command: Command) => {
      const { doctor } = await import('../doctor/doctor.ts');
      process.exitCode = await doctor(repositories, command.optsWithGlobals<GlobalOptions & { tryAgent?: boolean }>());
    });
}
