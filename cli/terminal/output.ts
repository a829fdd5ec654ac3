import { plain } from '../../core/basics/text.ts';

export type Format = 'text' | 'json';

/** The flags that every command takes, as `command.optsWithGlobals()` returns them. */
export interface GlobalOptions {
  format: Format;
  config?: string;
}

/** Prints one result as JSON or as text, so that the two cannot drift apart. */
export function print<Result>(format: Format, result: Result, toText: (result: Result) => string): void {
  process.stdout.write(`${format === 'json' ? JSON.stringify(result, null, 2) : plain(toText(result))}\n`);
}

let copyNote = (_message: string): void => {};

/** For a debug log, which then holds warnings and errors too. */
export function copyNotesTo(listener: (message: string) => void): void {
  copyNote = listener;
}

/** Progress and advice go to standard error, which keeps standard output fit for a pipe. */
export function note(message: string): void {
  process.stderr.write(`${plain(message)}\n`);
  copyNote(message);
}

export function warn(message: string): void {
  note(`warning: ${message}`);
}
