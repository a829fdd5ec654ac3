// What the runner echoes before a step's output: its script or its action, then the shell and the variables.
import type { StepCommand } from './types.ts';

const MAX_HEADER_CHARS = 64_000;
const VARIABLE = /^ {2}([A-Za-z_][\w.-]*):(?: (.*))?$/;
/** GitHub's mask, and ours. */
const HIDDEN = /\*\*\*|\[redacted\]/;

export class StepHeader {
  readonly #lines: string[] = [];
  #chars = 0;

  add(text: string): void {
    this.#chars += text.length + 1;
    if (this.#chars <= MAX_HEADER_CHARS) this.#lines.push(text);
  }

  /** Null for an action, and for a header too long to keep whole. */
  command(): StepCommand | null {
    const lines = this.#lines;
    const at = lines.findLastIndex(
      (text, index) => text.startsWith('shell: ') && (lines[index + 1] ?? 'env:') === 'env:',
    );
    const shell = lines[at]?.slice('shell: '.length);
    if (!shell || at === 0 || lines[0] === 'with:' || this.#chars > MAX_HEADER_CHARS) return null;
    const script = lines.slice(0, at).join('\n').trimEnd();
    return { script, shell, ...readVariables(lines.slice(at + 2)), hasHiddenText: HIDDEN.test(script) };
  }
}

function readVariables(lines: string[]): Pick<StepCommand, 'env' | 'withheldEnv'> {
  const plain = new Map<string, string>();
  const withheldEnv: string[] = [];
  for (const [index, text] of lines.entries()) {
    const [, name, value = ''] = VARIABLE.exec(text) ?? [];
    if (name === undefined) continue;
    const next = lines[index + 1];
    const goesOn = next !== undefined && !VARIABLE.test(next);
    if (goesOn || HIDDEN.test(value)) withheldEnv.push(name);
    else plain.set(name, value);
  }
  return { env: Object.fromEntries(plain), withheldEnv };
}
