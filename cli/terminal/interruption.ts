import { constants } from 'node:os';

export interface Interruption {
  signal: AbortSignal;
  /** Resolves with the exit code that a shell expects, such as 130. */
  exitCode: Promise<number>;
}

/** Turns the first Ctrl-C, SIGTERM or hang-up into an orderly end. A later one ends the process at once. */
export function onInterruption(): Interruption {
  const controller = new AbortController();
  let firstAt = Infinity;
  const exitCode = new Promise<number>((resolve) => {
    for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
      process.on(name, () => {
        const code = 128 + constants.signals[name];
        // Under `npm start` one Ctrl-C arrives twice: from the terminal, and passed on by npm.
        if (Date.now() - firstAt > 500) process.exit(code);
        firstAt = Math.min(firstAt, Date.now());
        controller.abort();
        resolve(code);
      });
    }
  });
  return { signal: controller.signal, exitCode };
}
