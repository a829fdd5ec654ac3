import type { Command } from 'commander';
import type { GlobalOptions } from '../terminal/output.ts';

export interface PreviewOptions extends GlobalOptions {
  save?: string;
}

const HELP = `
It writes nothing to GitHub, runs no agent and needs no Temporal.
It exits with 1 when it had to stop early, or could read no pull request.`;

export function registerPreview(program: Command): void {
  program
    .command('preview')
    .description('say what it would do to every open pull request of a repository, and why')
    .argument('[repository]', "owner/repo or its URL (default: the checkout's)")
    .option('--save <file>', 'also keep what was read, without secrets or bodies, to report a wrong verdict')
    .addHelpText('after', HELP)
    .action(async (repository: string | undefined, _options: unknown, command: Command) => {
      const { preview } = await import('../preview/preview.ts');
      process.exitCode = await preview(repository, command.optsWithGlobals<PreviewOptions>());
    });
}
