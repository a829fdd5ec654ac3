import type { CheckRow } from '../../core/model/snapshot.ts';
import { oneLine } from '../../core/basics/text.ts';

interface CommitStatus {
  id: string;
  context: string;
  state: string;
  isRequired: boolean;
  targetUrl: string | null;
  description: string | null;
}

export function statusProgress(state: string): Pick<CheckRow, 'status' | 'conclusion'> {
  if (state === 'PENDING' || state === 'EXPECTED') return { status: 'IN_PROGRESS', conclusion: null };
  return { status: 'COMPLETED', conclusion: state === 'SUCCESS' ? 'SUCCESS' : 'FAILURE' };
}

export function statusRow({ id, context, state, isRequired, targetUrl, description }: CommitStatus): CheckRow {
  return {
    id,
    databaseId: null,
    name: context,
    ...statusProgress(state),
    isRequired,
    url: targetUrl ?? '',
    summary: summaryOf(description),
    app: null,
    run: null,
  };
}

export function summaryOf(text: string | null): string | null {
  return oneLine(text ?? '') || null;
}

/** For rows of which GitHub has not said whether they are required. */
export function markRequired(rows: CheckRow[], requiredChecks: readonly string[]): CheckRow[] {
  return rows.map((row) => ({ ...row, isRequired: requiredChecks.includes(row.name) }));
}
