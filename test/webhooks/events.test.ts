import { createRequire } from 'node:module';
import { describe, expect, it } from '@jest/globals';
import { marker } from '../../core/review/markers.ts';
import { isUsedEvent, readHints } from '../../webhooks/events.ts';

type Example = ReturnType<typeof JSON.parse>;
const published: { name: string; examples: Example[] }[] = createRequire(import.meta.url)('@octokit/webhooks-examples');

function examples(event: string, action?: string) {
  const all = published.find(({ name }) => name === event)!.examples;
  const found = all.filter((example) => !action || example.action === action);
  if (found.length === 0) throw new Error(`No example of ${event}.${action}`);
  return found;
}

function subjects(event: string, payload: unknown) {
  if (!isUsedEvent(event)) throw new Error(`${event} is not used`);
  return readHints(event, payload)
    .map(({ subject }) => subject)
    .filter(({ kind }) => kind !== 'delivery');
}

describe("GitHub's published examples", () => {
  it('are all read, for each of the sixteen events that are used', () => {
    const used = published.filter(({ name }) => isUsedEvent(name));
    expect(used).toHaveLength(16);
    for (const { name, examples } of used) for (const payload of examples) subjects(name, payload);
  });

  it.each([
    ['pull_request', 'synchronize'],
    ['pull_request', 'closed'],
    ['pull_request', 'unlabeled'],
    ['pull_request', 'ready_for_review'],
    ['pull_request_review', 'submitted'],
    ['pull_request_review', 'dismissed'],
    ['pull_request_review_comment', 'created'],
    ['pull_request_review_comment', 'deleted'],
    ['pull_request_review_thread', 'resolved'],
  ])('%s.%s wakes its pull request and enrols nothing', (event, action) => {
    for (const payload of examples(event, action)) {
      expect(subjects(event, payload)).toEqual([{ kind: 'pull-request', number: payload.pull_request.number }]);
    }
  });

  it.each(['opened', 'reopened', 'labeled'])('pull_request.%s makes a candidate', (action) => {
    for (const payload of examples('pull_request', action)) {
      expect(subjects('pull_request', payload)).toContainEqual({ kind: 'candidate', number: payload.number });
    }
  });

  it.each(['check_run', 'check_suite', 'workflow_run', 'workflow_job'])('%s.completed names its commit', (event) => {
    for (const payload of examples(event, 'completed')) {
      expect(subjects(event, payload)).toMatchObject([{ kind: 'commit', sha: payload[event].head_sha }]);
    }
  });

  it('route a status by its SHA', () => {
    for (const payload of examples('status')) {
      expect(subjects('status', payload)).toEqual([{ kind: 'commit', sha: payload.sha, numbers: [] }]);
    }
  });

  it('route a merge group to the pull request in its branch name', () => {
    expect(subjects('merge_group', examples('merge_group')[0])).toEqual([{ kind: 'pull-request', number: 104 }]);
  });

  it('tell each repository of an installation', () => {
    const [payload] = examples('installation_repositories', 'added');
    const [owner, name] = payload.repositories_added[0].full_name.split('/');
    expect(readHints('installation_repositories', payload)).toContainEqual(
      expect.objectContaining({ repo: { owner, name }, subject: { kind: 'repository' } }),
    );
  });

  it.each([
    ['pull_request', 'assigned'],
    ['pull_request', 'locked'],
    ['check_suite', 'requested'],
    ['check_run', 'rerequested'],
    ['repository', 'publicized'],
  ])('drop %s.%s', (event, action) => {
    expect(examples(event, action).flatMap((payload) => subjects(event, payload))).toEqual([]);
  });
});

it("leaves out another repository's pull requests", () => {
  const [payload] = examples('check_run', 'completed');
  const listed = (number: number, id: number) => ({ number, base: { repo: { id } } });
  const check = { ...payload.check_run, pull_requests: [listed(7, payload.repository.id), listed(8, 1)] };
  expect(subjects('check_run', { ...payload, check_run: check })).toMatchObject([{ numbers: [7] }]);
});

it('routes a push by its branch, and drops a tag', () => {
  const [payload] = examples('push');
  const pushed = (ref: string) => subjects('push', { ...payload, ref });
  expect(pushed('refs/heads/master')).toEqual([{ kind: 'push', branch: 'master', isDefault: true }]);
  expect(pushed('refs/heads/release/1')).toEqual([{ kind: 'push', branch: 'release/1', isDefault: false }]);
  expect(pushed('refs/tags/v1')).toEqual([]);
});

it.each([
  ['Looks good.', {}, ['pull-request']],
  ['/shepherd watch', {}, ['pull-request', 'candidate']],
  ['> /shepherd watch', {}, ['pull-request']],
  ['/shepherd watch', undefined, []],
  [`${marker('status')}\nWaiting.`, {}, []],
  [`What is \`${marker('status')}\`?`, {}, ['pull-request']],
])('takes the comment %j, with pull_request %j, for %j', (body, pullRequest, kinds) => {
  const [payload] = examples('issue_comment', 'created');
  const changed = { ...payload, issue: { number: 3, pull_request: pullRequest }, comment: { body } };
  expect(subjects('issue_comment', changed).map(({ kind }) => kind)).toEqual(kinds);
});
