// `npm run record-histories`: takes the workflows into every phase, and keeps their histories for replay.test.ts.
import { hostname } from 'node:os';
import { expect, it } from '@jest/globals';
import { historyToJSON } from '@temporalio/common/proto-utils';
import { FLAKE, workflowOf } from '../repository/support.ts';
import { writes } from '../support/agent.ts';
import { startChat } from '../support/chat.ts';
import { until } from '../support/wait.ts';
import { FAILING_TEST, LOST_RUNNER, useWorld } from '../support/world.ts';
import { THIS_RELEASE, writeRecordings, type Recording } from './archive.ts';

const world = useWorld({
  isService: true,
  settings: { notify: { url: (await startChat()).url } },
  temporalArgs: ['--dynamic-config-value', 'limit.historyCount.suggestContinueAsNew=150'],
});
const recordings: Recording[] = [];
const BROKEN = { draft: true, files: { 'price.js': 'broken\n' } };
const never = () => new Promise<object>(() => {});

/** Takes this machine's name and paths out, also from payloads. */
function anonymous(value) {
  if (typeof value === 'string') {
    return value
      .replaceAll(`@${hostname()}`, '@host')
      .replaceAll(world.env['HOME'], '/home')
      .replaceAll(process.cwd(), '/app');
  }
  if (value instanceof Uint8Array) return Buffer.from(anonymous(Buffer.from(value).toString('latin1')), 'latin1');
  if (typeof value === 'object' && value !== null)
    for (const key of Object.keys(value)) value[key] = anonymous(value[key]);
  return value;
}

/** Its present run, and the one before if that continued as new. */
async function keep(name: string, { handle: { workflowId } }, runId?: string) {
  const history = await world.client.workflow.getHandle(workflowId, runId).fetchHistory();
  const earlier = history.events[0].workflowExecutionStartedEventAttributes.continuedExecutionRunId;
  recordings.push({ name, workflowId, history: JSON.parse(historyToJSON(anonymous(history))) });
  if (earlier && !runId) await keep(`${name}, the run before`, { handle: { workflowId } }, earlier);
}

async function wholeLife() {
  const ci = ({ files, attempt }) => ({
    test: files['price.js'] !== 'broken\n' ? 'success' : attempt === 1 ? LOST_RUNNER : FAILING_TEST,
  });
  const pr = world.createRepo({ ci, agent: writes({ 'price.js': 'fixed\n' }) }).openPullRequest(BROKEN);
  pr.reviewComment({ path: 'price.js', line: 1, body: 'This drops the tax.' });
  const shepherd = await world.watch(pr, { watch: { readyDelayMs: 3_600_000 } });
  await shepherd.reaches('it is ready', ({ phase }) => phase === 'ready');
  await keep('ready', shepherd);
  pr.merge();
  await shepherd.ends('merged');
  await shepherd.handle.result();
  await keep('done', shepherd);
}

async function calledOff() {
  const repo = world.createRepo({ agent: never });
  const pr = repo.openPullRequest(BROKEN);
  const shepherd = await world.watch(pr);
  await until('the agent works', () => repo.agentRuns().length === 1);
  await keep('fixing', shepherd);
  pr.push({ files: { 'price.js': 'still broken\n' } });
  await until('the agent works again', () => repo.agentRuns().length === 2);
  await shepherd.decide('stop');
  await shepherd.handle.result();
  await keep('called off, then stopped', shepherd);
}

async function held() {
  const agent = writes({ 'price.js': 'fixed\n', '.github/workflows/ci.yml': 'on: push\n' });
  const shepherd = await world.watch(world.createRepo({ agent }).openPullRequest(BROKEN));
  await shepherd.reaches('it asks', ({ escalation }) => escalation?.announced);
  await keep('escalated', shepherd);
  await shepherd.handle.signal('decide', 'nonsense');
  await shepherd.handle.signal('decide', 'approve');
  await shepherd.ends('ready');
  await keep('approved', shepherd);
}

async function outage() {
  const repo = world.createRepo({ ci: () => ({ test: 'running' }) });
  const shepherd = await world.watch(repo.openPullRequest());
  await shepherd.waitsFor(/test/);
  await keep('watching', shepherd);
  const fault = repo.faults.outage('html');
  await shepherd.handle.signal('wake');
  await shepherd.reaches('it is held up', ({ problem }) => problem);
  await workflowOf(world, repo).says(/Held up/);
  await keep('held up', shepherd);
  await keep('repository held up', workflowOf(world, repo));
  fault.mend();
  const { runId } = await shepherd.handle.describe();
  while ((await shepherd.handle.describe()).runId === runId) await shepherd.looksAgain();
  await keep('continued as new', shepherd);
}

async function stalledAndTakenUpAgain() {
  const repo = world.createRepo({ agent: writes({ 'price.js': 'fixed\n' }) });
  repo.faults.outage('500', { operation: /receive-pack/ });
  const handoff = { settings: { iterate: { stallTimeoutMs: 1500 } }, flags: {}, callerFixes: false };
  const shepherd = await world.watch(repo.openPullRequest(BROKEN), handoff.settings);
  await shepherd.asks('stall-timeout');
  await keep('stalled', shepherd);
  await keep('outage', { handle: { workflowId: 'outage:pr-shepherd:github' } });
  repo.faults.before(() => shepherd.handle.signal('configure', handoff), { operation: 'updateIssueComment' });
  await shepherd.decide('stop');
  await shepherd.reaches('it goes on', ({ timeline }) => timeline.some(({ text }) => /as it was ending/.test(text)));
  await keep('taken up again', shepherd);
  await shepherd.decide('stop');
}

async function enrolledAndRenamed() {
  const repo = world.createRepo({ ci: () => ({ test: 'running' }) });
  const pr = repo.openPullRequest({ labels: ['shepherd'] });
  const [workflow, shepherd] = [workflowOf(world, repo), world.shepherdOf(pr)];
  await workflow.hear({ kind: 'candidate', number: pr.number });
  await shepherd.waitsFor(/test/);
  await workflow.track(pr, { flakes: [FLAKE] });
  await workflow.hear({ kind: 'push', branch: pr.base, isDefault: true });
  await workflow.hear({ kind: 'commit', sha: pr.headSha, afterMs: 100 });
  await keep('repository enrolling', workflow);
  repo.rename('acme/renamed');
  await workflow.hear({ kind: 'repository' });
  await Promise.all([workflow.handle.result(), shepherd.handle.result()]);
  await keep('renamed', shepherd);
  await keep('repository renamed', workflow);
  await world.shepherdOf(pr).waitsFor(/test/);
  await keep('under the new name', world.shepherdOf(pr));
  await keep('repository under the new name', workflowOf(world, repo));
}

async function sweptThenIdle() {
  const repo = world.createRepo({ ci: () => ({ test: 'running' }) });
  const workflow = workflowOf(world, repo);
  const shepherd = await world.watch(repo.openPullRequest());
  await workflow.sweeps(20);
  const { runId } = await workflow.handle.describe();
  while ((await workflow.handle.describe()).runId === runId) {
    await workflow.signal('sweep');
    await workflow.sweeps(1);
  }
  await shepherd.decide('stop');
  await workflow.says(/Idle/);
  await keep('repository idle', workflow);
}

/** The signals pile up while no worker runs, or the server's lowered limit would be met first. */
async function outgrown() {
  const repo = world.createRepo({ ci: () => ({ test: 'running' }) });
  const shepherd = await world.watch(repo.openPullRequest());
  await shepherd.waitsFor(/test/);
  const both = [shepherd, workflowOf(world, repo)];
  const runIds = () => Promise.all(both.map(async ({ handle }) => (await handle.describe()).runId));
  let before: string[] = [];
  await world.replaceWorker(async () => {
    before = await runIds();
    for (let sent = 0; sent < 500; sent++) await both[0].handle.signal('wake');
    for (let sent = 0; sent < 1000; sent++) await both[1].handle.signal('sweep');
  });
  await until('both have continued as new', async () => (await runIds()).every((runId) => !before.includes(runId)));
  await keep('outgrown', both[0], before[0]);
  await keep('repository outgrown', both[1], before[1]);
}

it(`records the histories of ${THIS_RELEASE}`, async () => {
  for (const story of [wholeLife, calledOff, held, outage, stalledAndTakenUpAgain, enrolledAndRenamed, sweptThenIdle])
    await story();
  await outgrown();
  expect(recordings.map(({ name }) => name)).toContain('repository idle, the run before');
  writeRecordings(THIS_RELEASE, recordings);
}, 600_000);
