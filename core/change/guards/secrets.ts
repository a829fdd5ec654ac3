import { findSecret, redactSecrets } from '../../basics/secrets.ts';

export interface SecretScanner {
  /** The kind of the first secret in the text. */
  find(text: string): string | null;
  redact(text: string): string;
}

/** Shorter values, such as `true` in a variable that is passed to the agent, turn up in any code. */
const MIN_LITERAL_LENGTH = 8;

/** Knows the shapes of tokens, and the given values. A value of several lines is known by each of them. */
export function secretScanner(values: string[]): SecretScanner {
  const literals = values
    .flatMap((value) => value.split('\n').map((line) => line.trim()))
    .filter((line) => line.length >= MIN_LITERAL_LENGTH && !line.startsWith('-----'));
  return {
    find(text) {
      // Without its zero bytes, UTF-16 reads as ASCII.
      const visible = text.replaceAll('\0', '');
      if (literals.some((literal) => visible.includes(literal))) return "worker's credential";
      return visible.split('\n').map(findSecret).find(Boolean) ?? null;
    },
    redact: (text) => redactSecrets(literals.reduce((rest, literal) => rest.replaceAll(literal, '[redacted]'), text)),
  };
}
