import type { Command } from 'commander';
import { ANSWERS } from '../../core/model/answers.ts';
import type { GlobalOptions } from '../terminal/output.ts';

const PR = "42, '#42', owner/repo#42 or a URL (default: the current branch's)";

const DECISIONS_HELP = `
Decisions:
  retry    renew the budgets and go on, with --message as guidance
  skip     leave the escalated items to a person and go on with the rest
  approve  allow the one thing that is held: a guarded diff, or a fork's code
  stop     stop shepherding the pull request

Example:
  pr-shepherd decide 42 retry --message "The fixture is out of date, not the code"`;

export function registerManagement(program: Command): void {
  const load = (): Promise<typeof import('../manage/manage.ts')> => import('../manage/manage.ts');
  const globals = (): GlobalOptions => program.opts<GlobalOptions>();

  program
    .command('list')
    .description('list the pull requests that are being shepherded')
    .action(async () => (await load()).list(globals()));

  program
    .command('show')
    .description("show a pull request's state, its open question and what was done lately")
    .argument('[pr]', PR)
    .option('--diff', 'print all of the change that a guard holds, and nothing else')
    .action(async (target: string | undefined, { diff }: { diff?: boolean }) =>
      (await load())[diff ? 'showDiff' : 'show'](target, globals()),
    );

  program
    .command('decide')
    .description("answer a pull request's open question")
    .usage(`[options] [pr] <${ANSWERS.join('|')}>`)
    .argument('[pr]', PR)
    .argument('[decision]', ANSWERS.join(', '))
    .option('--message <text>', 'guidance for the agent')
    .option('--head <sha>', 'the commit that you read; the answer is refused if the question is about another')
    .addHelpText('after', DECISIONS_HELP)
    .action(
      async (first: string | undefined, second: string | undefined, given: { message?: string; head?: string }) => {
        const [target, decision] = second === undefined ? [undefined, first] : [first, second];
        await (await load()).decide(target, { decision, message: given.message, head: given.head }, globals());
      },
    );

  program
    .command('stop')
    .description('stop shepherding a pull request, and end any agent that works on it')
    .argument('[pr]', PR)
    .action(async (target: string | undefined) => (await load()).decide(target, { decision: 'stop' }, globals()));
}
