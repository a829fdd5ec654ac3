// @replayed: runs inside workflows, so a change must keep old histories replaying.
// What follows from a page of the sweep.
import { SECOND } from '../basics/duration.ts';
import type { RepoRef } from '../model/refs.ts';
import {
  enrols,
  nominate,
  numbersIn,
  wake,
  type ByNumber,
  type Pass,
  type EnrolmentMemory,
  type RepositoryMemory,
  type SweepMemory,
  type WakeMemory,
} from './memory.ts';
import { changedParts, mergePrints, type Part, type Print } from './prints.ts';
import type { SweepPageRequest } from './schedule.ts';

/** A webhook may come a little before the API shows its change. */
const DELIVERY_LEAD_MS = 2 * SECOND;
const RUN_ENDING_MS = 15 * SECOND;
const NOT_OPEN: Print = '-...';

/** What every page says about the repository itself. */
export interface RepositoryIdentity {
  id: string;
  /** Its current name. */
  repo: RepoRef;
  openCount: number;
  config: string;
  intervals: RepositoryMemory['intervals'];
  /** Null from the worker inside a `watch`, which enrols nothing and gets no webhooks. */
  service: { enroll: string; isListed: boolean } | null;
}

export interface SweepPage {
  identity: RepositoryIdentity;
  open: number[];
  /** Without those that the reader was told of and found unchanged. */
  prints: ByNumber<Print>;
  /** Null on the last page. */
  cursor: string | null;
  /** The first release's workers had none, so their histories replay without. */
  hasLookouts?: true;
}

export function takeIdentity(
  memory: RepositoryMemory,
  { id, openCount, config, intervals, service }: RepositoryIdentity,
): void {
  // Another repository has taken the name.
  if (memory.id !== null && memory.id !== id) {
    Object.assign(memory, { marks: {}, flakes: [], prints: {}, isSoleWorkflow: false });
  }
  const basis = { config, enroll: service?.enroll ?? memory.basis.enroll };
  if (memory.id !== null && (basis.config !== memory.basis.config || basis.enroll !== memory.basis.enroll)) {
    wake(memory, numbersIn(memory.tracked));
    forgetUntracked(memory);
    memory.lastPass = null;
    memory.pass = null;
  }
  Object.assign(memory, { id, openCount, basis, intervals });
  if (service) memory.isListed = service.isListed;
  else memory.heardUntil = null;
  wake(memory, memory.setbacks.sweep?.told ?? []);
  memory.setbacks.sweep = null;
}

export function takePage(
  memory: SweepMemory & EnrolmentMemory & WakeMemory,
  pass: Pass,
  asked: SweepPageRequest,
  page: SweepPage,
  now: number,
): void {
  for (const [key, print] of Object.entries(page.prints)) {
    const number = Number(key);
    const changed = takePrint(memory, number, print);
    // A run ends a moment after its last job, which only a webhook or the details would show.
    const mayEndUnseen = changed.includes('checks') && !asked.withDetails && memory.heardUntil === null;
    if (mayEndUnseen && memory.tracked[number]) wake(memory, [number], now + RUN_ENDING_MS);
  }
  const open = new Set(page.open);
  const covered = 'numbers' in asked ? asked.numbers : page.cursor === null ? pass.unseen : [];
  for (const number of covered) if (!open.has(number)) takeClosed(memory, number);

  const done = new Set([...page.open, ...covered]);
  pass.unseen = pass.unseen.filter((number) => !done.has(number));
  pass.cursor = page.cursor;
  pass.pages += 1;
  if (pass.isByNumber ? pass.unseen.length > 0 : pass.cursor !== null) return;
  memory.lastPass = { startedAt: pass.startedAt, endedAt: now, pages: pass.pages };
  memory.pass = null;
  if (pass.isByNumber || !enrols(memory)) forgetUntracked(memory);
}

/** The next sweep that enrols then takes each of them for new. */
export function forgetUntracked(memory: SweepMemory & WakeMemory): void {
  for (const number of numbersIn(memory.prints)) if (!memory.tracked[number]) delete memory.prints[number];
}

/** Gives the parts that changed, which at first sight is none. */
function takePrint(memory: SweepMemory & EnrolmentMemory & WakeMemory, number: number, print: Print): Part[] {
  const known = memory.prints[number];
  const changed = changedParts(known, print);
  if (changed.length === 0) return [];
  memory.prints[number] = mergePrints(known, print);
  if (memory.tracked[number]) {
    const isOnlyReason = !memory.wakes[number];
    wake(memory, [number]);
    if (isOnlyReason) memory.wakePrints[number] = print;
  }
  if (changed.includes('activity')) nominate(memory, 'swept', number);
  if (!known) return [];
  if (changed.includes('activity') || changed.includes('checks')) expectWebhook(memory);
  return changed;
}

function takeClosed(memory: SweepMemory & EnrolmentMemory & WakeMemory, number: number): void {
  delete memory.marks[number];
  if (memory.tracked[number]) takePrint(memory, number, NOT_OPEN);
  else delete memory.prints[number];
}

/** GitHub announces this kind of change. If no receiver has heard anything since the last sweep, we poll. */
function expectWebhook(memory: SweepMemory): void {
  const { heardUntil, lastPass } = memory;
  if (heardUntil !== null && lastPass && heardUntil < lastPass.startedAt - DELIVERY_LEAD_MS) memory.heardUntil = null;
}
