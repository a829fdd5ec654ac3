// Reads what a delivery is about. An event is only a hint to look, so little of a payload matters.
import type { EmitterWebhookEventName } from '@octokit/webhooks';
import * as z from 'zod/mini';
import { readCommand } from '../core/review/commands.ts';
import { withoutCode } from '../core/basics/markdown.ts';
import { marker } from '../core/review/markers.ts';
import type { Claim } from '../core/model/claims.ts';
import type { RepoRef } from '../core/model/refs.ts';
import type { RepositoryEvent } from '../core/repository/tracking.ts';
import type { BurstKind } from './bursts.ts';
import { claimOf } from './claims.ts';

type HintSubject =
  | Exclude<RepositoryEvent, { kind: 'commit' }>
  | { kind: 'pull-request'; number: number }
  /** `numbers` is empty for a fork, and in events that have no such list. */
  | { kind: 'commit'; sha: string; numbers: number[] };

export interface Hint {
  repo: Pick<RepoRef, 'owner' | 'name'>;
  subject: HintSubject;
  burstKind: BurstKind;
  claim?: Claim | undefined;
  /** Each job is also a check run, so a receiver that gets both kinds of event hears of it twice. */
  twin?: 'check_run' | 'workflow_job';
}

type UnplacedHint = Omit<Hint, 'repo'>;
type ActionOf<Event extends string, Name = EmitterWebhookEventName> = Name extends `${Event}.${infer Action}`
  ? Action
  : never;

/** The actions that can change a decision. Null for an event that has no action. */
// prettier-ignore
const ACTIONS = {
  pull_request: [
    'opened', 'reopened', 'closed', 'synchronize', 'edited', 'ready_for_review', 'converted_to_draft',
    'review_requested', 'review_request_removed', 'labeled', 'unlabeled', 'enqueued', 'dequeued',
    'auto_merge_enabled', 'auto_merge_disabled',
  ],
  pull_request_review: ['submitted', 'edited', 'dismissed'],
  pull_request_review_comment: ['created', 'edited', 'deleted'],
  pull_request_review_thread: ['resolved', 'unresolved'],
  issue_comment: ['created', 'edited', 'deleted'],
  check_run: ['created', 'completed'],
  check_suite: ['completed'],
  workflow_run: ['requested', 'in_progress', 'completed'],
  workflow_job: ['queued', 'waiting', 'in_progress', 'completed'],
  status: null,
  push: null,
  merge_group: ['checks_requested', 'destroyed'],
  repository: ['renamed', 'transferred', 'archived', 'unarchived', 'deleted'],
  installation: ['created', 'deleted', 'suspend', 'unsuspend', 'new_permissions_accepted'],
  installation_repositories: ['added', 'removed'],
  ping: null,
} satisfies { [Event in EmitterWebhookEventName]?: ActionOf<Event>[] | null };

/** What an App subscribes to. GitHub sends the others unasked, and refuses a manifest that names them. */
export const SUBSCRIBED_EVENTS = Object.keys(ACTIONS).filter((event) => !/^(installation|ping)/.test(event));

type UsedEvent = keyof typeof ACTIONS;

const number = z.int().check(z.minimum(1), z.maximum(2 ** 31 - 1));
const sha = z.string().check(z.regex(/^[0-9a-f]{40,64}$/));
const named = z.object({ full_name: z.string().check(z.regex(/^[\w.-]{1,100}\/[\w.-]{1,100}$/)) });
const repositories = z.nullish(z.array(named));

const envelope = z.object({
  action: z.optional(z.string()),
  repository: z.nullish(z.extend(named, { id: z.optional(z.number()), default_branch: z.nullish(z.string()) })),
  repositories,
  repositories_added: repositories,
  repositories_removed: repositories,
});
type Envelope = z.infer<typeof envelope>;

const aboutPullRequest = z.object({ pull_request: z.object({ number }) });
const aboutComment = z.object({
  issue: z.object({ number, pull_request: z.nullish(z.object({})) }),
  comment: z.object({ body: z.nullish(z.string()) }),
});
const aboutReply = z.object({ comment: z.nullish(z.object({ body: z.nullish(z.string()) })) });
const ANSWER_MARKER = marker('answer').replace('-->', '');
const listedPullRequest = z.object({ number, base: z.object({ repo: z.object({ id: z.number() }) }) });
const ciWork = z.object({ head_sha: sha, pull_requests: z.nullish(z.array(z.nullable(listedPullRequest))) });
const aboutStatus = z.object({ sha, state: z.string() });
const aboutPush = z.object({ ref: z.string() });
const aboutMergeGroup = z.object({ merge_group: z.object({ head_ref: z.string() }) });
const fields = z.record(z.string(), z.unknown());

export function isUsedEvent(event: string): event is UsedEvent {
  return Object.hasOwn(ACTIONS, event);
}

/** Throws zod's error when the payload lacks what its event should have. */
export function readHints(event: UsedEvent, payload: unknown): Hint[] {
  const about = envelope.parse(payload);
  const actions: string[] | null = ACTIONS[event];
  const matters = !actions || actions.includes(about.action ?? '');
  // Even an event that is dropped shows that this repository's webhooks reach us.
  const findings: UnplacedHint[] = [
    ...(matters ? findingsOf(event, payload, about) : []),
    { subject: { kind: 'delivery' }, burstKind: 'presence' },
  ];
  const { repository, repositories, repositories_added: added, repositories_removed: removed } = about;
  const concerned = repository ? [repository] : [repositories, added, removed].flatMap((list) => list ?? []);
  if (!repository && event !== 'ping' && !event.startsWith('installation')) named.parse(repository);
  return concerned.flatMap(({ full_name: fullName }) => {
    const [owner = '', name = ''] = fullName.split('/');
    return findings.map((finding) => ({ repo: { owner, name }, ...finding }));
  });
}

function findingsOf(event: UsedEvent, payload: unknown, { action = '', repository }: Envelope): UnplacedHint[] {
  switch (event) {
    case 'pull_request':
    case 'pull_request_review':
    case 'pull_request_review_comment':
    case 'pull_request_review_thread': {
      if (action === 'created' && isOwnReply(payload)) return [];
      const mayEnrol = ['opened', 'reopened', 'labeled'].includes(action);
      const hints = fromPeople(aboutPullRequest.parse(payload).pull_request.number, mayEnrol);
      const claim = claimOf(`${event}.${action}`, fields.parse(payload));
      return claim ? hints.map((hint) => ({ ...hint, burstKind: 'echoes', claim })) : hints;
    }
    case 'issue_comment': {
      const { issue, comment } = aboutComment.parse(payload);
      const body = comment.body ?? '';
      if (!issue.pull_request || (action !== 'deleted' && isStatusComment(body))) return [];
      return fromPeople(issue.number, action !== 'deleted' && readCommand(body)?.name === 'watch');
    }
    case 'check_run':
    case 'check_suite':
    case 'workflow_run':
    case 'workflow_job': {
      const work = ciWork.parse(fields.parse(payload)[event]);
      // The list can hold other repositories' pull requests.
      const numbers = work.pull_requests?.flatMap((pr) =>
        pr && pr.base.repo.id === repository?.id ? [pr.number] : [],
      );
      const claim = claimOf(`${event}.${action}`, fields.parse(payload));
      const finding = { ...fromCi(work.head_sha, numbers ?? [], action === 'completed'), claim };
      return [event === 'check_run' || event === 'workflow_job' ? { ...finding, twin: event } : finding];
    }
    case 'status': {
      const status = aboutStatus.parse(payload);
      return [fromCi(status.sha, [], status.state !== 'pending')];
    }
    case 'push': {
      const branch = /^refs\/heads\/(.+)$/.exec(aboutPush.parse(payload).ref)?.[1];
      const isDefault = branch === repository?.default_branch;
      return branch ? [{ subject: { kind: 'push', branch, isDefault }, burstKind: 'results' }] : [];
    }
    case 'merge_group': {
      const digits = /\/pr-(\d{1,9})-[^/]*$/.exec(aboutMergeGroup.parse(payload).merge_group.head_ref)?.[1];
      return digits ? fromPeople(Number(digits), false) : [];
    }
    case 'repository':
    case 'installation':
    case 'installation_repositories':
      return [{ subject: { kind: 'repository' }, burstKind: 'people' }];
    case 'ping':
      return [];
  }
}

function fromPeople(number: number, mayEnrol: boolean): UnplacedHint[] {
  const kinds = mayEnrol ? (['pull-request', 'candidate'] as const) : (['pull-request'] as const);
  return kinds.map((kind) => ({ subject: { kind, number }, burstKind: 'people' }));
}

function fromCi(sha: string, numbers: number[], hasEnded: boolean): UnplacedHint {
  return { subject: { kind: 'commit', sha, numbers }, burstKind: hasEnded ? 'results' : 'progress' };
}

/** A read follows each reply of ours anyway. Whoever else types the marker only leaves their comment to the sweep. */
function isOwnReply(payload: unknown): boolean {
  const body = aboutReply.parse(payload).comment?.body ?? '';
  return body.includes(ANSWER_MARKER) && withoutCode(body).includes(ANSWER_MARKER);
}

/** Each edit of our own status comment comes back as an event. */
function isStatusComment(body: string): boolean {
  return body.includes(marker('status')) && withoutCode(body).includes(marker('status'));
}
