// @replayed: runs inside workflows, so a change must keep old histories replaying.
// Turns a step that has made no progress for too long into a question, and takes the question back when it does.
import { MINUTE } from '../basics/duration.ts';
import { fingerprint } from '../basics/fingerprint.ts';
import { stallQuestion } from '../messages/stall.ts';
import type { Effect } from '../model/decision.ts';
import type { Memory } from '../model/memory.ts';
import { askedStall, causesWith, LANES, type FailedStep, type Lane, type Stall, type Stalls } from '../model/stalls.ts';

/** Tries come at least every five minutes. A longer gap means that nothing ran, as on a laptop that slept. */
const UNWATCHED_MS = 15 * MINUTE;
/** In stall timeouts, so six hours by default. A subscription's limit resets within five, which need wake nobody. */
const USUAL_USAGE_LIMIT = 12;

const PASSING: Stall['kind'][] = ['transient', 'too-heavy', 'rate-limit', 'lost-worker'];
const LASTING: Stall['kind'][] = ['auth', 'forbidden', 'not-found', 'invalid', 'error'];
/** After more of them, the earlier cause may well have been mended. */
const MOST_INTERRUPTIONS = 3;

/** Null for `notify`, which keeps its own retries. */
export function laneOf({ kind }: Effect): Lane | null {
  return kind === 'notify' ? null : kind === 'announce' ? 'comment' : 'work';
}

export function afterFailure(
  memory: Memory,
  { lane, kind, cause }: FailedStep,
  { triedAt, now, limitMs }: { triedAt: number; now: number; limitMs: number },
): Memory {
  const stalls: Stalls = {};
  for (const one of LANES) {
    const last = memory.stalls[one];
    // Any failure shows that somebody is watching, also while failing reads keep the broken step from being tried.
    if (last && goesOn(last, triedAt)) stalls[one] = { ...last, lastAt: now };
  }
  const { since, failures, question } = stalls[lane] ?? { since: now, failures: 0, question: null };
  stalls[lane] = {
    ...blame(stalls[lane], kind, cause),
    causes: causesWith(stalls[lane], cause),
    since,
    lastAt: now,
    failures: failures + 1,
    limitMs,
    question,
  };
  return { ...memory, stalls };
}

/** A rate limit, a 502 or a restart among refusals is not what a person has to mend. */
function blame(
  last: Stall | undefined,
  kind: Stall['kind'],
  cause: string,
): Pick<Stall, 'kind' | 'cause' | 'interruptions'> {
  const interruptions = (last?.interruptions ?? 0) + 1;
  const isInterruption =
    last && PASSING.includes(kind) && LASTING.includes(last.kind) && interruptions <= MOST_INTERRUPTIONS;
  return isInterruption ? { kind: last.kind, cause: last.cause, interruptions } : { kind, cause };
}

function goesOn({ kind, question, lastAt }: Stall, triedAt: number): boolean {
  const wasToldToWait = kind === 'usage-limit' || kind === 'rate-limit';
  return question !== null || wasToldToWait || triedAt - lastAt < UNWATCHED_MS;
}

export function afterProgress(memory: Memory, lane: Lane): Memory {
  const { [lane]: ended, ...stalls } = memory.stalls;
  return ended ? { ...memory, stalls } : memory;
}

/** Nothing is left to do, so what failed is no longer needed. A fix that only waits for its turn still is. */
export function atRest(memory: Memory, isReady: boolean, now: number): Memory {
  const isFixPending = now < memory.agentPausedUntil || memory.waiting?.key.startsWith('work:');
  const { work } = memory.stalls;
  return { ...memory, stalls: work && isFixPending && !isReady && !memory.escalation ? { work } : {} };
}

function dueAt({ agentPausedUntil }: Memory, stall: Stall | undefined): number {
  if (!stall || stall.limitMs === 0) return Infinity;
  const endsSoon =
    stall.kind === 'usage-limit' &&
    stall.failures < 2 &&
    agentPausedUntil < stall.since + USUAL_USAGE_LIMIT * stall.limitMs;
  return endsSoon ? Infinity : stall.since + stall.limitMs;
}

/** When the next question is due. Infinity while one is open. */
export function nextStallAt(memory: Memory): number {
  return askedStall(memory.stalls) ? Infinity : Math.min(...LANES.map((lane) => dueAt(memory, memory.stalls[lane])));
}

/** No other step is tried while reads fail, so what it last met says little then. */
function laneToAskAbout(memory: Memory, now: number): Lane | undefined {
  const { read } = memory.stalls;
  const due = LANES.find((one) => dueAt(memory, memory.stalls[one]) <= now);
  const asked = askedStall(memory.stalls)?.lane;
  if (asked) return asked !== 'read' && due === 'read' ? due : undefined;
  return due && read && read.failures > 1 && LASTING.includes(read.kind) ? 'read' : due;
}

export function askIfStalled(memory: Memory, now: number): Memory {
  const lane = laneToAskAbout(memory, now);
  const stall = lane && memory.stalls[lane];
  if (!lane || !stall) return memory;
  const earlier = askedStall(memory.stalls)?.lane;
  const withdrawn = earlier && { [earlier]: { ...memory.stalls[earlier], question: null } };
  const question = {
    ...stallQuestion(lane, stall),
    id: fingerprint([lane, stall.since, memory.head?.sha]),
    since: now,
    headSha: memory.head?.sha ?? '',
  };
  return { ...memory, stalls: { ...memory.stalls, ...withdrawn, [lane]: { ...stall, question } } };
}
