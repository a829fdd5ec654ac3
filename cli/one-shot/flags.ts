import { type Command, InvalidArgumentError } from 'commander';
import { SECOND } from '../../core/basics/duration.ts';
import { durationFlag } from '../terminal/flags.ts';
import type { GlobalOptions } from '../terminal/output.ts';

export const PR_ARGUMENT = ['[pr]', "42, owner/repo#42 or a URL (default: the current branch's)"] as const;

export interface OneShotOptions extends GlobalOptions {
  cache?: boolean;
  cacheTtl?: number;
  verbose?: boolean | undefined;
}

/** Scripts for the old tool may pass these flags to any command, so all take them. */
export function oneShotCommand(program: Command, name: string, description: string): Command {
  return program
    .command(name)
    .description(description)
    .option('--no-cache', 'neither use nor fill the read cache')
    .option('--cache-ttl <seconds>', 'how long a read may be reused', durationFlag(SECOND))
    .option('--verbose', 'in text, give the details of checks that need no attention');
}

/** Comma-separated, and the flag may be repeated. */
export function idList(text: string, earlier: string[] = []): string[] {
  return [...earlier, ...text.split(',').map((id) => id.trim())].filter(Boolean);
}

export function commitSha(text: string): string {
  if (/^[\da-f]{7,64}$/i.test(text.trim())) return text.trim().toLowerCase();
  throw new InvalidArgumentError('Give the SHA of a commit, as `git rev-parse HEAD` prints it.');
}
