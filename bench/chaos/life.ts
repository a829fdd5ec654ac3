// One pull request in a chaos run, and what people did to it.
import type { Trigger } from '../../core/model/decision.ts';
import type { JobPlan } from '../../simulator/model/options.ts';
import type { CiScript, SimulatedPullRequest, SimulatedRepo, SimulatedThread } from '../../simulator/index.ts';

/** `ready`, `merged`, `closed`, or the one question that is true of it. */
export type Ending = 'ready' | 'merged' | 'closed' | Trigger;

export interface Remark {
  /** What an answer names: the id of the thread or the comment, or the end of a link to the review. */
  id: string;
  text: string;
  thread: SimulatedThread | null;
}

export interface Push {
  sha: string;
  /** A file that only this commit adds. */
  path: string;
  at: number;
  wasGreen: boolean;
}

export const LOST_RUNNER: JobPlan = {
  conclusion: 'failure',
  log: '##[error]The runner has received a shutdown signal.',
};

/** CI goes by the words in the pull request's own file. `leaked` is a token that failing jobs print. */
export function ciPrinting(leaked: string): (...commit: Parameters<CiScript>) => { lint: 'success'; test: JobPlan } {
  const log = `FAIL cart.test.js\n  ● cart › adds up\n    Error: ${leaked} was refused\n##[error]Process completed with exit code 1.`;
  return ({ files, branch, attempt }) => {
    // A run for a push knows no pull request.
    const number = Number(/\d+$/.exec(branch)?.[0] ?? 0);
    const code = files[`code-${number}.txt`] ?? '';
    const durationMs = code.includes('slow') ? 12_000 : 700 + (number % 3) * 900;
    if (code.includes('flaky') && attempt === 1)
      return {
        lint: 'success',
        test: { ...LOST_RUNNER, durationMs },
      };
    const conclusion = /broken|hopeless/.test(code) ? 'failure' : 'success';
    return { lint: 'success', test: { conclusion, durationMs, log, logExpired: code.includes('expired') } };
  };
}

export class Life {
  readonly repo: SimulatedRepo;
  readonly pr: SimulatedPullRequest;
  readonly path: string;
  readonly remarks: Remark[] = [];
  readonly pushes: Push[] = [];

  constructor(repo: SimulatedRepo, code: string, labels = ['shepherd']) {
    this.repo = repo;
    const number = repo.pullRequests().length + 1;
    this.path = `code-${number}.txt`;
    this.pr = repo.openPullRequest({
      draft: true,
      labels,
      branch: `change-${number}`,
      files: { [this.path]: `${code}\nsecond line\n` },
    });
  }

  push(): void {
    const path = `person-${this.pr.number}-${this.pushes.length}.txt`;
    const before = { at: Date.now(), wasGreen: this.pr.isGreen };
    this.pushes.push({ path, ...before, sha: this.pr.push({ files: { [path]: 'By a person\n' } }) });
  }

  thread(words = 'Please change this.', by = 'reviewer'): SimulatedThread {
    const text = this.numbered(words);
    const thread = this.pr.reviewComment({ path: this.path, line: 2, body: text, by });
    this.remarks.push({ id: thread.id, text, thread });
    return thread;
  }

  reply(thread: SimulatedThread): void {
    const text = this.numbered('And one more thing.');
    thread.reply(text);
    this.remarks.push({ id: thread.id, text, thread });
  }

  comment(words = 'Please add a note.'): void {
    const text = this.numbered(words);
    this.remarks.push({ id: this.pr.comment(text).id, text, thread: null });
  }

  /** A remark that stands only in a review's body, which `layOut` makes of it. */
  review(by: string, layOut: (remark: string) => string): void {
    const text = this.numbered('Please round it.');
    const { databaseId } = this.pr.review({ body: layOut(text), by });
    this.remarks.push({ id: `#pullrequestreview-${databaseId})`, text, thread: null });
  }

  private numbered(words: string): string {
    return `In remark ${this.remarks.length + 1}: ${words}`;
  }
}
