// What the Web UI and a listing show of a workflow.
import { patched, setCurrentDetails, upsertMemo, upsertSearchAttributes, workflowInfo } from '@temporalio/workflow';
import type { Effect } from '../../core/model/decision.ts';
import { currentDetails } from '../../core/messages/details.ts';
import { inline } from '../../core/messages/markdown.ts';
import type { PullRequestState } from '../../core/model/state.ts';
import { clip } from '../../core/basics/text.ts';
import { HEADLINE_MEMO, SEARCH_ATTRIBUTES, type Headline } from '../contract.ts';

/** A summary may have 200 bytes, and a character up to three of them for each UTF-16 unit. */
export function summarize(text: string): string {
  const escaped = inline(text, 120);
  return /^[ -~]*$/.test(escaped) ? clip(escaped, 190) : clip(escaped, 66);
}

export function summaryOf({ kind }: Effect, reason: string): string {
  return kind === 'announce' ? 'Update the status comment' : kind === 'notify' ? 'Notify' : summarize(reason);
}

export function display(state: PullRequestState): void {
  setCurrentDetails(currentDetails(state));
  const wanted = [
    { key: SEARCH_ATTRIBUTES.repository, value: state.pr.replace(/#\d+$/, '').toLowerCase() },
    { key: SEARCH_ATTRIBUTES.phase, value: state.phase },
    { key: SEARCH_ATTRIBUTES.author, value: state.view?.author },
    { key: SEARCH_ATTRIBUTES.head, value: state.headSha },
  ];
  // Each upsert is an event in the history.
  const changed = wanted.flatMap(({ key, value }) =>
    value && value !== workflowInfo().typedSearchAttributes.get(key) ? [{ key, value }] : [],
  );
  if (changed.length > 0) upsertSearchAttributes(changed);
  keepHeadline(state);
}

/** It holds only what seldom changes, so a quiet wake-up writes nothing. */
function keepHeadline({ pr, view, problem, outcome }: PullRequestState): void {
  const headline: Headline = { pr, title: view?.title ?? null, isHeldUp: problem !== null, outcome };
  const isKept = JSON.stringify(headline) === JSON.stringify(workflowInfo().memo?.[HEADLINE_MEMO]);
  if (!isKept && patched('headline-memo')) upsertMemo({ [HEADLINE_MEMO]: headline });
}
