import { join } from 'node:path';
import { pino, type Logger } from 'pino';
import { createRedactor } from '../activities/agent/environment.ts';
import { stateDir } from '../config/environment.ts';
import { variable, type Environment } from '../core/api/endpoints.ts';
import { appendCapped } from './capped-log.ts';

interface LogOptions {
  env: Environment;
  /** A service logs to standard error. `watch` keeps the terminal for its timeline, and logs to the state folder. */
  to: 'stderr' | 'file';
  /** Gets the warnings that somebody at a terminal must see although the log goes to a file. */
  onWarning?: (message: string) => void;
}

/** JSON lines. Secrets are removed from the finished line, so it does not matter in which field one turns up. */
export function createLog({ env, to, onWarning }: LogOptions): Logger {
  const redact = createRedactor(env, []);
  const file = join(stateDir(env), 'logs', 'worker.log');
  const write = (line: string): void => {
    if (to === 'stderr') process.stderr.write(redact(line));
    else appendCapped(file, redact(line));
  };
  return pino(
    {
      level: variable(env, 'PR_SHEPHERD_DEBUG') ? 'debug' : 'info',
      formatters: { level: (level) => ({ level }) },
      timestamp: pino.stdTimeFunctions.isoTime,
      hooks: {
        logMethod(args, method) {
          const [fields, message]: unknown[] = args;
          if (typeof fields === 'object' && fields && 'forUser' in fields) onWarning?.(String(message));
          method.apply(this, args);
        },
      },
    },
    { write },
  );
}
