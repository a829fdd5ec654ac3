// The timeline of `watch`: JSON lines, plain lines, or on a terminal with the waits rewritten in place.
import type { PullRequestState, TimelineEvent } from '../../core/model/state.ts';
import { clip, plain } from '../../core/basics/text.ts';
import { clockTime, describeQuestion, labelOf } from '../manage/describe-state.ts';
import { warn, type Format } from '../terminal/output.ts';

export interface Printer {
  started(pr: string, webUrl: string | null): void;
  event(state: PullRequestState, event: TimelineEvent): void;
  ended(state: PullRequestState): void;
}

function write(text: string): void {
  process.stdout.write(`${text}\n`);
}

export function createPrinter(format: Format, isSeveral: boolean): Printer {
  return format === 'json' ? jsonPrinter() : textPrinter(isSeveral);
}

/** For `--until-action`, whose caller pays for every word that it reads. */
export function quietPrinter(): Printer {
  return {
    started() {},
    ended() {},
    event(_state, { type, text }) {
      if (type === 'problem') warn(text);
    },
  };
}

function jsonPrinter(): Printer {
  const line = (at: number, fields: object): void =>
    write(JSON.stringify({ at: new Date(at).toISOString(), ...fields }));
  return {
    started: (pr, webUrl) => line(Date.now(), { type: 'start', pr, webUrl }),
    event: ({ pr }, { at, type, action, text, headSha }) => line(at, { type, pr, action, reason: text, headSha }),
    ended: ({ pr, phase, action, reason, headSha, outcome, escalation }) =>
      line(Date.now(), { type: 'end', pr, phase, action, reason, headSha, outcome, escalation }),
  };
}

function textPrinter(isSeveral: boolean): Printer {
  const { stdout } = process;
  const isLive = stdout.isTTY && process.env['TERM'] !== 'dumb';
  const paint = (code: number, text: string): string =>
    isLive && stdout.hasColors() ? `\x1b[${code}m${text}\x1b[0m` : text;
  const waits = new Map<string, string>();
  let shownWaits = 0;

  /** Prints lines that stay, and below them what each pull request is waiting for. */
  function draw(...lines: string[]): void {
    if (shownWaits > 0) stdout.write(`\x1b[${shownWaits}A\x1b[J`);
    // A line that wrapped could not be taken back.
    const footer = [...waits.values()]
      .slice(-10)
      .map((line) => paint(2, clip(line.replace(/[^ -~]/g, '?'), (stdout.columns || 80) - 1)));
    for (const line of [...lines, ...footer]) write(line);
    shownWaits = footer.length;
  }

  return {
    started: (pr, webUrl) => draw(`Shepherding ${pr}`, ...(webUrl ? [paint(2, `Web UI: ${webUrl}`)] : [])),

    event({ pr }, event) {
      const { type, action } = event;
      const line = (label: string): string =>
        [clockTime(event.at), ...(isSeveral ? [pr] : []), label, plain(event.text)].join('  ');
      if (isLive && (action === 'wait' || action === 'cooldown')) {
        waits.set(pr, line(labelOf(event)));
        return draw();
      }
      waits.delete(pr);
      draw(line(paint(type === 'problem' || action === 'escalate' ? 33 : 32, labelOf(event))));
    },

    ended(state) {
      waits.delete(state.pr);
      const ending = state.escalation
        ? describeQuestion(state)
        : ['', `${state.pr}: ${state.outcome ?? 'ready'}  ${state.view?.url ?? ''}`];
      draw(...ending.map(plain));
    },
  };
}
