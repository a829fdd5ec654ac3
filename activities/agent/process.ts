import { spawn } from 'node:child_process';
import { once } from 'node:events';
import type { Readable, Writable } from 'node:stream';
import { StringDecoder } from 'node:string_decoder';
import * as z from 'zod';
import { formatDuration, SECOND } from '../../core/basics/duration.ts';
import { SUPERVISOR } from './supervisor.ts';

const MAX_OUTPUT_BYTES = 1024 * 1024;
/** A line of a dialogue may quote a whole file twice, as it was and as it will be. */
const MAX_LINE_CHARS = 64 * 1024 * 1024;
const DRAIN_MS = 2 * SECOND;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

export interface Command {
  argv: string[];
  cwd: string;
  env: Record<string, string>;
}

/** Standard input for a program that is talked to. */
export interface Dialogue {
  opening: string;
  /** What to write after a line of its output. Null ends its input. */
  answer(line: string): string | null;
}

export interface Exit {
  /** Null when the command did not end by itself. */
  code: number | null;
  /** How it ended, to follow its name: "exited with code 2". */
  ending: string;
  started: boolean;
  /** The end of each stream. */
  stdout: string;
  stderr: string;
}

const Report = z.union([
  z.object({ error: z.string() }),
  z.object({ code: z.number().nullable(), signal: z.string().nullable() }),
]);

/** Resolves once the command and all that it started have ended. After an abort too, so that its output is kept. */
export async function runTree(
  command: Command,
  input: string | Dialogue,
  timeoutMs: number,
  signal: AbortSignal,
): Promise<Exit> {
  signal.throwIfAborted();
  // The supervisor is outside the sandbox, so it takes neither its folder nor its environment from the command.
  const supervisor = spawn(process.execPath, ['-e', SUPERVISOR], {
    cwd: '/',
    env: {},
    detached: true,
    stdio: ['pipe', 'pipe', 'pipe', 'ipc'],
  });
  const stdout = keepTail(supervisor.stdout);
  const stderr = keepTail(supervisor.stderr);
  let end: Pick<Exit, 'code' | 'ending' | 'started'> = { code: null, ending: 'was stopped', started: true };

  const stop = (): void => {
    supervisor.kill('SIGTERM');
    // A suspended process would not see it.
    supervisor.kill('SIGCONT');
  };
  const timeOut = (): void => {
    end = { ...end, ending: `timed out after ${formatDuration(timeoutMs)} (agent.timeout)` };
    stop();
  };
  let timer = setTimeout(timeOut, Math.min(timeoutMs, LONGEST_TIMER_MS));
  signal.addEventListener('abort', stop);
  supervisor.on('message', (message) => (end = describe(Report.parse(message))));
  supervisor.on('exit', () => {
    clearTimeout(timer);
    // A process that escaped could hold the pipes open for ever.
    timer = setTimeout(() => [supervisor.stdout, supervisor.stderr].forEach((pipe) => pipe?.destroy()), DRAIN_MS);
  });

  try {
    await once(supervisor, 'spawn');
    // A command need not read its input, and the supervisor may be stopped before it reads its own.
    supervisor.stdin?.on('error', () => {});
    if (typeof input === 'string') supervisor.stdin?.end(input);
    else talk(input, supervisor.stdin, supervisor.stdout);
    supervisor.send(command, () => {});
    await once(supervisor, 'close');
  } finally {
    clearTimeout(timer);
    signal.removeEventListener('abort', stop);
  }
  return { ...end, stdout: stdout(), stderr: stderr() };
}

function talk(dialogue: Dialogue, stdin: Writable | null, stdout: Readable | null): void {
  const decoder = new StringDecoder();
  let unfinished = '';
  stdin?.write(dialogue.opening);
  stdout?.on('data', (chunk: Buffer) => {
    const lines = decoder.write(chunk).split('\n');
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop() ?? '';
    if (unfinished.length > MAX_LINE_CHARS) unfinished = '';
    for (const line of lines) {
      const answer = dialogue.answer(line);
      if (answer === null) stdin?.end();
      else if (answer) stdin?.write(answer);
    }
  });
}

function describe(report: z.infer<typeof Report>): Pick<Exit, 'code' | 'ending' | 'started'> {
  if ('error' in report) return { code: null, ending: `could not be started (${report.error})`, started: false };
  const ending = report.code === null ? `was killed by ${report.signal}` : `exited with code ${report.code}`;
  return { code: report.code, ending, started: true };
}

function keepTail(stream: Readable | null): () => string {
  let chunks: Buffer[] = [];
  let kept = 0;
  let total = 0;
  const tail = (): Buffer => Buffer.concat(chunks).subarray(-MAX_OUTPUT_BYTES);
  stream?.on('data', (chunk: Buffer) => {
    chunks.push(chunk);
    total += chunk.length;
    kept += chunk.length;
    if (kept > 2 * MAX_OUTPUT_BYTES) [chunks, kept] = [[tail()], MAX_OUTPUT_BYTES];
  });
  // The line that was cut goes too: half a secret would not be recognized.
  return () => (total > MAX_OUTPUT_BYTES ? tail().toString().replace(/^.*/, '[…]') : tail().toString());
}
