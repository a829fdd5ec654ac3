import { describeReport } from '../../core/messages/report.ts';
import { buildReport } from '../../core/report/report.ts';
import { withClient } from '../instance/with-client.ts';
import { recentRuns, statesOf } from '../instance/workflows.ts';
import { print, type GlobalOptions } from '../terminal/output.ts';

export async function printReport({ format, since: spanMs }: GlobalOptions & { since: number }): Promise<void> {
  const now = Date.now();
  const since = Math.max(0, now - spanMs);
  const report = await withClient(process.env, async (access) => {
    if (!access) return buildReport([], { since, now, isWorking: false });
    const oldestFirst = await recentRuns(access, since);
    return buildReport(await statesOf(access, oldestFirst), { since, now, isWorking: access.role !== 'owner' });
  });
  print(format, report, describeReport);
}
