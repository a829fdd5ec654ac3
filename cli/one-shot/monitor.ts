// `monitor`: the prompt for an agent's own loop around `iterate`. It starts nothing.
import { exactDuration } from '../../core/basics/duration.ts';
import type { OneShotOptions } from './flags.ts';
import { factLine, fenced, paragraphs } from './outline.ts';
import { openSession, report } from './session.ts';
import { inlineCommand } from './shell.ts';

export interface MonitorOptions extends OneShotOptions {
  readyDelay?: number;
}

export async function monitor(argument: string | undefined, options: MonitorOptions): Promise<void> {
  const session = await openSession(argument, options);
  const prNumber = session.ref.number;
  const loopTag = `#pr-shepherd-loop:pr=${prNumber}:`;
  const loopArgs = exactDuration(session.settings.watch.intervalMs);
  const flags = options.readyDelay === undefined ? [] : ['--ready-delay', exactDuration(options.readyDelay)];
  const loopPrompt = [
    loopTag,
    `Run ${inlineCommand(session, 'iterate', ...flags)} once, and follow the instructions that end its output.`,
    'Exit codes 0 to 3 are all answers. If it prints only an error, tell the user and try again at the next turn.',
    'On [CANCEL] or [ESCALATE], end this loop. Never start a second loop with this tag.',
  ].join('\n');
  report(session, { prNumber, loopTag, loopArgs, loopPrompt }, () =>
    paragraphs(
      `# PR #${prNumber} [MONITOR]`,
      factLine({ loopTag, loopArgs }),
      `Run this prompt every ${loopArgs}, unless a loop with its tag already runs:`,
      fenced('text', loopPrompt),
    ),
  );
}
