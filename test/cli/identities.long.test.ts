import { afterAll, beforeAll, expect, it } from '@jest/globals';
import { startSimulator, type Simulator } from '../../simulator/index.ts';
import { GREEN } from '../scenarios/support.ts';
import { laptop } from '../support/laptop.ts';
import { startTemporal } from '../support/temporal.ts';
import { until } from '../support/wait.ts';

let github: Simulator;
let temporal: Awaited<ReturnType<typeof startTemporal>>;
beforeAll(async () => void ([github, temporal] = await Promise.all([startSimulator(), startTemporal()])));
afterAll(() => github.close());

const laptopOf = (login: string) => laptop(github, { env: { ...temporal.env, ...github.env(login) } });

it("gives each person's work to their own worker, on a Temporal that they share", async () => {
  const repo = github.createRepo('acme/shop');
  for (const login of ['ann', 'bob']) repo.grant(login, 'write');
  const [anns, bobs] = ['ann', 'bob'].map((author) => repo.openPullRequest({ ...GREEN, author, branch: author }));
  for (const pr of [anns, bobs]) pr.setCheck('test', 'running');
  const [ann, bob] = [laptopOf('ann'), laptopOf('bob')];
  const [annsWatch, bobsWatch] = [ann.start('watch', anns.ref), bob.start('watch', bobs.ref)];
  await Promise.all([annsWatch, bobsWatch].map((watch) => watch.printed(/Waiting for test/)));

  // Her laptop is shut, and his goes on.
  await annsWatch.kill('SIGINT');
  for (const pr of [anns, bobs]) pr.setCheck('test', 'success');
  expect(await bobsWatch.exited).toMatchObject({ code: 0 });
  expect(await bob.run('watch', anns.ref)).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/handed over by ann/),
  });
  expect(await bob.json('show', anns.ref)).toMatchObject({ phase: 'watching' });
  expect(anns.writes()).toEqual([]);

  expect(await ann.run('watch', anns.ref)).toMatchObject({ code: 0 });
  expect([anns, bobs].map((pr) => pr.writes().map(({ login }) => login))).toEqual([['ann'], ['bob']]);
});

it("refuses a second service with another account, and hands a person's work to the first", async () => {
  const repo = github.createRepo('acme/site');
  for (const login of ['ann', 'team']) repo.grant(login, 'write');
  const service = laptopOf('team').start('worker');
  await service.printed(/worker is running/);
  const queue = { namespace: 'default', taskQueue: { name: 'pr-shepherd' } };
  await until('it polls', async () =>
    JSON.stringify(await temporal.client.workflowService.describeTaskQueue(queue)).includes('as team'),
  );
  expect(await laptopOf('bob').run('worker')).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/as team.*would act as bob/),
  });

  const pr = repo.openPullRequest(GREEN);
  pr.setCheck('test', 'success');
  expect(await laptopOf('ann').run('watch', pr.ref)).toMatchObject({ code: 0 });
  expect(pr.writes().map(({ login }) => login)).toEqual(['team']);
  await service.kill('SIGINT');
});
