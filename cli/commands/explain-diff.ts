import type { Command } from 'commander';
import type { GlobalOptions } from '../terminal/output.ts';

export function registerExplainDiff(program: Command): void {
  program
    .command('explain-diff')
    .description('say what the guards would do with a git diff: pass, flag, hold or refuse')
    .argument('<file>', 'the diff; - reads standard input')
    .option('--failed <check>', 'judge it as a fix for this failed check, such as lint or mypy')
    .action(async (file: string, _options: unknown, command: Command) => {
      const { explainDiff } = await import('../diffs/explain-diff.ts');
      await explainDiff(file, command.optsWithGlobals<GlobalOptions & { failed?: string }>());
    });
}
