import { commitsBetween } from '../git/commits.ts';
import { json, type SimulatedResponse } from '../http/call.ts';
import { mergeStateStatus, readMergeable } from '../model/gate.ts';
import { checkMerge, mergePull } from '../model/merging.ts';
import { closePull, editPull, openPull, type PullEdit, reopenPull } from '../model/pulls.ts';
import { found, Refusal } from '../model/refusal.ts';
import { findPull, pullsOf } from '../model/repos.ts';
import { isVisible, startReview, submitReview } from '../model/reviews.ts';
import {
  addComment,
  addLabel,
  closeTopic,
  labelOf,
  openIssue,
  reopenTopic,
  type TopicOptions,
} from '../model/topics.ts';
import type { Account, Issue, MergeMethod, Pull } from '../model/types.ts';
import { page, required, type RestRequest, type Routes, write } from './route.ts';
import { commentShape, issueShape, pullShape, reviewShape } from './shapes.ts';

const REVIEW_STATES = { APPROVE: 'APPROVED', REQUEST_CHANGES: 'CHANGES_REQUESTED', COMMENT: 'COMMENTED' } as const;

const topicOf = (request: RestRequest): Issue | Pull =>
  found(request.repo.numbered[Number(request.param('number')) - 1]);
const pullOf = (request: RestRequest): Pull => found(findPull(request.repo, Number(request.param('number'))));

function select<T extends Issue | Pull>({ incoming }: RestRequest, topics: T[]): T[] {
  const query = incoming.url.searchParams;
  const state = query.get('state') ?? 'open';
  const labels = query.get('labels')?.split(',') ?? [];
  const hasHead = (topic: Issue | Pull): boolean =>
    topic.__typename === 'PullRequest' &&
    query.get('head') === `${topic.headRepository.owner.login}:${topic.headRefName}`;
  return topics
    .filter((topic) => state === 'all' || (state === 'open') === (topic.state === 'OPEN'))
    .filter((topic) => labels.every((label) => topic.labels.includes(label)) && (!query.has('head') || hasHead(topic)))
    .reverse();
}

function setState(topic: Issue | Pull, state: string | undefined, by: Account): void {
  const isReopening = state === 'open' && topic.state !== 'OPEN';
  if (state !== 'closed' && !isReopening) return;
  if (topic.__typename === 'PullRequest') (isReopening ? reopenPull : closePull)(topic, by);
  else (isReopening ? reopenTopic : closeTopic)(topic, by);
}

function review(request: RestRequest<{ event?: keyof typeof REVIEW_STATES; body?: string }>): SimulatedResponse {
  const { by } = request;
  const { event, body = '' } = request.body;
  const pull = pullOf(request);
  if (pull.author === by && event && event !== 'COMMENT') {
    throw new Refusal(
      'UNPROCESSABLE',
      `Can not ${event === 'APPROVE' ? 'approve' : 'request changes on'} your own pull request`,
    );
  }
  return write(request, 'addPullRequestReview', pull, () => {
    const made = startReview(pull, body, by);
    if (event) submitReview(made, REVIEW_STATES[event]);
    return json(200, reviewShape(made));
  });
}

export const TOPIC_ROUTES: Routes = {
  'GET /repos/{owner}/{repo}/issues': (request) => page(request, select(request, request.repo.numbered), issueShape),
  'POST /repos/{owner}/{repo}/issues': (request: RestRequest<TopicOptions>) => {
    const { repo, body, by } = request;
    required(body.title, 'title');
    return json(201, issueShape(write(request, 'createIssue', repo, () => openIssue(repo, body, by))));
  },
  'GET /repos/{owner}/{repo}/issues/{number}': (request) => json(200, issueShape(topicOf(request))),
  'PATCH /repos/{owner}/{repo}/issues/{number}': (request: RestRequest<{ state?: string }>) => {
    const topic = topicOf(request);
    write(request, 'updateIssue', topic, () => setState(topic, request.body.state, request.by));
    return json(200, issueShape(topic));
  },
  'POST /repos/{owner}/{repo}/issues/{number}/labels': (request: RestRequest<{ labels?: string[] }>) => {
    const topic = topicOf(request);
    write(request, 'addLabelsToLabelable', topic, () => {
      for (const name of required(request.body.labels, 'labels')) addLabel(topic, name, request.by);
    });
    return json(200, topic.labels.map(labelOf));
  },
  'GET /repos/{owner}/{repo}/issues/{number}/comments': (request) =>
    page(request, topicOf(request).comments, commentShape),
  'POST /repos/{owner}/{repo}/issues/{number}/comments': (request: RestRequest<{ body?: string }>) => {
    const topic = topicOf(request);
    const body = required(request.body.body, 'body');
    return json(201, commentShape(write(request, 'addComment', topic, () => addComment(topic, body, request.by))));
  },

  'GET /repos/{owner}/{repo}/pulls': (request) => page(request, select(request, pullsOf(request.repo)), pullShape),
  'POST /repos/{owner}/{repo}/pulls': (request: RestRequest<TopicOptions & { head?: string; base?: string }>) => {
    const { repo, body, by } = request;
    const head = { repo, branch: required(body.head, 'head').replace(`${repo.owner.login}:`, '') };
    const base = required(body.base, 'base');
    return json(201, pullShape(write(request, 'createPullRequest', repo, () => openPull(repo, base, head, body, by))));
  },
  'GET /repos/{owner}/{repo}/pulls/{number}': (request) => {
    const pull = pullOf(request);
    const mergeable = { MERGEABLE: true, CONFLICTING: false, UNKNOWN: null }[readMergeable(pull)];
    return json(200, { ...pullShape(pull), mergeable, mergeable_state: mergeStateStatus(pull).toLowerCase() });
  },
  'PATCH /repos/{owner}/{repo}/pulls/{number}': (request: RestRequest<PullEdit & { state?: string }>) => {
    const pull = pullOf(request);
    write(request, 'updatePullRequest', pull, () => {
      editPull(pull, request.body, request.by);
      setState(pull, request.body.state, request.by);
    });
    return json(200, pullShape(pull));
  },
  'GET /repos/{owner}/{repo}/pulls/{number}/commits': (request) => {
    const { baseRefOid, headRefOid } = pullOf(request);
    return page(request, commitsBetween(request.repo.objects, baseRefOid, headRefOid), (sha) => ({ sha }));
  },
  'GET /repos/{owner}/{repo}/pulls/{number}/comments': (request) => {
    const comments = pullOf(request).threads.flatMap((thread) => thread.comments);
    const visible = comments.filter(({ pullRequestReview }) => isVisible(pullRequestReview, request.by));
    return page(request, visible, commentShape);
  },
  'GET /repos/{owner}/{repo}/pulls/{number}/reviews': (request) =>
    page(
      request,
      pullOf(request).reviews.filter((each) => isVisible(each, request.by)),
      reviewShape,
    ),
  'POST /repos/{owner}/{repo}/pulls/{number}/reviews': review,
  'PUT /repos/{owner}/{repo}/pulls/{number}/merge': (request: RestRequest<{ sha?: string; merge_method?: string }>) => {
    const pull = pullOf(request);
    const { sha: expectedHead, merge_method: method = 'merge' } = request.body;
    const sha = write(request, 'mergePullRequest', pull, () => {
      checkMerge(pull, 'direct', expectedHead);
      return mergePull(pull, method.toUpperCase() as MergeMethod, request.by);
    });
    return json(200, { sha, merged: true, message: 'Pull Request successfully merged' });
  },
};
