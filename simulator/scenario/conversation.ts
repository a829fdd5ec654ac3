import {
  currentLine,
  deleteReviewComment,
  dismissReview,
  editReview,
  editReviewComment,
  reply,
  setResolved,
  submitReview,
} from '../model/reviews.ts';
import { addComment, deleteComment, editComment, minimize } from '../model/topics.ts';
import type { Comment, Issue, Pull, Review, ReviewComment, ReviewState, Thread } from '../model/types.ts';
import { actor, type By } from './scope.ts';

class SimulatedPost<Post extends Issue | Pull | Comment | Review | ReviewComment> {
  readonly #post: Post;

  constructor(post: Post) {
    this.#post = post;
  }

  protected get model(): Post {
    return this.#post;
  }

  get id(): string {
    return this.model.id;
  }

  get databaseId(): number {
    return this.model.databaseId;
  }

  get body(): string {
    return this.model.body;
  }

  get author(): string {
    return this.model.author.login;
  }

  react(content: string, options?: By): void {
    this.model.reactions.push({ content, user: actor(this.model.repository, options, 'reviewer') });
  }

  unreact(content: string, options?: By): void {
    const user = actor(this.model.repository, options, 'reviewer');
    this.model.reactions = this.model.reactions.filter((each) => each.content !== content || each.user !== user);
  }
}

class SimulatedRemark<Post extends Comment | Review | ReviewComment> extends SimulatedPost<Post> {
  get isMinimized(): boolean {
    return this.model.minimizedReason !== null;
  }

  minimize(classifier = 'OUTDATED'): void {
    minimize(this.model, classifier);
  }

  edit(body: string, options?: By): void {
    const post: Comment | Review | ReviewComment = this.model;
    const by = actor(post.repository, options, this.author);
    if (post.__typename === 'IssueComment') editComment(post, body, by);
    else if (post.__typename === 'PullRequestReview') editReview(post, body, by);
    else editReviewComment(post, body, by);
  }
}

export class SimulatedComment extends SimulatedRemark<Comment | ReviewComment> {
  delete(): void {
    const comment = this.model;
    if (comment.__typename === 'IssueComment') deleteComment(comment, comment.author);
    else deleteReviewComment(comment, comment.author);
  }
}

export class SimulatedReview extends SimulatedRemark<Review> {
  get state(): ReviewState {
    return this.model.state;
  }

  threads(): SimulatedThread[] {
    return this.model.comments.map(({ thread }) => new SimulatedThread(thread));
  }

  submit(state: ReviewState = 'COMMENTED'): void {
    submitReview(this.model, state);
  }

  dismiss(options?: By): void {
    dismissReview(this.model, actor(this.model.repository, options));
  }
}

export class SimulatedIssue<Topic extends Issue | Pull = Issue> extends SimulatedPost<Topic> {
  get number(): number {
    return this.model.number;
  }

  get title(): string {
    return this.model.title;
  }

  get state(): Issue['state'] {
    return this.model.state;
  }

  get labels(): string[] {
    return [...this.model.labels];
  }

  comments(): SimulatedComment[] {
    return this.model.comments.map((comment) => new SimulatedComment(comment));
  }

  comment(body: string, options?: By): SimulatedComment {
    return new SimulatedComment(addComment(this.model, body, actor(this.model.repository, options, 'reviewer')));
  }
}

export class SimulatedThread {
  readonly #thread: Thread;

  constructor(thread: Thread) {
    this.#thread = thread;
  }

  get id(): string {
    return this.#thread.id;
  }

  get isResolved(): boolean {
    return this.#thread.resolvedBy !== null;
  }

  get isOutdated(): boolean {
    return this.#thread.shift === null;
  }

  get line(): number | null {
    return currentLine(this.#thread, this.#thread.originalLine);
  }

  comments(): SimulatedComment[] {
    return this.#thread.comments.map((comment) => new SimulatedComment(comment));
  }

  reply(body: string, options?: By): SimulatedComment {
    return new SimulatedComment(reply(this.#thread, body, actor(this.#thread.repository, options, 'reviewer')));
  }

  /** Edits the comment that opened it. */
  edit(body: string, options?: By): void {
    this.comments()[0]?.edit(body, options);
  }

  resolve(options?: By): void {
    setResolved(this.#thread, true, actor(this.#thread.repository, options, 'reviewer'));
  }

  unresolve(options?: By): void {
    setResolved(this.#thread, false, actor(this.#thread.repository, options, 'reviewer'));
  }
}
