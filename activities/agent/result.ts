import * as z from 'zod';
import { VERDICTS } from '../../core/model/fix.ts';
import { clip, oneLine } from '../../core/basics/text.ts';
import type { Redact } from './environment.ts';

export const MAX_SUMMARY = 4000;
const MAX_NOTE = 2000;
const MAX_TITLE = 256;
const MAX_DESCRIPTION = 30_000;

const ROLE_VERDICTS = { fixer: VERDICTS, evaluator: ['address', 'acknowledged', 'needs_human', 'no_request'] } as const;
export type AgentRole = keyof typeof ROLE_VERDICTS;

export interface Result<R extends AgentRole> {
  verdicts: { id: string; verdict: (typeof ROLE_VERDICTS)[R][number]; note: string }[];
  summary: string;
  title?: string;
  description?: string;
}

/** The upper bound keeps sums finite. */
export const Cost = z
  .number()
  .nonnegative()
  .transform((usd) => Math.min(usd, 1e6))
  .catch(0);
export const Tokens = z.int().nonnegative().max(1e12).catch(0);
export const OptionalText = z.string().catch('');

const Item = z.object({
  id: z.union([z.string(), z.int().transform(String)]),
  verdict: z.string(),
  note: OptionalText,
});
const Document = z.object({
  summary: OptionalText,
  title: OptionalText,
  description: OptionalText,
  items: z.array(Item.nullable().catch(null)),
});

/** Undefined if it is not JSON. `trim` also removes a byte-order mark. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text.trim());
  } catch {
    return undefined;
  }
}

/** Keeps each sound verdict on an item that was asked about. Null if the text is no result at all. */
export function parseResult<R extends AgentRole>(
  text: string,
  role: R,
  ids: string[],
  redact: Redact,
): Result<R> | null {
  const { data } = Document.safeParse(parseJson(text));
  if (!data) return null;
  const clean = (words: string, limit: number): string => clip(redact(words).trim(), limit);
  const allowed: readonly Result<R>['verdicts'][number]['verdict'][] = ROLE_VERDICTS[role];

  const verdicts = new Map<string, Result<R>['verdicts'][number]>();
  for (const item of data.items) {
    const verdict = allowed.find((name) => name === item?.verdict.trim().toLowerCase());
    if (!item || !verdict || !ids.includes(item.id)) continue;
    verdicts.set(item.id, { id: item.id, verdict, note: clean(item.note, MAX_NOTE) });
  }
  const title = oneLine(redact(data.title), MAX_TITLE);
  const description = clean(data.description, MAX_DESCRIPTION);
  return {
    verdicts: [...verdicts.values()],
    summary: clean(data.summary, MAX_SUMMARY),
    ...(title && { title }),
    ...(description && { description }),
  };
}

/** Draft-07, with every property required and no others allowed, as the strictest provider wants it. */
export function resultSchema(role: AgentRole): string {
  const schema = z.strictObject({
    summary: z.string(),
    title: z.string().nullable(),
    description: z.string().nullable(),
    items: z.array(z.strictObject({ id: z.string(), verdict: z.enum(ROLE_VERDICTS[role]), note: z.string() })),
  });
  return JSON.stringify(z.toJSONSchema(schema, { target: 'draft-7' }));
}
