// What the server and its page say to each other. Both are built together, so none of it is a public format.
import type { AnswerKind } from '../../core/model/answers.ts';
import type { Mention } from '../../core/model/decision.ts';
import type { PullRequestState } from '../../core/model/state.ts';
import type { ReportEntry, Standing } from '../../core/report/report.ts';

/** What Temporal's index knows of a pull request. No workflow is asked for it. */
export interface IndexRow {
  workflowId: string;
  pr: string;
  /** Null before the first read, and for a workflow that has not woken since the upgrade. */
  title: string | null;
  author: string | null;
  standing: Standing;
  /** Changes when the workflow has done something. */
  revision: string;
  webUrl: string | null;
}

export interface Listing {
  rows: IndexRow[];
  /** How far back it looks for pull requests that have ended. */
  sinceMs: number;
}

export interface Particulars extends ReportEntry, Pick<PullRequestState, 'held'> {
  /** What was shown to pass: here before a push, and on GitHub. */
  proofs: Mention[];
  /** Our commits and replies. */
  changes: Mention[];
}

export interface LogExcerpt {
  name: string;
  url: string;
  excerpt: string;
}

export interface QuotedThread extends Mention {
  /** A null body is withheld: its author has no write access. */
  comments: { author: string; at: number; body: string | null }[];
}

/** Read from GitHub when a question is shown, since no history holds it. */
export interface QuestionEvidence {
  logs: LogExcerpt[];
  conversations: QuotedThread[];
  /** How many more checks and conversations the question is about. */
  omitted: number;
}

export interface PageAnswer {
  decision: AnswerKind;
  message: string;
  question: string;
  head: string | null;
}
