// @replayed: runs inside workflows, so a change must keep old histories replaying.
// The queues of pull requests that may need enrolling.
import {
  enrols,
  type ByNumber,
  type Queue,
  type EnrolmentMemory,
  type NameMemory,
  type SweepMemory,
  type WakeMemory,
} from './memory.ts';
import { forgetUntracked } from './sweep.ts';

const BATCH = 25;

export interface Verdicts {
  /** Null for a pull request that is not open. */
  marks: ByNumber<number | null>;
  /** Those with a new act and a workflow that still runs. */
  running: number[];
}

/** Null while the queue is empty, or a former name's workflow may still bring its marks. */
export function nextEnrolmentAt(memory: EnrolmentMemory & NameMemory, queue: Queue): number | null {
  const times = Object.values(memory.candidates[queue]);
  if (times.length === 0 || !memory.isSoleWorkflow || !enrols(memory)) return null;
  return Math.max(Math.min(...times), memory.setbacks.enrolment?.retryAt ?? 0);
}

/** Takes a batch off the queue, and gives each one's mark. */
export function takeCandidates(memory: EnrolmentMemory, queue: Queue, now: number): ByNumber<number> {
  const waiting = memory.candidates[queue];
  const due = Object.entries(waiting).flatMap(([number, at]) => (at <= now ? [Number(number)] : []));
  const batch = due.slice(0, BATCH);
  for (const number of batch) delete waiting[number];
  return Object.fromEntries(batch.map((number) => [number, memory.marks[number] ?? 0]));
}

export function takeVerdicts(memory: EnrolmentMemory & SweepMemory & WakeMemory, { marks, running }: Verdicts): void {
  for (const [key, mark] of Object.entries(marks)) {
    const number = Number(key);
    if (mark === null) delete memory.marks[number];
    else memory.marks[number] = Math.max(mark, memory.marks[number] ?? 0);
  }
  // Such a workflow is starting or ending. The next sweep looks again.
  for (const number of running) if (!memory.tracked[number]) delete memory.prints[number];
  memory.setbacks.enrolment = null;
}

/** Until a service or a webhook says otherwise. */
export function stopEnrolling(memory: EnrolmentMemory & SweepMemory & WakeMemory): void {
  Object.assign(memory, { isListed: false, hasSentWebhooks: false, candidates: { named: {}, swept: {} } });
  memory.setbacks.enrolment = null;
  forgetUntracked(memory);
}
