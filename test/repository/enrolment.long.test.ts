import { describe, expect, it } from '@jest/globals';
import type { SimulatedPullRequest } from '../../simulator/index.ts';
import { until } from '../support/wait.ts';
import { useWorld } from '../support/world.ts';
import { FLAKE, workflowOf } from './support.ts';

const NAMES = Array.from({ length: 20 }, (_, index) => `acme/listed-${index}`);
const world = useWorld({ isService: true, agent: false, settings: { repositories: NAMES } });
const unused = [...NAMES];

/** A repository in `repositories`, whose CI never ends. It gets no webhooks. */
function listed(config?: string) {
  const files = { 'a.js': 'old\n', ...(config && { '.pr-shepherdrc.yml': config }) };
  const repo = world.github.createRepo(unused.pop()!, { files, ci: () => ({ test: 'running' }) });
  return { repo, workflow: workflowOf(world, repo) };
}

/** Null when it was never started. */
const runOf = (pr: SimulatedPullRequest) =>
  world
    .shepherdOf(pr)
    .handle.describe()
    .then(
      ({ runId, status }) => `${status.name} ${runId}`,
      () => null,
    );

const enrolled = async (pr: SimulatedPullRequest) =>
  (await world.shepherdOf(pr).reaches('it is enrolled', ({ view, outcome }) => view && !outcome)).enrolment;

/** A label that is added last and takes effect shows that whatever came before has been judged. */
async function settle({ repo, workflow }: ReturnType<typeof listed>) {
  await workflow.sweeps();
  await enrolled(repo.openPullRequest({ labels: ['shepherd'] }));
}

describe('enrolment', () => {
  it.concurrent("takes what was open before, by the repository's own rules", async () => {
    const { repo, workflow } = listed('enroll:\n  label: Herd\n  authors: [renovate]\n');
    const [labelled, bots, asked, plain] = [
      repo.openPullRequest({ labels: ['herd'] }),
      repo.openPullRequest({ author: 'renovate[bot]' }),
      repo.openPullRequest({}),
      repo.openPullRequest({ labels: ['shepherd'] }),
    ];
    asked.comment('/shepherd watch');
    await workflow.signal('serve');
    expect(await Promise.all([labelled, bots, asked].map(enrolled))).toEqual(['label', 'author', 'request']);
    expect(await runOf(plain)).toBeNull();

    repo.pushToBase({ files: { '.pr-shepherdrc.yml': 'enroll:\n  label: Herd\n  all: true\n' } });
    expect(await enrolled(plain)).toBe('all');
  });

  it.concurrent("falls back on the operator's rules when the config is broken, and says so there", async () => {
    const { repo, workflow } = listed('enroll: [');
    const pr = repo.openPullRequest({ labels: ['shepherd'] });
    await workflow.signal('serve');
    await until('it has commented', () => pr.comments().length);
    expect(pr.comments()[0]!.body).toContain('.pr-shepherdrc.yml');
  });

  it.concurrent('obeys no stranger, quote or overruled comment', async () => {
    const at = listed();
    world.github.addUser('stranger', { permission: 'read' });
    const [stranger, quoted, overruled, notOverruled] = at.repo.openPullRequests(4, () => ({}));
    stranger!.comment('/shepherd watch', { by: 'stranger' });
    quoted!.comment('> /shepherd watch');
    for (const pr of [overruled!, notOverruled!]) pr.comment('/shepherd watch');
    overruled!.comment('/shepherd stop');
    notOverruled!.comment('/shepherd stop', { by: 'stranger' });
    await at.workflow.signal('serve');
    await enrolled(notOverruled!);
    await settle(at);
    expect(await Promise.all([stranger!, quoted!, overruled!].map(runOf))).toEqual([null, null, null]);
  });

  it.concurrent('revives a stopped pull request only for a new act', async () => {
    const at = listed();
    const pr = at.repo.openPullRequest({ labels: ['shepherd'] });
    const shepherd = world.shepherdOf(pr);
    pr.comment('/shepherd watch');
    await at.workflow.signal('serve');
    await enrolled(pr);
    pr.comment('/shepherd watch');
    await shepherd.decide('stop');
    await shepherd.handle.result();
    const stopped = await runOf(pr);

    pr.push({ files: { 'a.js': 'more\n' } });
    await at.workflow.hear({ kind: 'candidate', number: pr.number });
    await at.workflow.signal('serve');
    await settle(at);
    expect(await runOf(pr)).toBe(stopped);

    pr.unlabel('shepherd');
    pr.label('shepherd');
    expect(await enrolled(pr)).toBe('label');
    pr.unlabel('shepherd');
    await shepherd.ends('stopped');
    pr.comment('/shepherd watch');
    expect(await enrolled(pr)).toBe('request');
  });

  it.concurrent('takes a reopened pull request again', async () => {
    const { repo, workflow } = listed();
    const pr = repo.openPullRequest({ labels: ['shepherd'] });
    await workflow.signal('serve');
    await enrolled(pr);
    pr.close();
    await world.shepherdOf(pr).ends('closed');
    pr.reopen();
    expect(await enrolled(pr)).toBe('label');
  });

  it.concurrent('leaves alone a repository that is not listed, until it sends a webhook', async () => {
    const repo = world.createRepo({ ci: () => ({ test: 'running' }) });
    const workflow = workflowOf(world, repo);
    const [watched, labelled] = [repo.openPullRequest({}), repo.openPullRequest({ labels: ['shepherd'] })];
    await world.watch(watched);
    await workflow.sweeps(3);
    expect(await runOf(labelled)).toBeNull();
    await workflow.hear({ kind: 'candidate', number: labelled.number });
    expect(await enrolled(labelled)).toBe('label');
  });
});

describe('a rename', () => {
  async function renamed(config?: string) {
    const at = listed(config);
    const [running, stopped] = at.repo.openPullRequests(2, () => ({ labels: ['shepherd'] }));
    await at.workflow.signal('serve');
    await Promise.all([running!, stopped!].map(enrolled));
    await world.shepherdOf(stopped!).decide('stop');
    await at.workflow.track(running!, { flakes: [FLAKE], pollIntervalMs: config ? 3_600_000 : 100 });
    const before = await world.shepherdOf(running!).state();
    const oldShepherd = world.shepherdOf(running!);
    at.repo.rename(`${at.repo.fullName}-new`);
    return { ...at, running: running!, stopped: stopped!, before, oldShepherd, heir: workflowOf(world, at.repo) };
  }

  /** Waits for both of the old name's workflows to end, and tells what the new name has. */
  async function aftermath({ repo, workflow, heir, ...prs }: Awaited<ReturnType<typeof renamed>>) {
    const { movedTo } = await workflow.handle.result();
    await prs.oldShepherd.handle.result();
    await enrolled(prs.running);
    const { timeline } = await world.shepherdOf(prs.running).state();
    return {
      hasMoved: movedTo.name === repo.name,
      keptTimeline: timeline[0]!.at === prs.before.timeline[0]!.at,
      flakes: await heir.handle.query('flakes'),
      stopped: await runOf(prs.stopped),
    };
  }

  const ONE_OF_EACH = { hasMoved: true, keptTimeline: true, flakes: [{ count: 1 }], stopped: null };

  it.concurrent('that only the sweep sees keeps everything, with the old name still listed', async () => {
    const at = await renamed();
    await at.workflow.handle.result();
    await at.workflow.signal('serve');
    await settle({ repo: at.repo, workflow: at.heir });
    expect(await aftermath(at)).toMatchObject(ONE_OF_EACH);
  });

  it.concurrent('that is first heard of under the new name enrols nothing twice', async () => {
    const at = await renamed('watch:\n  pollInterval: 1h\n');
    const fresh = at.repo.openPullRequest({ labels: ['shepherd'] });
    for (const { number } of [at.running, at.stopped, fresh]) await at.heir.hear({ kind: 'candidate', number });
    await enrolled(fresh);
    expect(await aftermath(at)).toMatchObject(ONE_OF_EACH);
  });
});
