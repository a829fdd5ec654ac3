import { patched, proxyActivities, proxyLocalActivities, upsertMemo } from '@temporalio/workflow';
import type { RepositoryActivities } from '../../activities/repository/index.ts';
import type { RepoRef } from '../../core/model/refs.ts';
import { stopEnrolling } from '../../core/repository/candidates.ts';
import { briefingOf, shiftPeriods } from '../../core/repository/lookout.ts';
import type { RepositoryMemory } from '../../core/repository/memory.ts';
import * as schedule from '../../core/repository/schedule.ts';
import { takeIdentity, takePage, type SweepPage } from '../../core/repository/sweep.ts';
import { identifyAt } from '../../core/repository/tracking.ts';
import { REPOSITORY_ID_MEMO, repositoryWorkflowId } from '../contract.ts';
import { asFailure, type Duty } from './duty.ts';

const OPTIONS = { startToCloseTimeout: '20s', retry: { maximumAttempts: 1 } } as const;
const local = proxyLocalActivities<RepositoryActivities>(OPTIONS);
const ordinary = proxyActivities<RepositoryActivities>(OPTIONS);

const REPOSITORY_ALONE: schedule.SweepPageRequest = { withDetails: false, numbers: [] };

export function sweeping(repo: RepoRef, memory: RepositoryMemory): Duty {
  /**
   * A local activity's arguments stay out of the history, so it can be told what is known and report only the news.
   * But signals wait while it runs, which rules it out for a sweep of many pages.
   */
  async function read(page: schedule.SweepPageRequest, isLocal: boolean, summary: string): Promise<SweepPage | null> {
    const known = isLocal && page !== REPOSITORY_ALONE ? memory.prints : {};
    const result = await (isLocal ? local : ordinary).sweepPage
      .executeWithOptions({ summary }, [
        { repo, formerNames: memory.formerNames, page, known, failingSince: memory.setbacks.sweep?.since },
      ])
      .catch(asFailure);
    if ('failure' in result) {
      const { kind } = result.failure;
      if (kind === 'too-heavy' && schedule.shrinkPage(memory, page, Date.now())) return null;
      if (kind === 'not-found' && !memory.isListed) stopEnrolling(memory);
      schedule.setBack(memory, 'sweep', result.failure, Date.now());
      return null;
    }
    const { identity } = result;
    if (repositoryWorkflowId(identity.repo) !== repositoryWorkflowId(repo)) {
      memory.movedTo = identity.repo;
      return null;
    }
    if (identity.id !== memory.id) upsertMemo({ [REPOSITORY_ID_MEMO]: identity.id });
    takeIdentity(memory, identity);
    return result;
  }

  async function identify(): Promise<void> {
    memory.identifyAt = null;
    if (!(await read(REPOSITORY_ALONE, true, 'Read the name and the config'))) identifyAt(memory, 0);
  }

  async function sweepOnePage(): Promise<void> {
    const pass = (memory.pass ??= schedule.beginPass(memory, Date.now()));
    const asked = schedule.nextPage(memory, pass);
    const page = await read(asked, schedule.isWholeSweep(memory, pass, asked), `Sweep page ${pass.pages + 1}`);
    // A change of the config starts the sweep afresh.
    if (!page || memory.pass !== pass) return;
    takePage(memory, pass, asked, page, Date.now());
    if (page.hasLookouts) await postLookout();
  }

  async function postLookout(): Promise<void> {
    const periods = shiftPeriods(memory);
    if (periods === null) return;
    // Before the activity, since the lookout's signal can overtake its result.
    memory.lookout = { until: Date.now() + periods * schedule.periodMs(memory), briefing: briefingOf(memory) };
    const isPosted = await local.postLookout
      .executeWithOptions({ summary: 'Have the worker poll' }, [{ repo, memory, periods }])
      .catch(asFailure);
    if (isPosted !== true) memory.lookout = null;
  }

  async function dismissLookout(): Promise<void> {
    memory.lookout = null;
    await local.dismissLookout.executeWithOptions({ summary: 'Call the lookout off' }, [repo]).catch(asFailure);
  }

  const isLookoutOutdated = (): boolean => memory.lookout !== null && memory.lookout.briefing !== briefingOf(memory);

  function dueAt(): number | null {
    if (!memory.lookout) return schedule.nextReadAt(memory);
    return isLookoutOutdated() ? 0 : Math.min(memory.lookout.until, memory.identifyAt ?? Infinity);
  }

  function step(): Promise<void> {
    const isNameDue = memory.identifyAt !== null && memory.identifyAt <= Date.now();
    if (memory.lookout && (isNameDue || isLookoutOutdated())) return dismissLookout();
    memory.lookout = null;
    if (!isNameDue) return sweepOnePage();
    // A first sweep is due at once, and each of its pages gives the name too.
    if (memory.lastPass || !schedule.hasWork(memory) || !patched('first-sweep-identifies')) return identify();
    memory.identifyAt = null;
    return sweepOnePage();
  }

  return { summary: 'Until the next sweep', dueAt, step };
}
