import type { Command } from 'commander';
import { wholeNumberFlag } from '../terminal/flags.ts';
import type { ServiceRole, ServiceOptions } from '../service/run.ts';

const DEFAULT_PORT = 3000;
const port = wholeNumberFlag(0, 65_535);

/** `serve`, and its two halves. */
export function registerServe(program: Command): void {
  const add = (role: ServiceRole, description: string): Command =>
    program
      .command(role)
      .description(description)
      .option('--host <address>', 'address to listen on; 0.0.0.0 for all', '127.0.0.1')
      .action(async (_options: unknown, command: Command) => {
        const { runService } = await import('../service/run.ts');
        await runService(role, command.optsWithGlobals<ServiceOptions>());
      });

  const listening = ['--port <number>', 'port to listen on; 0 picks one', port, DEFAULT_PORT] as const;
  add('serve', 'run the service: a worker and the webhook receiver').option(...listening);
  add('webhooks', "run only the service's webhook receiver").option(...listening);
  add('worker', "run only the service's worker").option('--port <number>', 'offer health and metrics here', port);
}
