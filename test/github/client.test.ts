import { afterAll, describe, expect, it } from '@jest/globals';
import * as z from 'zod/mini';
import { createPermissions } from '../../github/repository/permissions.ts';
import { startSimulator } from '../../simulator/index.ts';
import { until } from '../support/wait.ts';
import { comment, connect, failureOf } from './transport/wire.ts';

const simulator = await startSimulator({ enterprise: true });
afterAll(() => simulator.close());
let repos = 0;

function setUp(options: Parameters<typeof connect>[1] = {}) {
  const repo = simulator.createRepo(`acme/shop-${++repos}`);
  const pr = repo.openPullRequest({ title: 'Mend the price' });
  const { github, reports } = connect(simulator.apiUrl, { env: simulator.env(), retries: undefined, ...options });
  const client = github.for(repo);
  const document = `query Title($owner: String!, $name: String!) {
    rateLimit { cost }
    repository(owner: $owner, name: $name) { pullRequest(number: ${pr.number}) { title } }
  }`;
  const shape = z.object({ repository: z.object({ pullRequest: z.object({ title: z.string() }) }) });
  const readTitle = async () =>
    (await client.query(document, { owner: repo.owner, name: repo.name }, shape)).repository.pullRequest.title;
  const comments = (amount: number) => Array.from({ length: amount }, (_, index) => comment(`${index}`, pr.id));
  const posted = () => pr.comments().map(({ body }) => body);
  return { repo, pr, github, client, reports, readTitle, comments, posted };
}

describe('a read', () => {
  it("works on an Enterprise Server's paths, and reports its points", async () => {
    const { readTitle, reports } = setUp();
    expect(await readTitle()).toBe('Mend the price');
    expect(reports).toEqual([{ kind: 'query', name: 'Title', status: 200, points: 1, ms: expect.any(Number) }]);
  });

  it.each(['500', '504', 'html', 'reset', 'partial-data'] as const)('gets past one %s', async (fault) => {
    const { repo, readTitle, reports } = setUp();
    repo.faults.next(fault, { field: 'pullRequest' });
    expect(await readTitle()).toBe('Mend the price');
    expect(reports.map(({ failure }) => failure !== undefined)).toEqual([true, false]);
  });

  it.each(['RATE_LIMITED', 'RATE_LIMIT', 'secondary-limit', 'secondary-limit-200', 'secondary-limit-429'] as const)(
    'sends nothing during %s',
    async (fault) => {
      const { repo, readTitle } = setUp();
      repo.faults.next(fault, { retryAfterSeconds: 120 });
      for (const error of [await failureOf(readTitle()), await failureOf(readTitle())]) {
        expect(error.kind).toBe('rate-limit');
        expect(error.retryAt).toBeGreaterThan(Date.now() + 50_000);
      }
      expect(repo.requests()).toHaveLength(1);
    },
  );

  it('goes on once a rate limit has passed', async () => {
    const { repo, readTitle } = setUp();
    repo.faults.next('secondary-limit', { retryAfterSeconds: 1 });
    const { retryAt } = await failureOf(readTitle());
    await until('the limit has passed', () => Date.now() >= retryAt!);
    expect(await readTitle()).toBe('Mend the price');
  });
});

describe('mutations', () => {
  it('go five to a request, and are judged one by one', async () => {
    const { repo, client, comments, posted } = setUp();
    const mutations = comments(7)
      .map((mutation) => ({ ...mutation, select: 'commentEdge { node { body } }' }))
      .with(1, { ...comment('lost', 'PR_missing'), select: 'clientMutationId' });
    const results = await client.mutate(mutations);
    expect(results.map(({ ok }) => ok)).toEqual([true, false, true, true, true, true, true]);
    expect(results[1]).toMatchObject({ error: { kind: 'not-found', mayHaveApplied: false } });
    expect(results[6]).toEqual({ ok: true, data: { commentEdge: { node: { body: '6' } } } });
    expect(posted()).toEqual(['0', '2', '3', '4', '5', '6']);
    expect(repo.requests()).toHaveLength(2);
  });

  it.each(['502', '503', 'html', 'reset', 'hang'] as const)(
    'are not repeated after %s, and the rest stay unsent',
    async (fault) => {
      const { repo, client, comments, posted } = setUp(fault === 'hang' ? { timeoutMs: 1000 } : {});
      repo.faults.next(fault, { afterEffect: true });
      const unknown = { ok: false, error: { kind: 'transient', mayHaveApplied: true } };
      const unsent = { ok: false, error: { mayHaveApplied: false, message: expect.stringMatching(/^Not sent/) } };
      expect(await client.mutate(comments(6))).toMatchObject([...Array(5).fill(unknown), unsent]);
      expect(posted()).toEqual(['0', '1', '2', '3', '4']);
    },
  );

  it('have an unknown outcome where a resource limit cut the answer', async () => {
    const { repo, client, comments } = setUp();
    repo.faults.next('partial-data');
    expect(await client.mutate(comments(1))).toMatchObject([{ error: { kind: 'transient', mayHaveApplied: true } }]);
  });

  it('are spaced together with REST writes', async () => {
    const { repo, pr, client, comments } = setUp({ writeSpacingMs: 100 });
    const path = `/repos/${repo.fullName}/issues/${pr.number}/comments`;
    await Promise.all([client.mutate(comments(6)), client.rest('POST', path, null, { body: { body: 'Done.' } })]);
    const times = repo.requests({ isWrite: true }).map(({ at }) => at);
    expect(times).toHaveLength(3);
    expect(Math.min(times[1]! - times[0]!, times[2]! - times[1]!)).toBeGreaterThan(95);
  });
});

describe('a token', () => {
  it('names its account, once', async () => {
    const { client, reports } = setUp();
    const email = expect.stringMatching(/^\d+\+shepherd@users\.noreply\.127\.0\.0\.1$/);
    for (const identity of [await client.identity(), await client.identity()]) {
      expect(identity).toEqual({ login: 'shepherd', isApp: false, committer: { name: 'shepherd', email } });
    }
    expect(reports).toHaveLength(1);
  });

  it('tells its scopes and quota', async () => {
    const accessOf = (options: object) =>
      setUp({ env: { GH_TOKEN: simulator.createToken('shepherd', options) } }).github.describeAccess();
    expect(await accessOf({ scopes: ['repo', 'workflow'] })).toMatchObject({
      login: 'shepherd',
      scopes: ['repo', 'workflow'],
      quota: { limit: 1_000_000, remaining: expect.any(Number) },
    });
    expect(await accessOf({ fineGrained: true })).toMatchObject({ scopes: null });
  });

  it('fails at once while it is revoked, and works again when it is restored', async () => {
    const token = simulator.createToken('shepherd');
    const { readTitle, reports } = setUp({ env: { GH_TOKEN: token } });
    simulator.revoke(token);
    expect(await failureOf(readTitle())).toMatchObject({ kind: 'auth', status: 401 });
    expect(reports).toHaveLength(1);
    simulator.restore(token);
    expect(await readTitle()).toBe('Mend the price');
  });
});

describe('write access', () => {
  it.each([
    ['admin', true],
    ['maintain', true],
    ['write', true],
    ['triage', false],
    ['read', false],
    ['none', false],
  ] as const)('for %s is %s', async (permission, expected) => {
    const { repo, github } = setUp();
    repo.grant('member', permission);
    expect(await createPermissions(github).canWrite(repo, 'member')).toBe(expected);
  });

  it('is asked for once, until a fresh answer is wanted', async () => {
    const { repo, github } = setUp();
    const permissions = createPermissions(github);
    repo.grant('member', 'write');
    await Promise.all(['member', 'Member'].map((login) => permissions.canWrite(repo, login)));
    repo.grant('member', 'read');
    expect(await permissions.canWrite(repo, 'member')).toBe(true);
    expect(repo.requests()).toHaveLength(1);
    expect(await permissions.canWrite(repo, 'member', { fresh: true })).toBe(false);
    expect(await permissions.canWrite(repo, 'member')).toBe(false);
  });

  it('is denied to an unknown account, and not guessed when GitHub fails', async () => {
    const { repo, github } = setUp({ retries: 0 });
    const permissions = createPermissions(github);
    expect(await permissions.canWrite(repo, 'nobody')).toBe(false);
    repo.grant('member', 'write');
    repo.faults.next('503');
    expect(await failureOf(permissions.canWrite(repo, 'member'))).toMatchObject({ kind: 'transient' });
    expect(await permissions.canWrite(repo, 'member')).toBe(true);
  });
});
