import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { Command } from 'commander';
import { wholeNumberFlag } from '../../cli/terminal/flags.ts';
import { note } from '../../cli/terminal/output.ts';
import { messageOf } from '../../core/basics/errors.ts';
import { repoName } from '../../core/model/refs.ts';
import { addOutFlag, addSettingFlags, addTargetFlags, type Flags, portFlag, settingsFrom } from './flags.ts';
import { patiently } from './github/retry.ts';
import { setUp } from './github/setup.ts';
import { openSite } from './github/site.ts';
import { watchForInterruption } from './interruption.ts';
import type { RunRecord } from './records.ts';
import { writeReports } from './report/files.ts';
import { textReport } from './report/text.ts';
import { cleanUpEarlierRuns, runBenchmark } from './run/run.ts';
import { parseSettings } from './settings.ts';
import { databaseIn, Store } from './store.ts';
import { chooseTarget, type Target } from './target.ts';

const INTERRUPTED = 130;
const { env } = process;

function targetFrom(flags: Flags): Target | undefined {
  const target = chooseTarget(flags, env);
  if (!target && env['GITHUB_REPO'])
    note('Using the simulator: GITHUB_ORG and GITHUB_REPO count only with --confirm OWNER/NAME.');
  return target;
}

async function withStore<Result>(folder: string, use: (store: Store) => Result | Promise<Result>): Promise<Result> {
  const store = new Store(resolve(folder));
  try {
    return await use(store);
  } finally {
    store.close();
  }
}

async function setup(flags: Flags): Promise<void> {
  const site = await openSite(targetFrom(flags), parseSettings({}), env);
  try {
    const send = patiently(site.api(), note);
    for (const line of await setUp(send, site.target)) console.log(line);
    await withStore(flags.out, (store) => cleanUpEarlierRuns(send, site.target, store, note));
    console.log(
      site.isBuiltIn
        ? 'SIMULATED: that was a rehearsal. Each run on the simulator sets up a repository of its own.'
        : `${repoName(site.target)} on ${site.target.host} is ready.`,
    );
  } finally {
    await site.close();
  }
}

async function run(flags: Flags, command: Command): Promise<void> {
  const target = targetFrom(flags);
  const settings = settingsFrom(command, env, target);
  const signal = watchForInterruption();
  signal.addEventListener('abort', () => note('Stopping and cleaning up…'));
  const id = await withStore(flags.out, (store) => runBenchmark({ settings, target }, { store, env, signal, note }));
  const { run: ended, cycles } = await report({ out: flags.out, run: id });
  if (ended.error) note(`tax: ${ended.error}`);
  if (ended.status === 'interrupted') process.exitCode = INTERRUPTED;
  else if (ended.error || cycles.some(({ outcome }) => outcome !== 'completed')) process.exitCode = 1;
}

async function report({ out, run: id }: { out: string; run?: number }): Promise<RunRecord> {
  const file = databaseIn(resolve(out));
  const record = existsSync(file) && (await withStore(out, (store) => store.read(id)));
  if (!record) throw new Error(`There is no run${id ? ` ${id}` : ''} in ${file}. Start one with: npm run tax -- run`);
  process.stdout.write(textReport(record));
  note(`\nWrote ${writeReports(record, out).join(', ')} to ${resolve(out)}`);
  return record;
}

async function dashboard(flags: Flags & { port: number }): Promise<void> {
  const target = targetFrom(flags);
  const signal = watchForInterruption();
  const { startDashboard } = await import('./dashboard/server.ts');
  await withStore(flags.out, async (store) => {
    const server = await startDashboard({ store, folder: resolve(flags.out), port: flags.port, target, env });
    console.log(`The dashboard is at ${server.url}`);
    if (!signal.aborted) await once(signal, 'abort');
    await server.close();
  });
}

const program = new Command('npm run tax --').description("Measures what GitHub adds to an agent's workflow.");
const command = (name: string, description: string): Command =>
  addOutFlag(program.command(name).description(description));

addTargetFlags(command('setup', 'prepare the repository, label and workflow')).action(setup);
addSettingFlags(addTargetFlags(command('run', 'run a sequential baseline and a parallel ramp'))).action(run);
command('report', 'print a report, and write it and the CSV files')
  .option('--run <id>', 'the run (default: the newest)', wholeNumberFlag(1, 1_000_000))
  .action(async (flags: { out: string; run?: number }) => {
    await report(flags);
  });
addTargetFlags(command('dashboard', 'start, follow and compare runs in a browser'))
  .option('--port <port>', 'loopback port; 0 picks one', portFlag, 4780)
  .action(dashboard);

await program.parseAsync().catch((error: unknown) => {
  note(`tax: ${messageOf(error)}`);
  process.exitCode = 1;
});
