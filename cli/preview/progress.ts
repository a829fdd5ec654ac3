import { count } from '../../core/basics/text.ts';
import { note } from '../terminal/output.ts';

const LINES_WHEN_PIPED = 10;

interface Progress {
  show: (done: number) => void;
  say: (message: string) => void;
  clear: () => void;
}

/** One line that is rewritten on a terminal, and a few lines in a pipe. */
export function createProgress(total: number): Progress {
  const { stderr, env } = process;
  const isLive = stderr.isTTY && env['TERM'] !== 'dumb';
  const step = Math.max(10, Math.ceil(total / LINES_WHEN_PIPED));
  const clear = (): void => {
    if (isLive) stderr.write('\r\x1b[K');
  };
  return {
    show(done) {
      const line = `Read ${done} of ${count(total, 'pull request')}.`;
      clear();
      if (isLive) stderr.write(line);
      else if (done % step === 0 || done === total) note(line);
    },
    say(message) {
      clear();
      note(message);
    },
    clear,
  };
}
