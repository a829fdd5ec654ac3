// What needs a change to the code, or an answer.
import { CONFLICT } from '../model/subjects.ts';
import type { Feedback } from '../review/feedback.ts';
import type { FailedCheck } from './remedies.ts';

export interface Backlog {
  feedback: Feedback[];
  failures: FailedCheck[];
  conflict: boolean;
}

export function subjectsOf({ feedback, failures, conflict }: Backlog): string[] {
  const checks = failures.map(({ check }) => check.subject);
  return [...new Set([...(conflict ? [CONFLICT] : []), ...checks, ...feedback.map(({ subject }) => subject)])];
}

export function only(backlog: Backlog, keep: (subject: string) => boolean): Backlog {
  return {
    feedback: backlog.feedback.filter(({ subject }) => keep(subject)),
    failures: backlog.failures.filter(({ check }) => keep(check.subject)),
    conflict: backlog.conflict && keep(CONFLICT),
  };
}
