// @replayed: runs inside workflows, so a change must keep old histories replaying.
import type { TimelineEvent } from '../model/state.ts';
import { oneLine } from '../basics/text.ts';

const MAX_EVENTS = 100;

function isWait({ action }: Pick<TimelineEvent, 'action'>): boolean {
  return action === 'wait' || action === 'cooldown';
}

/** A decision that is merely repeated adds nothing, and old waits make room before anything that was done. */
export function addEvent(timeline: TimelineEvent[], event: Omit<TimelineEvent, 'seq'>): TimelineEvent[] {
  const text = oneLine(event.text, 600);
  const last = timeline.findLast(({ type }) => event.type !== 'action' || type !== 'problem');
  if (last?.type === event.type && last.action === event.action && last.text === text) return timeline;
  const longer = [...timeline, { seq: (timeline.at(-1)?.seq ?? 0) + 1, ...event, text }];
  if (longer.length <= MAX_EVENTS) return longer;
  const dropped = timeline.find(isWait) ?? timeline[0];
  return longer.filter((one) => one !== dropped);
}
