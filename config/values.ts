// The kinds of value that a key can have. The file gives text, so each schema first reads what people write.
import * as z from 'zod';
import { DAY, exactDuration, parseDuration } from '../core/basics/duration.ts';
import { messageOf } from '../core/basics/errors.ts';
import { compilePattern } from '../core/basics/patterns.ts';
import { oneLine } from '../core/basics/text.ts';

export interface ValueKind<Setting = unknown> {
  /** From the file's form to the setting's. Its input side is what editors are told. */
  schema: z.ZodType<Setting>;
  /** Completes "must be …". */
  allowed: string;
  /** From the setting's form back to the file's, where they differ. */
  toFile?: (ms: number) => string | number;
  /** The names inside a value that is a map, or a list of maps. */
  fields?: string[];
  /** Whether messages must not repeat the value. */
  secret?: boolean;
}

const MAX_ITEMS = 200;
const MAX_PATTERN_SIZE = 2500;
/** Matching takes time in proportion to these. */
const MAX_SIZE_OF_PATTERNS = 10_000;
const MAX_CHARS_OF_GLOBS = 4000;
const MAX_DURATION_DAYS = 7;
const MAX_AMOUNT_DAYS = 365;

function fromText<Schema extends z.ZodType>(
  read: (text: string) => unknown,
  schema: Schema,
): z.ZodType<z.output<Schema>> {
  return z.preprocess((value) => (typeof value === 'string' ? (read(value.trim()) ?? value) : value), schema);
}

export function readBoolean(text: string): boolean | null {
  if (/^(true|yes|on)$/i.test(text)) return true;
  return /^(false|no|off)$/i.test(text) ? false : null;
}

function readNumber(text: string): number | null {
  return /^\+?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i.test(text) ? Number(text) : null;
}

export const flag: ValueKind = { schema: fromText(readBoolean, z.boolean()), allowed: 'true or false' };

export function wholeNumber(min: number, max: number): ValueKind {
  return { schema: fromText(readNumber, z.int().min(min).max(max)), allowed: `a whole number from ${min} to ${max}` };
}

export const dollars: ValueKind = { schema: fromText(readNumber, z.number().min(0)), allowed: 'a number, 0 or more' };

/** For a key that names its unit. A duration with a unit of its own, such as `90s`, is as clear. */
export function amountOf(units: string, unitMs: number): ValueKind {
  const max = (MAX_AMOUNT_DAYS * DAY) / unitMs;
  const read = (text: string): number | null => {
    const ms = parseDuration(text);
    return readNumber(text) ?? (ms === null ? null : ms / unitMs);
  };
  return {
    schema: fromText(read, z.number().min(0).max(max)).transform((amount) => Math.round(amount * unitMs)),
    allowed: `a number of ${units}, from 0 to a year`,
    toFile: (ms) => ms / unitMs,
  };
}

export function duration(zero: 'zero allowed' | 'above zero'): ValueKind {
  const minMs = zero === 'zero allowed' ? 0 : 1;
  const written = z.string().regex(/^\s*[\d.]+ ?[A-Za-z]*\s*$/);
  return {
    schema: (minMs === 0 ? z.union([written, z.literal(0)]) : written)
      .transform((value) => parseDuration(String(value)))
      .pipe(
        z
          .number()
          .min(minMs)
          .max(MAX_DURATION_DAYS * DAY),
      ),
    allowed: `a duration such as 30s or 4m, ${minMs === 0 ? 'from 0' : 'above 0 and up'} to ${MAX_DURATION_DAYS}d`,
    toFile: exactDuration,
  };
}

export function oneOf(words: string[], synonyms: Record<string, string> = {}): ValueKind {
  const read = (text: string): string => {
    const word = text.toLowerCase();
    // A tool that speaks YAML 1.1 rewrites `off` as `false`.
    if (readBoolean(word) === false && words.includes('off')) return 'off';
    return Object.hasOwn(synonyms, word) ? String(synonyms[word]) : word;
  };
  return { schema: fromText(read, z.enum(words)), allowed: `${words.slice(0, -1).join(', ')} or ${words.at(-1)}` };
}

/** A custom issue's message is advice, and is shown after what is allowed. */
function textUpTo(length: number): z.ZodString {
  return z
    .string()
    .trim()
    .max(length)
    .refine((text) => !/^[“‘].*[”’]$/s.test(text), 'Use straight quotes.');
}

export const shortText = textUpTo(200).min(1);

export const name: ValueKind = { schema: shortText, allowed: 'a name of up to 200 characters' };

export const sentence: ValueKind = { schema: textUpTo(1000), allowed: 'text of up to 1000 characters' };

/** Given a `.pub` file, ssh-keygen would sign with the one beside it, which no sandbox had been told to hide. */
export const privateKeyPath: ValueKind = {
  schema: textUpTo(1000).regex(/^~?\/(?!.*\.pub$).+$/),
  allowed: 'the path of a private SSH key, starting with / or ~/',
};

export const webUrl: ValueKind = {
  schema: z
    .url({ protocol: /^https?$/ })
    .max(2000)
    .regex(/^https?:\/\/\S+$/),
  allowed: 'a URL that starts with https:// or http://',
  secret: true,
};

/** One item may stand without brackets, unless a comma suggests that several were meant. */
export function listOf<Item>(items: string, item: z.ZodType<Item>): ValueKind<Item[]> {
  return {
    schema: fromText((text) => (text.includes(',') ? null : [text]), z.array(item).max(MAX_ITEMS, { abort: true })),
    allowed: `a list of up to ${MAX_ITEMS} ${items}`,
  };
}

export const logins = listOf(
  'GitHub logins',
  fromText((text) => text.replace(/^@/, ''), shortText.regex(/^[\w.-]+(\/[\w.-]+|\[bot\])?$/)),
);

function globList(items: string, item: z.ZodType<string>): ValueKind<string[]> {
  const { schema, allowed } = listOf(items, item);
  const advice = `Together they may have ${MAX_CHARS_OF_GLOBS} characters.`;
  return { schema: schema.refine((all) => all.join('').length <= MAX_CHARS_OF_GLOBS, advice), allowed };
}

export const globs = globList('globs', shortText);

/** As in `.gitignore`, `/infra/` means all of that folder. Taken literally it would protect nothing. */
export const pathGlobs = globList(
  'path globs',
  shortText.transform((glob) => glob.replace(/\/$/, '/**').replace(/^\.?\//, '')),
);

function patternFault(source: string): string | null {
  try {
    return compilePattern(source).size > MAX_PATTERN_SIZE ? 'Its counted repeats are too large: use + or *.' : null;
  } catch (error) {
    return `RE2, which has no lookaround or backreferences, says: ${oneLine(messageOf(error))}.`;
  }
}

const patternSource = z.string().min(1).max(500, { abort: true });

export const pattern = patternSource.superRefine((source, context) => {
  const fault = patternFault(source);
  if (fault) context.addIssue(fault);
});

const patternSources = listOf('regular expressions', patternSource);

export const patterns: ValueKind = {
  ...patternSources,
  // Stops at the first fault, because a pattern that is too large is also slow to compile.
  schema: patternSources.schema.superRefine((sources, context) => {
    let size = 0;
    for (const [index, source] of sources.entries()) {
      const message = patternFault(source);
      if (message) return context.addIssue({ code: 'custom', message, path: [index] });
      size += compilePattern(source).size;
      if (size > MAX_SIZE_OF_PATTERNS) return context.addIssue(`Only the first ${index} fit: shorten or drop some.`);
    }
  }),
};
