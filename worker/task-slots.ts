// Lets only a few workflow tasks compete for the one thread that runs them.
//
// A replay that outlasts its task is thrown away and begun again. So a crowd that wakes on a new worker, with the SDK's
// 40 slots, would each get a slice and none finish. Waiting on the server costs nothing: a task's time starts when it
// is fetched. A small fixed number will not do, since a task keeps its slot while a local activity waits for GitHub.
import type { ActivityInterceptorsFactory, CustomSlotSupplier, SlotPermit, WorkflowSlotInfo } from '@temporalio/worker';

/** A poll holds a slot too, so there must be fewer polls than this, or idle ones would keep the others out. */
export const WORKING_SLOTS = 6;
export const ALL_SLOTS = 40;

export class TaskSlots implements CustomSlotSupplier<WorkflowSlotInfo> {
  readonly type = 'custom';
  private readonly waiting = new Set<() => void>();
  private taken = 0;
  private localActivities = 0;

  reserveSlot(_context: unknown, signal: AbortSignal): Promise<SlotPermit> {
    return new Promise((resolve, reject) => {
      signal.throwIfAborted();
      const enter = (): void => resolve({});
      signal.addEventListener('abort', () => this.waiting.delete(enter) && reject(signal.reason), { once: true });
      this.waiting.add(enter);
      this.admit();
    });
  }

  /** Only for tasks that are started eagerly, which ours never are. */
  tryReserveSlot(): null {
    return null;
  }

  markSlotUsed(): void {}

  releaseSlot(): void {
    this.taken--;
    this.admit();
  }

  readonly countLocalActivities: ActivityInterceptorsFactory = ({ info }) => ({
    inbound: { execute: (input, next) => (info.isLocal ? this.makeRoomDuring(() => next(input)) : next(input)) },
  });

  async makeRoomDuring<Result>(wait: () => Promise<Result>): Promise<Result> {
    this.localActivities++;
    this.admit();
    try {
      return await wait();
    } finally {
      this.localActivities--;
    }
  }

  private admit(): void {
    for (const enter of this.waiting) {
      if (this.taken >= Math.min(WORKING_SLOTS + this.localActivities, ALL_SLOTS)) return;
      this.waiting.delete(enter);
      this.taken++;
      enter();
    }
  }
}
