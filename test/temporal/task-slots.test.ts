import { setImmediate as settle } from 'node:timers/promises';
import { expect, it } from '@jest/globals';
import { ALL_SLOTS, TaskSlots, WORKING_SLOTS } from '../../worker/task-slots.ts';

function crowd() {
  const slots = new TaskSlots();
  const admitted: number[] = [];
  const refused: number[] = [];
  const asks = Array.from({ length: 2 * ALL_SLOTS }, (_, index) => {
    const ask = new AbortController();
    slots.reserveSlot({}, ask.signal).then(
      () => admitted.push(index),
      () => refused.push(index),
    );
    return ask;
  });
  return { slots, asks, refused, admitted: () => settle(admitted) };
}

it('admits a few, and then one for each that ends, in order', async () => {
  const { slots, admitted } = crowd();
  expect(await admitted()).toHaveLength(WORKING_SLOTS);
  slots.releaseSlot();
  expect((await admitted()).slice(WORKING_SLOTS)).toEqual([WORKING_SLOTS]);
});

it('makes room while a local activity waits, and takes it back also when that fails', async () => {
  const { slots, admitted } = crowd();
  await expect(slots.makeRoomDuring(() => Promise.reject(new Error('502')))).rejects.toThrow('502');
  expect(await admitted()).toHaveLength(WORKING_SLOTS + 1);
  slots.releaseSlot();
  expect(await admitted()).toHaveLength(WORKING_SLOTS + 1);
});

it('has a limit however many reads hang', async () => {
  const { slots, admitted } = crowd();
  for (let reads = 0; reads < ALL_SLOTS; reads++) void slots.makeRoomDuring(() => new Promise(() => {}));
  expect(await admitted()).toHaveLength(ALL_SLOTS);
});

it('spends no slot on one that has stopped waiting', async () => {
  const { slots, asks, refused, admitted } = crowd();
  asks[0].abort();
  asks[WORKING_SLOTS].abort();
  slots.releaseSlot();
  expect([(await admitted()).slice(WORKING_SLOTS), refused]).toEqual([[WORKING_SLOTS + 1], [WORKING_SLOTS]]);
});
