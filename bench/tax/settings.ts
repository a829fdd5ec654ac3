// One table of settings serves the flags, the dashboard's form and the report.
import { z } from 'zod';
import { formatDuration, HOUR, MINUTE } from '../../core/basics/duration.ts';

export interface Field {
  label: string;
  initial: number;
  min: number;
  max: number;
  env?: string;
}

/** A key that ends in `Ms` is a duration. Its flag has no such ending and takes a unit. */
export const RUN_FIELDS = {
  sequentialCycles: { label: 'Sequential cycles', initial: 5, min: 0, max: 1000, env: 'SEQUENTIAL_CYCLES' },
  parallelCycles: { label: 'Parallel cycles', initial: 20, min: 0, max: 1000, env: 'PARALLEL_CYCLES' },
  maxConcurrency: { label: 'Highest concurrency', initial: 5, min: 1, max: 50, env: 'MAX_CONCURRENCY' },
  computeMs: { label: 'Each piece of agent work', initial: 200, min: 0, max: 10 * MINUTE },
  pollIntervalMs: { label: 'Pause between polls', initial: 500, min: 10, max: MINUTE },
  timeoutMs: { label: 'Longest wait', initial: 2 * MINUTE, min: 100, max: HOUR },
} satisfies Record<string, Field>;

export const SIMULATOR_FIELDS = {
  latencyMs: { label: 'Request latency', initial: 30, min: 0, max: 10_000 },
  jitterMs: { label: 'Mean random extra latency', initial: 10, min: 0, max: 1000 },
  capacity: { label: 'Requests served at once', initial: 100, min: 1, max: 100 },
  mergeabilityMs: { label: 'Time to compute mergeability', initial: 400, min: 0, max: MINUTE },
  workflowMs: { label: 'Time to run the workflow', initial: 800, min: 0, max: 10 * MINUTE },
  webhookDelayMs: { label: 'Webhook delay', initial: 80, min: 0, max: MINUTE },
  rateLimit: { label: 'Requests a window', initial: 5000, min: 20, max: 1_000_000 },
  rateWindowMs: { label: 'Rate-limit window', initial: HOUR, min: 1000, max: HOUR },
  writesPerMinute: { label: 'Writes a minute (0: any)', initial: 0, min: 0, max: 1_000_000 },
} satisfies Record<string, Field>;

export const WAIT_CHOICES = ['both', 'poll', 'webhook'] as const;

function numbers<Key extends string>(fields: Record<Key, Field>): Record<Key, z.ZodDefault<z.ZodNumber>> {
  const entries = Object.entries<Field>(fields).map(([key, { label, initial, min, max }]) => {
    const error = `"${label}" must be a whole number from ${min} to ${max}.`;
    return [key, z.number({ error }).int({ error }).min(min, { error }).max(max, { error }).default(initial)];
  });
  return Object.fromEntries(entries) as Record<Key, z.ZodDefault<z.ZodNumber>>;
}

const schema = z
  .strictObject({ ...numbers(RUN_FIELDS), ...numbers(SIMULATOR_FIELDS), wait: z.enum(WAIT_CHOICES).default('both') })
  .refine((settings) => settings.sequentialCycles + settings.parallelCycles > 0, {
    error: 'There is nothing to run. Ask for at least one sequential or parallel cycle.',
  });

export type Settings = z.infer<typeof schema>;

/** Fills in the defaults. */
export function parseSettings(input: unknown): Settings {
  const { data, error } = schema.safeParse(input);
  if (data) return data;
  throw new Error(error.issues.map(({ message }) => message).join(' '));
}

export function flagOf(key: string): string {
  return `--${key.replace(/Ms$/, '').replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

export function formatSetting(key: string, value: number | string): string {
  if (typeof value === 'string' || !key.endsWith('Ms')) return String(value);
  return value % 1000 === 0 ? formatDuration(value).replace(/^\d+\.\d[mh]$/, `${value / 1000}s`) : `${value}ms`;
}
