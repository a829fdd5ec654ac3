import type { ActivityContext } from '../context.ts';
import { createEnrolment } from './enrol.ts';
import type { Lookouts } from './lookouts.ts';
import { createRenaming } from './rename.ts';
import { createSweep } from './sweep.ts';

export type RepositoryActivities = ReturnType<typeof createSweep> &
  ReturnType<typeof createEnrolment> &
  ReturnType<typeof createRenaming>;

export function createRepositoryActivities(context: ActivityContext, lookouts: Lookouts): RepositoryActivities {
  return { ...createSweep(context, lookouts), ...createEnrolment(context), ...createRenaming(context) };
}
