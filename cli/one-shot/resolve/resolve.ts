import { warn } from '../../terminal/output.ts';
import type { OneShotOptions } from '../flags.ts';
import { paragraphs, plainHeading, sections } from '../outline.ts';
import { openSession, report } from '../session.ts';
import { DISMISS_MESSAGE } from '../shell.ts';
import { awaitHead } from './await-head.ts';
import { closeItems } from './close.ts';
import { fetchFeedback, feedbackText } from './fetch.ts';

export interface ResolveOptions extends OneShotOptions {
  fetch?: boolean;
  resolveThreadIds?: string[];
  minimizeCommentIds?: string[];
  dismissReviewIds?: string[];
  message?: string;
  requireSha?: string;
}

export async function resolve(argument: string | undefined, options: ResolveOptions): Promise<void> {
  const { resolveThreadIds: threads = [], minimizeCommentIds: comments = [], dismissReviewIds: reviews = [] } = options;
  const message = options.message?.trim() ?? '';
  const hasIds = threads.length + comments.length + reviews.length > 0;
  if (hasIds && options.fetch) warn('With --fetch, the ids are left as they are. Drop it to close them.');
  else if (reviews.length > 0 && (message === '' || message === DISMISS_MESSAGE)) {
    throw new Error('--dismiss-review-ids needs --message: one sentence that tells the reviewer what changed.');
  }

  const session = await openSession(argument, options);
  if (options.requireSha) await awaitHead(session, options.requireSha);
  if (hasIds && !options.fetch) {
    const closed = await closeItems(session, { threads, comments, reviews, message });
    report(session, closed, () => paragraphs(sections(closed, plainHeading)));
    return;
  }
  const feedback = await fetchFeedback(session);
  report(session, feedback, feedbackText);
  if (feedback.autoResolveErrors.length > 0) {
    throw new Error(`Outdated threads could not be resolved. ${feedback.autoResolveErrors.join(' ')}`);
  }
}
