import { DAY, HOUR, MINUTE } from '../../../core/basics/duration.ts';
import type { Trigger } from '../../../core/model/decision.ts';
import type { Standing } from '../../../core/report/report.ts';

export const SECTION_NAMES: Record<Standing, string> = {
  question: 'Questions',
  'held-up': 'Held up',
  ready: 'Ready for review',
  working: 'At work',
  ended: 'Ended',
};

export const QUESTION_TITLES: Record<Trigger, string> = {
  'needs-fix': 'This needs a fix, and there is no agent',
  'needs-human': 'The agent leaves this to you',
  'fix-thrash': 'The fixes did not work',
  'pr-level-changes-requested': 'Changes were requested, with nothing to act on',
  'thread-missing-location': 'A thread names no place in the code',
  'base-branch-unknown': 'The base branch is gone',
  'stall-timeout': 'Nothing is moving',
  'checks-missing': 'Checks have not reported',
  'ci-billing': 'Billing blocks CI',
  'ci-approval': 'CI awaits approval',
  'fork-approval': 'May it run this fork’s code?',
  'branch-not-writable': 'The branch takes no pushes',
  'needs-update': 'The branch needs its base',
  'guard-hold': 'May it push this fix?',
  'agent-budget': 'The agent’s budget is spent',
  'agent-blocked': 'The agent cannot work',
  'turn-budget': 'The budget of actions is spent',
  'pending-review': 'A draft review is in the way',
  'write-refused': 'GitHub refused a write',
  'merge-failed': 'The merge did not happen',
  'merge-blocked': 'Something blocks the merge',
  'invalid-config': 'The config file is broken',
  'too-large': 'The pull request is too large',
};

export function counted(amount: number, noun: string): string {
  return `${amount.toLocaleString('en')} ${noun}${amount === 1 ? '' : 's'}`;
}

export function summarize({ question, 'held-up': heldUp, ready, working }: Record<Standing, number>): string {
  const are = (amount: number, what: string): string | false =>
    amount > 0 && `${amount.toLocaleString('en')} ${amount === 1 ? 'is' : 'are'} ${what}`;
  const rest = [are(heldUp, 'held up'), are(ready, 'ready for review'), are(working, 'at work')];
  const told = new Intl.ListFormat('en-GB').format(rest.filter((one) => one !== false));
  return `${question > 0 ? counted(question, 'question') : 'No questions'} for you.${told && ` ${told}.`}`;
}

export function span(ms: number): string {
  if (ms >= 2 * DAY) return counted(Math.floor(ms / DAY), 'day');
  return ms >= HOUR ? counted(Math.floor(ms / HOUR), 'hour') : counted(Math.floor(ms / MINUTE), 'minute');
}

export function ago(at: number): string {
  const ms = Date.now() - at;
  return ms < MINUTE ? 'just now' : `${span(ms)} ago`;
}

export function clock(at: number | string): string {
  const isToday = new Date(at).toDateString() === new Date().toDateString();
  return new Date(at).toLocaleString([], { hour: '2-digit', minute: '2-digit', ...(!isToday && { weekday: 'short' }) });
}
