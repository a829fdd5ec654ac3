// @replayed: runs inside workflows, so a change must keep old histories replaying.
// Which pull requests have a workflow, and which of them an event concerns.
import { SECOND } from '../basics/duration.ts';
import { recordFlake, type FlakeSighting } from '../model/flakes.ts';
import { fingerprint } from '../basics/fingerprint.ts';
import {
  MAX_PULL_REQUESTS,
  nominate,
  numbersIn,
  wake,
  type EnrolmentMemory,
  type NameMemory,
  type RepositoryMemory,
  type SweepMemory,
  type WakeMemory,
  type Tracked,
} from './memory.ts';
import type { Print } from './prints.ts';

const MAX_STRAY_HEADS = 500;
/** Each wake costs a point. Past this many, a sweep finds the few that a push to their base has changed. */
const MAX_WAKES_FOR_PUSH = 100;
/** A workflow says that it ends a moment before it does. */
const ENDING_MS = SECOND;

export interface Tracking {
  number: number;
  headSha: string;
  baseName: string;
  pollIntervalMs: number;
  flakes: FlakeSighting[];
  /** Of the workflow's last read. The first release sent none. */
  print?: Print | undefined;
}

/** What a webhook told of, when it is not simply one pull request's business. */
export type RepositoryEvent =
  | { kind: 'delivery' }
  | { kind: 'candidate'; number: number }
  | { kind: 'commit'; sha: string }
  | { kind: 'push'; branch: string; isDefault: boolean }
  /** Its name, its state or our access to it. */
  | { kind: 'repository' };

const digest = (text: string): string => fingerprint(text).slice(-8);

export function track(memory: RepositoryMemory, tracking: Tracking): void {
  const { number, headSha, baseName, pollIntervalMs, flakes, print } = tracking;
  memory.flakes = flakes.reduce(recordFlake, memory.flakes);
  if (!memory.tracked[number]) {
    if (Object.keys(memory.tracked).length >= MAX_PULL_REQUESTS) return;
    // Its workflow's read may be older than our print, so the next sweep must start from what that read saw.
    if (print) memory.prints[number] = print;
    else delete memory.prints[number];
  }
  const head = digest(headSha);
  memory.tracked[number] = [head, digest(baseName), pollIntervalMs];
  for (const [stray, at] of memory.strayHeads) if (stray === head) wake(memory, [number], at);
  memory.strayHeads = memory.strayHeads.filter(([stray]) => stray !== head);
}

export function untrack(memory: WakeMemory & EnrolmentMemory, number: number, now: number): void {
  if (!memory.tracked[number]) return;
  delete memory.tracked[number];
  delete memory.wakes[number];
  delete memory.wakePrints[number];
  // It may have been labelled again or reopened while its workflow was ending.
  nominate(memory, 'named', number, now + ENDING_MS);
}

/** `afterMs` is how long the sender goes on merging events into this one. */
export function hear(memory: RepositoryMemory, event: RepositoryEvent, afterMs: number, now: number): void {
  const at = afterMs > 0 ? now + afterMs : 0;
  memory.hasSentWebhooks = true;
  memory.heardUntil = Math.max(memory.heardUntil ?? 0, now + afterMs);
  switch (event.kind) {
    case 'candidate':
      return nominate(memory, 'named', event.number, at);
    case 'commit':
      return hearOfCommit(memory, digest(event.sha), at);
    case 'push':
      if (event.isDefault) identifyAt(memory, at);
      return hearOfPush(memory, digest(event.branch), at);
    case 'repository':
      identifyAt(memory, at);
      return wake(memory, numbersIn(memory.tracked), at);
    case 'delivery':
  }
}

export function identifyAt(memory: NameMemory, at: number): void {
  memory.identifyAt = Math.max(memory.identifyAt ?? 0, at);
}

/** A service has started with this repository in `repositories`. It may be one that gets no webhooks. */
export function serve(memory: EnrolmentMemory & SweepMemory): void {
  Object.assign(memory, { isListed: true, heardUntil: null, isSweepWanted: true });
  memory.setbacks = { sweep: null, enrolment: null };
}

function hearOfCommit(memory: WakeMemory, head: string, at: number): void {
  const numbers = trackedWhere(memory, ([tracked]) => tracked === head);
  if (numbers.length > 0) return wake(memory, numbers, at);
  const others = memory.strayHeads.filter(([stray]) => stray !== head);
  const latest = Math.max(at, memory.strayHeads.find(([stray]) => stray === head)?.[1] ?? 0);
  memory.strayHeads = [...others.slice(1 - MAX_STRAY_HEADS), [head, latest]];
}

function hearOfPush(memory: WakeMemory & SweepMemory, branch: string, at: number): void {
  const numbers = trackedWhere(memory, ([, base]) => base === branch);
  if (numbers.length <= MAX_WAKES_FOR_PUSH) wake(memory, numbers, at);
  else memory.isSweepWanted = true;
}

function trackedWhere(memory: WakeMemory, matches: (tracked: Tracked) => boolean): number[] {
  return Object.entries(memory.tracked).flatMap(([number, tracked]) => (matches(tracked) ? [Number(number)] : []));
}
