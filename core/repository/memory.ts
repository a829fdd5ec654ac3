// @replayed: runs inside workflows, so a change must keep old histories replaying.
// All that a repository workflow knows, as plain JSON. With thousands of pull requests a copy for each signal would
// cost too much, so the functions of this folder change it in place.
import { MINUTE, SECOND } from '../basics/duration.ts';
import type { Flake } from '../model/flakes.ts';
import type { RepoRef } from '../model/refs.ts';
import type { Print } from './prints.ts';

/** Keeps the memory well inside Temporal's payload limit. */
export const MAX_PULL_REQUESTS = 10_000;

export type ByNumber<Value> = Record<number, Value>;

/** The head and the base are digests, so that an entry is short whatever the names. */
export type Tracked = [head: string, base: string, pollIntervalMs: number];

/** Those that an event named wait apart from those that a sweep found, of which there may be thousands. */
export type Queue = 'named' | 'swept';

/** A sweep that is under way. */
export interface Pass {
  startedAt: number;
  /** Whether it reads just the `unseen`, and not the list of open pull requests. */
  isByNumber: boolean;
  cursor: string | null;
  unseen: number[];
  pages: number;
}

interface Setback {
  message: string;
  /** How many in a row. */
  count: number;
  since?: number | undefined;
  retryAt: number;
  /** The pull requests that were woken to find it out for themselves, and are woken again when it is over. */
  told?: number[] | undefined;
}

/** For following a rename. */
export interface NameMemory {
  /** GitHub's id, which a rename keeps. */
  id: string | null;
  formerNames: RepoRef[];
  movedTo: RepoRef | null;
  /** When to read the repository's name and config, outside a sweep. */
  identifyAt: number | null;
  /** False until it is certain that no workflow serves this repository under a former name. */
  isSoleWorkflow: boolean;
}

/** For finding changes that no webhook told of. */
export interface SweepMemory {
  /** Digests of what every decision rests on: the config file, and the operator's rules for enrolment. */
  basis: { config: string; enroll: string };
  intervals: { pollMs: number; webhookMs: number };
  openCount: number;
  /** Until when the last word from a receiver holds. Null while webhooks are not relied on. */
  heardUntil: number | null;
  prints: ByNumber<Print>;
  pass: Pass | null;
  lastPass: { startedAt: number; endedAt: number; pages: number } | null;
  isSweepWanted: boolean;
  /** Set while a worker polls in the workflow's place. */
  lookout: { until: number; briefing: string } | null;
  /** Set when GitHub gave up on a larger page. */
  smallPage: { size: number; since: number } | null;
  setbacks: { sweep: Setback | null };
}

/** For waking the workflows of pull requests. */
export interface WakeMemory {
  tracked: ByNumber<Tracked>;
  /** When to wake each; 0 is at once. */
  wakes: ByNumber<number[]>;
  /** What a sweep saw, for those that are woken for no other reason. */
  wakePrints: ByNumber<Print>;
  /** Heads that events named and that nobody tracked yet, oldest first. */
  strayHeads: [head: string, wakeAt: number][];
}

/** For starting them. */
export interface EnrolmentMemory {
  isListed: boolean;
  hasSentWebhooks: boolean;
  /** When to see whether each should be enrolled. */
  candidates: Record<Queue, ByNumber<number>>;
  /** The time of the last act that enrolled each, or was overruled. Only a later act counts. */
  marks: ByNumber<number>;
  setbacks: { enrolment: Setback | null };
}

interface FlakeMemory {
  flakes: Flake[];
}

/** One flat object, as histories hold it. A function takes only the parts that its job needs. */
export type RepositoryMemory = NameMemory & SweepMemory & WakeMemory & EnrolmentMemory & FlakeMemory;

export function emptyRepositoryMemory(): RepositoryMemory {
  return {
    id: null,
    formerNames: [],
    movedTo: null,
    identifyAt: 0,
    isSoleWorkflow: false,
    basis: { config: '', enroll: '' },
    intervals: { pollMs: 15 * SECOND, webhookMs: 4 * MINUTE },
    openCount: 0,
    isListed: false,
    hasSentWebhooks: false,
    heardUntil: null,
    tracked: {},
    prints: {},
    wakes: {},
    wakePrints: {},
    strayHeads: [],
    candidates: { named: {}, swept: {} },
    marks: {},
    flakes: [],
    pass: null,
    lastPass: null,
    isSweepWanted: false,
    lookout: null,
    smallPage: null,
    setbacks: { sweep: null, enrolment: null },
  };
}

export function numbersIn(table: ByNumber<unknown>): number[] {
  return Object.keys(table).map(Number);
}

export function enrols(memory: EnrolmentMemory): boolean {
  return memory.isListed || memory.hasSentWebhooks;
}

export function wake(memory: WakeMemory, numbers: readonly number[], at = 0): void {
  for (const number of numbers) {
    const times = (memory.wakes[number] ??= []);
    if (!times.includes(at)) times.push(at);
    delete memory.wakePrints[number];
  }
}

/** A tracked pull request is running already. It becomes a candidate when it is untracked. */
export function nominate(memory: EnrolmentMemory & WakeMemory, queue: Queue, number: number, at = 0): void {
  const waiting = memory.candidates[queue];
  if (enrols(memory) && !memory.tracked[number]) waiting[number] = Math.max(waiting[number] ?? 0, at);
}
