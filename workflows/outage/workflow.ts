import { allHandlersFinished, condition, continueAsNew, setHandler, workflowInfo } from '@temporalio/workflow';
import { HOUR } from '../../core/basics/duration.ts';
import { outageUpdate, type OutageInput, type OutageReport } from '../contract.ts';

/** An outage that has lasted this long may be hiding another one, so the next newcomer notifies again. */
const REMIND_MS = 8 * HOUR;
const SILENCE_MS = HOUR;

/** Picks one of all the workflows that one cause holds up to notify people, whichever workers they run on. */
export async function outageWorkflow(carried: OutageInput = { speaker: null, chosenAt: 0, heardAt: 0 }): Promise<void> {
  const outage = { ...carried };

  function onReport(report: OutageReport | null): boolean {
    // Those who are held up keep reporting, so trouble that began after the last report is a new outage.
    const isNew = Number(report?.since) > outage.heardAt || Date.now() > outage.chosenAt + REMIND_MS;
    if (report?.wantsToNotify && isNew) Object.assign(outage, { speaker: String(report.id), chosenAt: Date.now() });
    outage.heardAt = Date.now();
    return outage.speaker === report?.id;
  }

  setHandler(outageUpdate, onReport, { description: 'From a workflow that is held up. True if it is to notify.' });
  do {
    if (await condition(() => workflowInfo().continueAsNewSuggested && allHandlersFinished(), SILENCE_MS))
      await continueAsNew(outage);
  } while (Date.now() < outage.heardAt + SILENCE_MS);
}
