import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect, it } from '@jest/globals';
import { startSimulator } from '../../simulator/index.ts';
import { killStartedClis, runCli, startCli } from '../support/cli.ts';
import { cleanEnv } from '../support/machine.ts';
import { temporalBinary } from '../support/temporal.ts';
import { until } from '../support/wait.ts';
import { FAILING_TEST, LOST_RUNNER } from '../support/world.ts';

const SECRET = 'the-webhook-secret';

let github: Awaited<ReturnType<typeof startSimulator>>;
beforeAll(async () => void (github = await startSimulator()));
afterEach(killStartedClis);
afterAll(() => github.close());

/** A machine of its own, whose embedded Temporal the commands share. */
function machine({ repositories = [] as string[], pollInterval = '1h', extra = {} } = {}) {
  const env = cleanEnv({ ...github.env(), TEMPORAL_CLI_PATH: temporalBinary(), ...extra });
  const config = {
    repositories,
    iterate: { cooldownSeconds: 0 },
    watch: { pollInterval, interval: '1h', readyDelayMinutes: 0 },
    agent: { debounce: '0s' },
    github: { writeSpacing: '0s' },
  };
  writeFileSync(join(env['HOME']!, '.pr-shepherdrc.yml'), JSON.stringify(config));
  async function start(command: string) {
    const cli = startCli([command, '--port', '0'], { env });
    const [, url] = await cli.printed(/Listening on (\S+)/);
    const get = async (path: string) => fetch(`${url}${path}`);
    return { ...cli, get, hook: { url: `${url}/webhooks`, secret: SECRET } };
  }
  return { env, start };
}

/** Label, escalation, a decision by comment, ready. The check fails once more for real, and then for no reason. */
async function shepherdToReady(repo: ReturnType<typeof createRepo>) {
  const pr = repo.openPullRequest({ draft: true, files: { 'price.js': 'new\n' } });
  const thread = pr.reviewComment({ path: 'price.js', line: 1, body: 'Is this right?' });
  pr.label('shepherd');
  await until('it asks', () => pr.comments().some(({ body }) => body.includes('/shepherd skip')));
  expect(pr.isDraft).toBe(true);
  pr.comment('/shepherd skip', { by: 'maintainer' });
  await until('it is ready', () => !pr.isDraft);
  expect(pr.writes('markPullRequestReadyForReview')).toMatchObject([{ green: true }]);
  expect(thread.isResolved).toBe(false);
  return pr;
}

function createRepo(name: string) {
  return github.createRepo(name, {
    files: { 'price.js': 'old\n' },
    ci: ({ attempt }) => ({ test: attempt === 1 ? LOST_RUNNER : 'success' }),
  });
}

it('takes a label to ready by webhooks alone, counts it, and keeps the flake after it has stopped', async () => {
  const { env, start } = machine({ extra: { GITHUB_WEBHOOK_SECRET: SECRET } });
  const service = await start('serve');
  const repo = createRepo('acme/hooked');
  repo.addWebhook(service.hook);
  await shepherdToReady(repo);
  await github.delivered();
  expect(repo.deliveries().filter(({ status }) => status !== 200 && status !== 202)).toEqual([]);

  expect([(await service.get('/healthz')).status, (await service.get('/readyz')).status]).toEqual([200, 200]);
  const metrics = await (await service.get('/metrics')).text();
  expect(metrics).toMatch(/^pr_shepherd_webhook_events_total{event="pull_request",outcome="accepted"} [1-9]/m);
  expect(metrics).toMatch(/^pr_shepherd_github_points_total{operation="Snapshot"} [1-9]/m);
  expect(metrics).toMatch(/^pr_shepherd_actions_total{action="mark-ready"} 1$/m);
  expect(metrics).toMatch(/^pr_shepherd_reaction_seconds_count [1-9]/m);

  const taken = await runCli(['serve', '--port', new URL(service.hook.url).port], { env });
  expect(taken).toMatchObject({ code: 1, stderr: expect.stringMatching(/^pr-shepherd: Port \d+ .* in use.*\n$/) });

  const { code, stdout, stderr } = await service.kill('SIGTERM');
  expect(code).toBe(0);
  expect(stdout).toMatch(/Web UI: http/);
  for (const secret of [SECRET, github.token()]) expect(stdout + stderr).not.toContain(secret);

  const { flakes } = JSON.parse((await runCli(['flakes', '--format', 'json'], { env })).stdout);
  expect(flakes).toMatchObject([{ name: 'test', count: 1, sightings: [{ number: 1 }] }]);
  expect((await runCli(['flakes', 'acme/hooked'], { env })).stdout).toMatch(/test: 1 time.*\n.*\n {2}#1 http/);
});

it('does the same with every webhook dropped', async () => {
  const repo = createRepo('acme/dropped');
  const settings = { repositories: [repo.fullName], pollInterval: '200ms', extra: { GITHUB_WEBHOOK_SECRET: SECRET } };
  const service = await machine(settings).start('serve');
  repo.addWebhook(service.hook).misbehave({ drop: 1 });
  await until('the ping has come', () => repo.deliveries().length);
  await shepherdToReady(repo);
  expect((await service.kill('SIGINT')).code).toBe(0);
});

it('runs as two halves with an App, and the worker takes Temporal over from a receiver that has no credentials', async () => {
  const app = github.createApp({ slug: 'herder' });
  const { env, start } = machine({ extra: { ...app.env(), GH_TOKEN: '' } });
  const bare = { ...env, GITHUB_APP_ID: '', GITHUB_APP_PRIVATE_KEY: '', GITHUB_WEBHOOK_SECRET: SECRET };
  const receiver = startCli(['webhooks', '--port', '0'], { env: bare });
  const [, url] = await receiver.printed(/Webhooks: POST (\S+)/);
  const worker = await start('worker');
  expect((await worker.get('/webhooks')).status).toBe(404);

  const repo = createRepo('acme/apart');
  repo.addWebhook({ url: url!, secret: SECRET, contentType: 'form' });
  const pr = await shepherdToReady(repo);
  expect(pr.writes('markPullRequestReadyForReview')).toMatchObject([{ login: app.login }]);

  expect((await receiver.kill('SIGTERM')).code).toBe(0);
  await worker.printed(/Temporal is back/);
  expect((await worker.get('/readyz')).status).toBe(200);
  expect((await worker.kill('SIGTERM')).code).toBe(0);
});

it('enrols beside a running watch, says that it polls, and goes on when the watch has gone', async () => {
  const repo = github.createRepo('acme/shared', { files: { 'a.js': '' }, ci: () => ({ test: FAILING_TEST }) });
  const [watched, first, second] = repo.openPullRequests(3, () => ({}));
  watched!.setCheck('slow', 'running');
  const { env, start } = machine({ repositories: [repo.fullName], pollInterval: '200ms' });
  const watch = startCli(['watch', watched!.ref], { env });
  await until('the watch sweeps', () => repo.requests({ operation: 'Sweep' }).length);
  const service = await start('serve');
  expect(service.output.stdout).toMatch(/is polling/);

  first!.label('shepherd');
  await until('the first is shepherded', () => first!.comments().length);
  await watch.kill('SIGINT');
  second!.label('shepherd');
  await until('the second is shepherded', () => second!.comments().length);
  expect((await service.kill('SIGTERM')).code).toBe(0);
});

it.each([
  ['serve', { GH_TOKEN: '' }, /token/i],
  ['webhooks', {}, /GITHUB_WEBHOOK_SECRET is not set/],
])('%s refuses to start with %j, in one line', async (command, extra, message) => {
  const { code, stderr } = await runCli([command, '--port', '0'], machine({ extra }));
  expect(code).toBe(1);
  expect(stderr.trim().split('\n')).toEqual([expect.stringMatching(message)]);
});

it('knows no flakes where nothing has run', async () => {
  expect(await runCli(['flakes'], machine())).toMatchObject({ code: 0, stdout: 'No flaky checks are known.\n' });
});
