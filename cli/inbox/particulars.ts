import { count } from '../../core/basics/text.ts';
import { describeChecks } from '../../core/messages/details.ts';
import { mentionFixes } from '../../core/messages/proof.ts';
import type { Mention } from '../../core/model/decision.ts';
import type { PullRequestState, View } from '../../core/model/state.ts';
import { entryOf } from '../../core/report/report.ts';
import type { Particulars } from './shapes.ts';

/** How the timeline tells of a commit of ours, and of replies. */
const CHANGE = /^(?:(?:Pushed|Brought in .* as) ([0-9a-f]{7})\b|Answered \d)/;

export function particularsOf(state: PullRequestState): Particulars {
  const { view, held } = state;
  const entry = entryOf(state, 0);
  const checks = view && checksOf(view);
  const proofs = [...mentionFixes(entry.fixes, null), ...(checks ? [{ text: checks }] : [])];
  return { ...entry, held, proofs, changes: changesIn(state) };
}

function changesIn({ timeline, view }: PullRequestState): Mention[] {
  return timeline.flatMap(({ type, text }) => {
    const match = type === 'result' && CHANGE.exec(text);
    if (!match) return [];
    return { text, ...(view && match[1] && { url: `${view.url}/commits/${match[1]}` }) };
  });
}

function checksOf(view: View): string | null {
  const { passed, running, failing, missing } = view.checks;
  if (running + failing + missing.length > 0) return `Checks: ${describeChecks(view)}`;
  return passed > 0 ? `${count(passed, 'check')} passed on GitHub` : null;
}
