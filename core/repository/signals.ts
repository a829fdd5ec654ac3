// @replayed: runs inside workflows, so a change must keep old histories replaying.
// Anybody who can reach Temporal can send a signal with anything in it. What does not fit is dropped.
import { DAY } from '../basics/duration.ts';
import type { Legacy } from './legacy.ts';
import type { RepositoryEvent, Tracking } from './tracking.ts';

type Validator = (value: unknown) => boolean;

const MAX_TEXT_CHARS = 2000;
const MAX_PRINT_CHARS = 50;

const text: Validator = (value) => typeof value === 'string' && value.length <= MAX_TEXT_CHARS;
const flag: Validator = (value) => typeof value === 'boolean';
const amount: Validator = (value) => typeof value === 'number' && value >= 0;
const number: Validator = (value) => Number.isInteger(value) && Number(value) >= 1 && Number(value) < 2 ** 31;
const print: Validator = (value) =>
  value === undefined || (typeof value === 'string' && value.length <= MAX_PRINT_CHARS);
const delay: Validator = (value) => value === undefined || (amount(value) && Number(value) <= DAY);

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null;
}

function shape(fields: Record<string, Validator>): Validator {
  return (value) => isRecord(value) && Object.entries(fields).every(([name, check]) => check(value[name]));
}

function listOf(check: Validator): Validator {
  return (value) => Array.isArray(value) && value.every(check);
}

function byNumber(check: Validator): Validator {
  return (value) => isRecord(value) && Object.entries(value).every(([key, one]) => number(Number(key)) && check(one));
}

const SIGHTING = { checkId: text, url: text, number };
const FLAKE = { name: text, signature: text, reason: text };

const EVENT_FIELDS: Record<RepositoryEvent['kind'], Record<string, Validator>> = {
  delivery: {},
  candidate: { number },
  commit: { sha: text },
  push: { branch: text, isDefault: flag },
  repository: {},
};

export function namesPullRequest(value: unknown): value is { number: number } {
  return shape({ number })(value);
}

export function isTracking(value: unknown): value is Tracking {
  const flakes = listOf(shape({ ...FLAKE, ...SIGHTING, at: amount }));
  return shape({ number, headSha: text, baseName: text, pollIntervalMs: amount, flakes, print })(value);
}

export function isEvent(value: unknown): value is RepositoryEvent & { afterMs?: number } {
  return Object.entries(EVENT_FIELDS).some(([name, fields]) =>
    shape({ kind: (kind) => kind === name, afterMs: delay, ...fields })(value),
  );
}

export function isLegacy(value: unknown): value is Legacy {
  const history = { count: amount, firstSeenAt: amount, lastSeenAt: amount, sightings: listOf(shape(SIGHTING)) };
  return shape({
    formerNames: listOf(shape({ host: text, owner: text, name: text })),
    tracked: byNumber((entry) => Array.isArray(entry) && shape({ 0: text, 1: text, 2: amount })(entry)),
    marks: byNumber(amount),
    flakes: listOf(shape({ ...FLAKE, ...history })),
    isListed: flag,
    hasSentWebhooks: flag,
  })(value);
}
