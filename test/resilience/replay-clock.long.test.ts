import { expect, it } from '@jest/globals';
import { decideSignal, wakeSignal } from '../../workflows/contract.ts';
import { RED } from '../scenarios/support.ts';
import { until } from '../support/wait.ts';
import { useWorld } from '../support/world.ts';

const world = useWorld({ agent: false });
const refusals = ({ timeline }) => timeline.filter(({ text }) => text.includes('was not taken'));

// See workflows/task-boundaries.ts. A wrong answer is a signal that leads to no command, and whose time is on show.
it('sees the same times in a replay of a task that a query has cut in two', async () => {
  const pr = world.createRepo().openPullRequest(RED);
  const shepherd = await world.watch(pr, { watch: { pollIntervalMs: 600_000 } });
  const { handle } = shepherd;
  await shepherd.asks('needs-fix');
  const count = async (kind: string) => (await handle.fetchHistory()).events.filter((event) => event[kind]).length;

  const timers = await count('timerStartedEventAttributes');
  await handle.signal(wakeSignal, { afterMs: 3000 });
  await until('it has set a timer', async () => (await count('timerStartedEventAttributes')) > timers);
  await handle.signal(decideSignal, 'maybe');
  await shepherd.reaches('it is refused', (state) => refusals(state).length);

  let query;
  await world.replaceWorker(async () => {
    await until('the timer fires', () => count('timerFiredEventAttributes'));
    await handle.signal(decideSignal, 'approve');
    query = shepherd.state();
  });
  const live = refusals(await query);
  expect(live).toHaveLength(2);
  await shepherd.asks('needs-fix');

  await world.replaceWorker();
  expect(refusals(await shepherd.state())).toEqual(live);
});
