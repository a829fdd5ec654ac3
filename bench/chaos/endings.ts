// How a life has ended: by its workflow's account, and by what people can see.
import type { PullRequestState } from '../../core/model/state.ts';
import type { WriteRecord } from '../../simulator/index.ts';
import type { Life } from './life.ts';
import type { Story } from './stories/story.ts';

export interface Case {
  story: Story;
  life: Life;
  isEnrolled: boolean;
  /** Null also when no worker answers. */
  state: PullRequestState | null;
  /** Its requests to mark ready, queue or merge that came when it was not green. */
  early: WriteRecord[];
  /** What `notify.url` was told, of any pull request. */
  posts: readonly string[];
  /** A fault that lasts and may hold up any life, as a question must name it. */
  wideCause: RegExp | undefined;
}

export const ACCOUNT = 'shepherd';
export const MARK_READY = 'markPullRequestReadyForReview';
export const REVOKED_TOKEN = /a token or App key that GitHub accepts/;
const MERGES = ['mergePullRequest', 'enqueuePullRequest'];

/** Call it as the write is made. */
export function isEarly({ story, life }: Case, { kind, green }: WriteRecord): boolean {
  const step = kind === MARK_READY ? 'ready' : MERGES.includes(kind) && 'merge';
  return step && !(story.isGreen?.(life, step) ?? green);
}

function looksReady({ story, life }: Case): boolean {
  return !life.pr.isDraft && (story.isGreen?.(life, 'ready') ?? life.pr.isGreen);
}

/** The status comment, while it asks something. */
function postedQuestion({ life: { pr } }: Case): string | undefined {
  return pr.comments().find(({ author, body }) => author === ACCOUNT && body.includes('needs a decision'))?.body;
}

/** A wide outage is one notification, which speaks for every pull request that it holds up. */
function wasOutageAnnounced({ posts, wideCause }: Case): boolean {
  return posts.some((post) => wideCause?.test(post) && /^Held up|Other pull requests that this holds up/.test(post));
}

/** Asks nothing of the workflow: a question that only it knows of has reached nobody. */
export function silence(one: Case): string[] {
  const hasEnded = one.life.pr.state !== 'OPEN' || looksReady(one) || postedQuestion(one) || wasOutageAnnounced(one);
  return hasEnded ? [] : ['it is neither ready nor closed, and no question has reached a person'];
}

function names({ message, details }: NonNullable<PullRequestState['escalation']>, cause: RegExp): boolean {
  return [message, ...details.map(({ text }) => text)].some((text) => cause.test(text));
}

/** By the run's wide fault, and saying so. One that began first can keep it from being enrolled. */
export function isHeldUp(one: Case): boolean {
  const { state, wideCause } = one;
  if (!state) return !one.isEnrolled && wasOutageAnnounced(one);
  const question = state.escalation;
  return Boolean(question?.triggers.includes('stall-timeout') && wideCause && names(question, wideCause));
}

/** When a merge gets no answer and the base then moves, nobody can tell whether it landed. */
function isMergeInDoubt({ story, life, state }: Case): boolean {
  if (story.ends !== 'merged' || !state?.escalation?.message.includes('its commit may have landed')) return false;
  return mergeMetServerError(life) || mergeLostItsWorker(state);
}

function mergeMetServerError({ repo, pr }: Life): boolean {
  return repo
    .requests()
    .some(
      ({ fields, variables, fault, status }) =>
        fields.includes('mergePullRequest') &&
        JSON.stringify(variables).includes(`"${pr.id}"`) &&
        fault !== null &&
        status !== 403 &&
        status !== 429,
    );
}

/** The request may never have left, so GitHub has no record of it. */
function mergeLostItsWorker({ timeline }: PullRequestState): boolean {
  const begun = timeline.findLastIndex(({ text }) => text.startsWith('Merging it'));
  return begun >= 0 && Boolean(timeline[begun + 1]?.text.startsWith('A worker stopped answering'));
}

export function wrongEnding(one: Case): string[] {
  const {
    story: { ends, cause },
    life: { pr },
    state,
  } = one;
  if (isHeldUp(one) || (isMergeInDoubt(one) && postedQuestion(one))) return [];
  // It may have been closed before any event about it arrived.
  if (!state) return ends === 'closed' && !one.isEnrolled && pr.writes().length === 0 ? [] : ['no workflow answers'];
  const { outcome, escalation, parked, headSha, problem, reason } = state;
  const isAtEnd = parked || outcome === 'ready' || reason.includes('Not merging yet');
  const isReady = pr.state === 'OPEN' && looksReady(one) && headSha === pr.headSha && isAtEnd && !escalation;
  const isAsked =
    escalation?.triggers.join() === ends && postedQuestion(one)?.includes(ends) && (!cause || names(escalation, cause));
  const hasEnded = outcome === ends && pr.state.toLowerCase() === ends;
  if (ends === 'ready' ? isReady : hasEnded || isAsked) return [];
  return [`it should end as ${ends}, but is ${state.phase}: ${reason} ${problem?.message ?? ''}`.trim()];
}
