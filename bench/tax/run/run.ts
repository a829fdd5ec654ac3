import { randomBytes } from 'node:crypto';
import type { Environment } from '../../../core/api/endpoints.ts';
import { messageOf } from '../../../core/basics/errors.ts';
import { repoName } from '../../../core/model/refs.ts';
import type { Send } from '../github/api.ts';
import { cleanUp } from '../github/clean-up.ts';
import { openInbox } from '../github/inbox.ts';
import { patiently, unless } from '../github/retry.ts';
import { setUp, WORKFLOW_PATH } from '../github/setup.ts';
import { openSite, type Site } from '../github/site.ts';
import type { Run } from '../records.ts';
import { describeSource } from '../report/source.ts';
import type { Settings } from '../settings.ts';
import type { Store } from '../store.ts';
import type { Target } from '../target.ts';
import { describeCycle, runRamp } from './ramp.ts';
import { now } from './recorder.ts';
import { createWorkspace, subscribe } from './workspace.ts';

export interface Job {
  settings: Settings;
  target: Target | undefined;
}

interface Context {
  store: Store;
  env: Environment;
  signal: AbortSignal;
  note: (text: string) => void;
  onStart?: (run: Run) => void;
}

/** Throws when the run cannot start. From then on, what goes wrong is stored with the run. Gives the run's id. */
export async function runBenchmark(job: Job, context: Context): Promise<number> {
  const { store, env, note } = context;
  const settings = withPossibleWaits(job, note);
  const site = await openSite(job.target, settings, env);
  try {
    const run = store.addRun({
      tag: randomBytes(6).toString('hex'),
      source: await checkRepository(site, context),
      host: site.isBuiltIn ? null : site.target.host,
      repository: repoName(site.target),
      settings,
      status: 'running',
      error: null,
      pid: process.pid,
      startedAt: now(),
      cleanedAt: null,
    });
    note(`Run ${run.id}. ${describeSource(run)}`);
    context.onStart?.(run);
    await measureAndCleanUp(run, site, context);
    return run.id;
  } finally {
    await site.close();
  }
}

function withPossibleWaits({ settings, target }: Job, note: Context['note']): Settings {
  if (!target || target.webhook || settings.wait === 'poll') return settings;
  const need = 'Webhooks need an address at which GitHub can reach this machine: name one with --webhook-url.';
  if (settings.wait === 'webhook') throw new Error(need);
  note(`${need} This run only polls.`);
  return { ...settings, wait: 'poll' };
}

/** Makes sure that the repository is set up, and learns who answers: GITHUB_API_URL may lead to a simulator too. */
async function checkRepository(
  { api, target, isBuiltIn }: Site,
  { store, note, signal }: Context,
): Promise<Run['source']> {
  let source: Run['source'] = 'github';
  const observed = api(({ headers }) => {
    if (headers['server'] === 'github-simulator') source = 'simulator';
  });
  const send = patiently(observed, note, signal);
  if (isBuiltIn) await setUp(send, target);
  if (!(await unless(['not-found'], send('GET', WORKFLOW_PATH)))) {
    const name = repoName(target);
    throw new Error(
      `${name} is not set up, or the credentials cannot see it. Run: npm run tax -- setup --repo ${name} --confirm ${name}`,
    );
  }
  await cleanUpEarlierRuns(send, target, store, note);
  return source;
}

/** What a run leaves when it is killed, or when GitHub is out of reach at its end. */
export async function cleanUpEarlierRuns(
  send: Send,
  target: Target,
  store: Store,
  note: Context['note'],
): Promise<void> {
  for (const run of store.runs()) {
    const isHere = run.host === target.host && run.repository.toLowerCase() === repoName(target).toLowerCase();
    if (!isHere || run.cleanedAt !== null || run.status === 'running') continue;
    await cleanUp(send, run.tag);
    store.updateRun(run.id, { cleanedAt: now() });
    note(`Cleaned up after run ${run.id}.`);
  }
}

async function measureAndCleanUp(run: Run, site: Site, context: Context): Promise<void> {
  const { store, signal, note } = context;
  const open = new Set<number>();
  const errors: string[] = [];
  await measure(run, site, open, context).catch((error: unknown) => {
    if (!signal.aborted) errors.push(messageOf(error));
  });
  const wasInterrupted = signal.aborted;
  try {
    // The built-in simulator takes its repository with it.
    if (!site.isBuiltIn) await cleanUp(patiently(site.api(), note), run.tag, open);
    store.updateRun(run.id, { cleanedAt: now() });
  } catch (error) {
    errors.push(`The clean-up failed, and the next setup or run will finish it. ${messageOf(error)}`);
  }
  const status = wasInterrupted ? 'interrupted' : errors.length > 0 ? 'failed' : 'finished';
  store.updateRun(run.id, { status, error: errors.join(' ') || null });
}

async function measure(run: Run, { api, target }: Site, open: Set<number>, context: Context): Promise<void> {
  const { store, signal, note } = context;
  const { settings } = run;
  const send = patiently(api(), note, signal);
  const inbox = settings.wait === 'poll' ? undefined : await openInbox(target.webhook?.port ?? 0);
  try {
    if (inbox) await subscribe(send, run, inbox, target.webhook?.url ?? `http://127.0.0.1:${inbox.port}`, signal);
    const workspace = await createWorkspace(send, run.tag);
    if (workspace.checks.noun === 'status') note('Only a GitHub App can create check runs. Commit statuses stand in.');
    await runRamp({
      api,
      settings,
      workspace,
      inbox,
      open,
      signal,
      onCycle(record) {
        store.addCycle(run.id, record);
        note(describeCycle(record.summary));
      },
    });
  } finally {
    inbox?.close();
  }
}
