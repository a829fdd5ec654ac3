// Questions go to standard error, as advice does, which leaves standard output to the result.
import * as clack from '@clack/prompts';
import { messageOf } from '../../core/basics/errors.ts';
import { note } from '../terminal/output.ts';

const output = process.stderr;
// A pseudo-terminal may report no size, as in a container, and a prompt would then wrap at every character.
output.columns ||= 80;
output.rows ||= 24;

export function hasTerminal(): boolean {
  return process.stdin.isTTY && output.isTTY;
}

export async function askWhich<Value extends string>(message: string, values: Value[]): Promise<Value> {
  const options = values.map((value) => ({ value }));
  return answered(await clack.select<string>({ message, options, output })) as Value;
}

export async function askWhether(message: string): Promise<boolean> {
  return answered(await clack.confirm({ message, initialValue: false, output }));
}

/** Asks again for as long as `parse` throws. */
export async function askText<Value>(message: string, parse: (text: string) => Value): Promise<Value> {
  const validate = (text = ''): string | undefined => {
    try {
      parse(text.trim());
      return undefined;
    } catch (error) {
      return messageOf(error);
    }
  };
  return parse(answered(await clack.text({ message, validate, output })).trim());
}

/** A prompt gets Ctrl-C as a key, and not as a signal. */
function answered<Value>(answer: Value): Exclude<Value, symbol> {
  if (!clack.isCancel(answer)) return answer as Exclude<Value, symbol>;
  note('Cancelled.');
  return process.exit(130);
}
